#include "graphs/disk/spill.h"

#include "runtime/growable.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/memory.h>
#include <abel/progress.h>

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { LEAST_BLOCK = 1 << 14, LARGEST_BLOCK = ABEL_LEAST_WINDOW / 2 }; /* bytes */

/* Blocks are numbered: first those of the arena, and then those of the file. */
typedef struct ABEL_CACHE_ALIGNED stream {
  pthread_mutex_t lock;
  uint64_t records;
  uint32_t open;    /* the block of the arena that takes the next records */
  uint32_t *blocks; /* the full ones */
  size_t capacity;
} stream;

struct abel_spill {
  const abel_disk *disk;
  const abel_ranges *ranges;
  abel_record_shape shape;
  size_t block_records;
  size_t block_bytes;
  char *arena;
  uint64_t arena_blocks;
  uint64_t next_block;
  stream *streams;
  abel_file file;
};

uint64_t abel_spill_least_memory(uint64_t streams) {
  return streams * (LEAST_BLOCK + sizeof(stream));
}

abel_status abel_spill_clear(abel_spill *spill) {
  for (uint32_t i = 0; i < spill->ranges->count; i++) {
    spill->streams[i].records = 0;
    spill->streams[i].open = i;
  }
  bool used_file = spill->next_block > spill->arena_blocks;
  spill->next_block = spill->ranges->count;
  return used_file ? abel_file_empty(&spill->file) : ABEL_OK;
}

abel_status abel_spill_create(abel_spill **spill, const abel_disk *disk, const abel_ranges *ranges,
                              abel_record_shape shape, uint64_t memory, uint64_t expected) {
  abel_spill *made = *spill = calloc(1, sizeof *made);
  if (!made) return abel_out_of_memory();
  size_t size = shape.words * sizeof(uint32_t);
  uint64_t streams = max_u64(ranges->count, 1);
  size_t records = clamp_u64(min_u64(memory / size, expected) / streams, LEAST_BLOCK / size,
                             min_u64(ABEL_SLICE, LARGEST_BLOCK / size));
  *made = (abel_spill){disk, ranges, shape, records, records * size};
  made->arena_blocks = clamp_u64(memory / made->block_bytes, streams, streams + expected / records);
  made->arena = abel_alloc(disk->runtime, made->arena_blocks, made->block_bytes, ABEL_INTERLEAVED);
  made->streams = abel_alloc(disk->runtime, streams, sizeof(stream), ABEL_LOCAL);
  abel_status status = made->arena && made->streams ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (uint32_t i = 0; i < ranges->count && !status; i++)
    made->streams[i].lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
  if (!status && made->arena_blocks < streams + expected / records)
    status = abel_scratch_create(&made->file, disk);
  if (!status) status = abel_spill_clear(made);
  if (status) {
    abel_spill_destroy(made);
    *spill = NULL;
  }
  return status;
}

void abel_spill_destroy(abel_spill *spill) {
  if (!spill) return;
  for (uint32_t i = 0; spill->streams && i < spill->ranges->count; i++)
    free(spill->streams[i].blocks);
  abel_file_close(&spill->file);
  abel_free(spill->streams);
  abel_free(spill->arena);
  free(spill);
}

uint64_t abel_spill_count(const abel_spill *spill, unsigned index) {
  return spill->streams[index].records;
}

static char *in_arena(const abel_spill *spill, uint64_t block) {
  return spill->arena + block * spill->block_bytes;
}
static uint64_t in_file(const abel_spill *spill, uint64_t block) {
  return (block - spill->arena_blocks) * spill->block_bytes;
}

static uint32_t block_at(const abel_spill *spill, const stream *from, uint64_t index) {
  return index < from->records / spill->block_records ? from->blocks[index] : from->open;
}

static abel_status retire_block(abel_spill *spill, stream *full) {
  size_t index = full->records / spill->block_records - 1;
  if (!reserve_array(&full->blocks, &full->capacity, index + 1, sizeof *full->blocks))
    return abel_out_of_memory();
  uint64_t fresh = abel_atomic_add_u64(&spill->next_block, 1);
  if (fresh < spill->arena_blocks) {
    full->blocks[index] = full->open;
    full->open = (uint32_t)fresh;
    return ABEL_OK;
  }
  if (fresh > UINT32_MAX || !spill->file.parts)
    return abel_fail(ABEL_ERROR_INPUT, "the input grew while it was being read");
  full->blocks[index] = (uint32_t)fresh;
  return abel_file_write(&spill->file, in_arena(spill, full->open), spill->block_bytes,
                         in_file(spill, fresh));
}

static abel_status append(abel_spill *spill, stream *to, const uint32_t *records, size_t count) {
  size_t size = spill->shape.words * sizeof *records;
  abel_status status = ABEL_OK;
  pthread_mutex_lock(&to->lock);
  for (size_t taken; count > 0 && !status; count -= taken, records += taken * spill->shape.words) {
    size_t held = to->records % spill->block_records;
    taken = min_u64(count, spill->block_records - held);
    memcpy(in_arena(spill, to->open) + held * size, records, taken * size);
    to->records += taken;
    if (held + taken == spill->block_records) status = retire_block(spill, to);
    if (status) to->records -= taken;
  }
  pthread_mutex_unlock(&to->lock);
  return status;
}

