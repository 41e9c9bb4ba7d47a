/* How a memory budget is divided: an eighth for reading ahead, an eighth for the threads' own
 * buffers, and the rest for the work. */
#ifndef ABEL_GRAPHS_DISK_BUDGET_H
#define ABEL_GRAPHS_DISK_BUDGET_H

#include <abel/disk.h>

/* A thread works through records this many at a time, in buffers of about a megabyte in all. */
enum { ABEL_SLICE = 1 << 14, ABEL_LEAST_BUDGET = 1 << 20 };

typedef struct abel_disk {
  abel_runtime *runtime;
  abel_disk_options options; /* with the defaults filled in */
  uint64_t reserved;         /* of the working memory, by the caller of a run */
  double *waited; /* NULL, or grows by the seconds in which the work stands still for a read */
} abel_disk;

abel_disk abel_disk_settle(abel_runtime *runtime, const abel_disk_options *options);

static inline uint64_t working_memory(uint64_t budget) { return budget / 4 * 3; }

/* How many threads the budget has buffers for. */
unsigned abel_lane_count(const abel_runtime *runtime, uint64_t budget);

/* The budget itself if it fits, which is then the last that `fits` was asked about. Otherwise the
 * least that does, in whole megabytes. */
typedef bool abel_fits_fn(uint64_t budget, void *context);
uint64_t abel_least_budget(uint64_t budget, abel_fits_fn *fits, void *context);

/* Fails, naming the least, unless the budget is that large. */
abel_status abel_require_least(uint64_t budget, uint64_t least);

static inline abel_status abel_require_budget(uint64_t budget, abel_fits_fn *fits, void *context) {
  return abel_require_least(budget, abel_least_budget(budget, fits, context));
}

/* Runs `body` for each index. No two calls at a time have the same lane, and a single lane keeps
 * the order. */
typedef abel_status abel_lane_fn(unsigned lane, size_t index, void *context);
abel_status abel_run_lanes(abel_runtime *runtime, unsigned lanes, size_t count, abel_lane_fn *body,
                           void *context);

#endif
