/* Whatever io_uring does not deliver whole, for any reason, is read again in the plain way. That
 * path has the last word on errors, and is the only one where io_uring is refused. */
#include "graphs/disk/prefetch.h"

#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/memory.h>
#include <abel/stats.h>

#include <errno.h>
#include <fcntl.h>
#include <liburing.h>
#include <stdlib.h>

enum {
  LARGEST_WINDOW = 4 << 20,
  /* Of one window: a range takes a further request at each stripe that starts within it. */
  MOST_REQUESTS = 2 * ABEL_WINDOW_RANGES + LARGEST_WINDOW / ABEL_STRIPE
};

typedef struct range {
  uint64_t position; /* on a sector */
  size_t bytes;      /* from there to the last that is wanted */
  char *data;
  unsigned queued; /* requests */
  size_t arrived;  /* bytes */
} range;

typedef struct window {
  char *buffer;
  range ranges[ABEL_WINDOW_RANGES];
  size_t count;
  uint64_t wanted_bytes;
} window;

struct abel_prefetcher {
  const abel_file *file;
  struct io_uring ring;
  bool has_ring;
  bool ring_failed;
  size_t window_size;
  void *memory;
  window windows[ABEL_WINDOWS];
  uint64_t started;
  uint64_t released;
  uint64_t bytes_read;
  double *waited;
};

abel_status abel_prefetcher_create(abel_prefetcher **prefetcher, const abel_file *file,
                                   const abel_disk *disk) {
  abel_prefetcher *made = *prefetcher = calloc(1, sizeof *made);
  if (!made) return abel_out_of_memory();
  made->file = file;
  made->waited = disk->waited;
  made->window_size = round_up(
      clamp_u64(disk->options.memory / 8 / ABEL_WINDOWS, ABEL_LEAST_WINDOW, LARGEST_WINDOW),
      ABEL_SECTOR);
  made->memory = abel_alloc(disk->runtime, ABEL_WINDOWS * made->window_size + ABEL_RANGE_SLACK, 1,
                            ABEL_INTERLEAVED);
  if (!made->memory) {
    free(made);
    *prefetcher = NULL;
    return ABEL_ERROR_MEMORY;
  }
  char *first = (char *)made->memory +
                (round_up((uintptr_t)made->memory, ABEL_SECTOR) - (uintptr_t)made->memory);
  for (size_t i = 0; i < ABEL_WINDOWS; i++) made->windows[i].buffer = first + i * made->window_size;
  made->has_ring = !disk->options.no_io_uring &&
                   io_uring_queue_init(ABEL_WINDOWS * MOST_REQUESTS, &made->ring, 0) == 0;
  return ABEL_OK;
}

/* Takes completions until this range has had all its own. */
static abel_status reap(abel_prefetcher *prefetcher, const range *awaited) {
  while (awaited->queued) {
    struct io_uring_cqe *completion;
    int error = -io_uring_wait_cqe(&prefetcher->ring, &completion);
    if (error == EINTR || error == EAGAIN) continue;
    if (error) return abel_file_fail(prefetcher->file, 0, error);
    range *done = io_uring_cqe_get_data(completion);
    done->queued--;
    done->arrived += completion->res > 0 ? (size_t)completion->res : 0;
    io_uring_cqe_seen(&prefetcher->ring, completion);
  }
  return ABEL_OK;
}

void abel_prefetcher_destroy(abel_prefetcher *prefetcher) {
  if (!prefetcher) return;
  /* The kernel must be done with the buffers before they go. */
  for (const window *at = prefetcher->windows; at < prefetcher->windows + ABEL_WINDOWS; at++)
    for (size_t i = 0; i < at->count; i++) reap(prefetcher, &at->ranges[i]);
  if (prefetcher->has_ring) io_uring_queue_exit(&prefetcher->ring);
  abel_free(prefetcher->memory);
  free(prefetcher);
}

size_t abel_window_size(const abel_prefetcher *prefetcher) { return prefetcher->window_size; }
uint64_t abel_bytes_read(const abel_prefetcher *prefetcher) { return prefetcher->bytes_read; }