abel_status abel_spill_add(abel_spill *spill, uint32_t *records, uint32_t *spare, size_t count) {
  const uint32_t *run = abel_shuffle(records, spare, count, spill->shape, spill->ranges);
  abel_status status = ABEL_OK;
  for (size_t length; count > 0 && !status; count -= length, run += length * spill->shape.words) {
    length = abel_run_length(run, count, spill->shape, spill->ranges);
    status =
        append(spill, &spill->streams[range_of(spill->ranges, run[spill->shape.key])], run, length);
  }
  return status;
}

abel_status abel_spill_load(uint32_t *records, const abel_spill *spill, unsigned index,
                            uint64_t first, size_t count) {
  size_t size = spill->shape.words * sizeof *records;
  abel_status status = ABEL_OK;
  for (size_t taken; count > 0 && !status;
       count -= taken, first += taken, records += taken * spill->shape.words) {
    uint32_t block = block_at(spill, &spill->streams[index], first / spill->block_records);
    size_t skipped = first % spill->block_records;
    taken = min_u64(count, spill->block_records - skipped);
    if (block < spill->arena_blocks)
      memcpy(records, in_arena(spill, block) + skipped * size, taken * size);
    else
      status = abel_file_read(&spill->file, records, taken * size, taken * size,
                              in_file(spill, block) + skipped * size);
  }
  return status;
}

/* Some blocks of one stream. */
typedef struct portion {
  const abel_spill *spill;
  const abel_spill_scan *scan;
  unsigned stream;
  uint64_t first_block;
  size_t count;
  const void *blocks[ABEL_WINDOW_RANGES];
} portion;

typedef struct scanner {
  abel_prefetcher *prefetcher;
  portion next; /* where planning goes on */
  portion planned[ABEL_WINDOWS];
} scanner;

static void plan_portions(scanner *job) {
  const abel_spill *spill = job->next.spill;
  const uint8_t *wanted = job->next.scan->wanted;
  for (unsigned place;
       job->next.stream < spill->ranges->count && abel_can_plan(job->prefetcher, &place);) {
    const stream *from = &spill->streams[job->next.stream];
    uint64_t blocks =
        wanted && !wanted[job->next.stream] ? 0 : divide_up(from->records, spill->block_records);
    if (job->next.first_block == blocks) {
      job->next.stream++;
      job->next.first_block = 0;
      continue;
    }
    portion *part = &job->planned[place];
    *part = job->next;
    size_t most = abel_window_size(job->prefetcher) / (spill->block_bytes + ABEL_RANGE_SLACK);
    for (; part->count < ABEL_WINDOW_RANGES && most > 0 && job->next.first_block < blocks;
         job->next.first_block++) {
      uint32_t block = block_at(spill, from, job->next.first_block);
      most -= block >= spill->arena_blocks;
      part->blocks[part->count++] =
          block < spill->arena_blocks
              ? in_arena(spill, block)
              : abel_plan_range(job->prefetcher, in_file(spill, block), spill->block_bytes);
    }
    abel_start_window(job->prefetcher);
  }
}

static abel_status visit_block(unsigned lane, size_t index, void *context) {
  const portion *part = context;
  size_t full = part->spill->block_records;
  uint64_t left = part->spill->streams[part->stream].records - (part->first_block + index) * full;
  return part->scan->visit(lane, part->stream, part->blocks[index], min_u64(left, full),
                           part->scan->context);
}

static abel_status scan_stream(scanner *job, unsigned index) {
  const abel_spill_scan *scan = job->next.scan;
  abel_status status = scan->begin ? scan->begin(index, scan->context) : ABEL_OK;
  for (unsigned place; !status; abel_release_window(job->prefetcher)) {
    plan_portions(job);
    if (!abel_has_window(job->prefetcher, &place) || job->planned[place].stream != index) break;
    status = abel_await_window(job->prefetcher);
    if (status) break;
    status = abel_run_lanes(job->next.spill->disk->runtime, scan->lanes, job->planned[place].count,
                            visit_block, &job->planned[place]);
  }
  return status || !scan->end ? status : scan->end(index, scan->context);
}

abel_status abel_spill_visit(uint64_t *bytes_read, abel_spill *spill, const abel_spill_scan *scan) {
  abel_disk disk = *spill->disk;
  disk.options.no_io_uring |=
      spill->next_block <= spill->arena_blocks; /* there is nothing to read */
  scanner job = {.next = {spill, scan}};
  abel_status status = abel_prefetcher_create(&job.prefetcher, &spill->file, &disk);
  for (unsigned index = 0; index < spill->ranges->count && !status; index++) {
    if (!scan->wanted || scan->wanted[index]) status = scan_stream(&job, index);
    if (!status && scan->task)
      status = abel_report_progress(disk.runtime, scan->task, index + 1, spill->ranges->count);
  }
  if (!status && bytes_read) *bytes_read += abel_bytes_read(job.prefetcher);
  abel_prefetcher_destroy(job.prefetcher);
  return status;
}
