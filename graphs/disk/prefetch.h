/* Reads ahead. The caller plans windows, each a few ranges of a file, and takes them in the same
 * order once they have arrived. One thread at a time may use it. */
#ifndef ABEL_GRAPHS_DISK_PREFETCH_H
#define ABEL_GRAPHS_DISK_PREFETCH_H

#include "graphs/disk/file.h"

enum {
  ABEL_WINDOWS = 4,
  ABEL_WINDOW_RANGES = 64,
  ABEL_SECTOR = 4096,                 /* direct reads keep to multiples of it */
  ABEL_RANGE_SLACK = 2 * ABEL_SECTOR, /* the room that a range may take beyond its bytes */
  ABEL_LEAST_WINDOW = 1 << 19
};

typedef struct abel_prefetcher abel_prefetcher;

/* The file must outlive it. */
abel_status abel_prefetcher_create(abel_prefetcher **prefetcher, const abel_file *file,
                                   const abel_disk *disk);
void abel_prefetcher_destroy(abel_prefetcher *prefetcher);

size_t abel_window_size(const abel_prefetcher *prefetcher);

/* Whether another window can be planned, and which of the ABEL_WINDOWS places it would have. */
bool abel_can_plan(const abel_prefetcher *prefetcher, unsigned *place);

/* Adds a range, for which there must be room, to the window being planned. Returns where its bytes
 * will be; a sector more may be looked at. One that goes on from the last counts as part of that.
 */
const void *abel_plan_range(abel_prefetcher *prefetcher, uint64_t position, size_t bytes);
void abel_start_window(abel_prefetcher *prefetcher);

/* Whether a window is under way, and the place of the oldest. */
bool abel_has_window(const abel_prefetcher *prefetcher, unsigned *place);
abel_status abel_await_window(abel_prefetcher *prefetcher);
void abel_release_window(abel_prefetcher *prefetcher);

/* Of the ranges that have arrived. */
uint64_t abel_bytes_read(const abel_prefetcher *prefetcher);

#endif