bool abel_can_plan(const abel_prefetcher *prefetcher, unsigned *place) {
  *place = prefetcher->started % ABEL_WINDOWS;
  return prefetcher->started - prefetcher->released < ABEL_WINDOWS;
}

bool abel_has_window(const abel_prefetcher *prefetcher, unsigned *place) {
  *place = prefetcher->released % ABEL_WINDOWS;
  return prefetcher->released < prefetcher->started;
}

const void *abel_plan_range(abel_prefetcher *prefetcher, uint64_t position, size_t bytes) {
  window *planned = &prefetcher->windows[prefetcher->started % ABEL_WINDOWS];
  range *last = planned->count ? &planned->ranges[planned->count - 1] : NULL;
  if (bytes == 0) return planned->buffer;
  if (!last || last->position + last->bytes != position) {
    char *data = last ? last->data + round_up(last->bytes, ABEL_SECTOR) : planned->buffer;
    last = &planned->ranges[planned->count++];
    *last = (range){position - position % ABEL_SECTOR, position % ABEL_SECTOR, data};
  }
  last->bytes += bytes;
  planned->wanted_bytes += bytes;
  return last->data + (position - last->position);
}

/* Only direct reads need whole sectors. A scratch file's are exact, so that the bytes of its
 * stripes add up to those of the range only if each has arrived whole. */
static size_t bytes_to_request(const abel_file *file, const range *wanted) {
  return file->is_scratch ? wanted->bytes : round_up(wanted->bytes, ABEL_SECTOR);
}

void abel_start_window(abel_prefetcher *prefetcher) {
  window *planned = &prefetcher->windows[prefetcher->started++ % ABEL_WINDOWS];
  const abel_file *file = prefetcher->file;
  range *requesters[MOST_REQUESTS];
  int requests = 0;
  for (range *at = planned->ranges; at < planned->ranges + planned->count; at++) {
    abel_extent next;
    for (size_t done = 0, bytes = bytes_to_request(file, at); done < bytes; done += next.bytes) {
      next = abel_file_locate(file, at->position + done, bytes - done);
      int descriptor = file->descriptors[next.part];
      if (prefetcher->has_ring && !prefetcher->ring_failed) {
        struct io_uring_sqe *request =
            io_uring_get_sqe(&prefetcher->ring); /* it has room for all */
        io_uring_prep_read(request, descriptor, at->data + done, (unsigned)next.bytes,
                           next.position);
        io_uring_sqe_set_data(request, requesters[requests++] = at);
      } else if (!(fcntl(descriptor, F_GETFL) & O_DIRECT)) {
        posix_fadvise(descriptor, (off_t)next.position, (off_t)next.bytes, POSIX_FADV_WILLNEED);
      }
    }
  }
  /* Requests that were not taken stay in the ring, so nothing may be submitted after them. */
  int taken = requests ? io_uring_submit(&prefetcher->ring) : 0;
  for (int i = 0; i < taken && i < requests; i++) requesters[i]->queued++;
  prefetcher->ring_failed |= taken != requests;
}

abel_status abel_await_window(abel_prefetcher *prefetcher) {
  window *oldest = &prefetcher->windows[prefetcher->released % ABEL_WINDOWS];
  double start = abel_seconds();
  for (range *at = oldest->ranges; at < oldest->ranges + oldest->count; at++) {
    abel_status status = reap(prefetcher, at);
    if (!status && at->arrived < at->bytes)
      status = abel_file_read(prefetcher->file, at->data, at->bytes,
                              round_up(at->bytes, ABEL_SECTOR), at->position);
    if (status) return status;
  }
  if (prefetcher->waited) *prefetcher->waited += abel_seconds() - start;
  prefetcher->bytes_read += oldest->wanted_bytes;
  return ABEL_OK;
}

void abel_release_window(abel_prefetcher *prefetcher) {
  window *oldest = &prefetcher->windows[prefetcher->released++ % ABEL_WINDOWS];
  oldest->count = oldest->wanted_bytes = 0;
}
