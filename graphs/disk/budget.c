#include "graphs/disk/budget.h"

#include "graphs/io/output.h"
#include "runtime/quota.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/do_all.h>

#include <inttypes.h>

enum { MEGABYTE = 1 << 20, BUDGET_PER_LANE = 8 * MEGABYTE };

abel_disk abel_disk_settle(abel_runtime *runtime, const abel_disk_options *options) {
  abel_disk disk = {runtime, options ? *options : (abel_disk_options){0}};
  if (!disk.options.memory)
    disk.options.memory = max_u64(abel_memory_limit() / 4, ABEL_LEAST_BUDGET);
  if (!disk.options.scratch || !*disk.options.scratch) disk.options.scratch = abel_scratch_folder();
  return disk;
}

unsigned abel_lane_count(const abel_runtime *runtime, uint64_t budget) {
  return (unsigned)min_u64(max_u64(budget / BUDGET_PER_LANE, 2), abel_thread_count(runtime));
}

uint64_t abel_least_budget(uint64_t budget, abel_fits_fn *fits, void *context) {
  if (budget >= ABEL_LEAST_BUDGET && fits(budget, context)) return budget;
  uint64_t too_few = budget / MEGABYTE;
  uint64_t enough = too_few + 1;
  for (; enough < UINT32_MAX && !fits(enough * MEGABYTE, context); enough *= 2) too_few = enough;
  while (enough - too_few > 1) {
    uint64_t middle = too_few + (enough - too_few) / 2;
    *(fits(middle * MEGABYTE, context) ? &enough : &too_few) = middle;
  }
  return enough * MEGABYTE;
}

abel_status abel_require_least(uint64_t budget, uint64_t least) {
  if (budget >= least) return ABEL_OK;
  return abel_fail(ABEL_ERROR_MEMORY,
                   "a budget of %" PRIu64
                   " bytes is too small; the least that works is -memory %" PRIu64 "M",
                   budget, least / MEGABYTE);
}

typedef struct lane_job {
  abel_lane_fn *body;
  void *context;
  size_t count;
  uint64_t next;
} lane_job;

static void run_lane(const abel_worker *worker, uint64_t lane, void *context) {
  lane_job *job = context;
  for (uint64_t index;
       !abel_stopped(worker) && (index = abel_atomic_add_u64(&job->next, 1)) < job->count;) {
    abel_status status = job->body((unsigned)lane, index, job->context);
    if (status) abel_stop(worker, status);
  }
}

abel_status abel_run_lanes(abel_runtime *runtime, unsigned lanes, size_t count, abel_lane_fn *body,
                           void *context) {
  return abel_do_all(runtime, min_u64(lanes, count), run_lane, &(lane_job){body, context, count, 0},
                     &(abel_do_all_options){.block_size = 1});
}
