/* Counts that show how loops would scale, and do not depend on the clock or on having the cores.
 * Benchmarks and tests switch the meter on; otherwise each call is one test of a pointer.
 *
 * Work is in edges and nodes handled. A loop's critical path is the longest of: its work over its
 * threads, its largest task, and the most work that one thread had to do itself. */
#ifndef ABEL_RUNTIME_METER_H
#define ABEL_RUNTIME_METER_H

#include "runtime/team.h"

typedef struct abel_readings {
  uint64_t loops;
  uint64_t wakings; /* of threads, for those loops */
  uint64_t work;
  uint64_t critical_path;
  uint64_t items; /* of for_each */
  /* Each costs about two writes to a line that threads share: a chunk that is run, a thread that
   * goes idle, and a thread at the end of a round. */
  uint64_t handovers;
} abel_readings;

typedef struct abel_thread_meter {
  abel_readings own;
  uint64_t largest_task;
  uint64_t bound_work;
} abel_thread_meter;

/* Starts from zero. */
abel_status abel_meter_start(abel_runtime *runtime);
abel_readings abel_meter_read(const abel_runtime *runtime);

/* After an outermost loop. */
void abel_meter_end_loop(abel_runtime *runtime, unsigned team_size);

/* Work that the caller does alone, outside any loop. */
void abel_meter_serial(abel_runtime *runtime, uint64_t work);

static inline abel_thread_meter *meter_of(const abel_worker *worker) {
  abel_slots *meters = worker->runtime->meters;
  return ABEL_UNLIKELY(meters) ? abel_slot(meters, worker->thread) : NULL;
}

/* A piece of work that one thread does in one go. It is `bound` if no other could have taken it. */
static inline void meter_task(const abel_worker *worker, uint64_t work, bool bound) {
  abel_thread_meter *meter = meter_of(worker);
  if (!meter) return;
  meter->own.work += work;
  meter->bound_work += bound ? work : 0;
  if (work > meter->largest_task) meter->largest_task = work;
}

static inline void meter_handover(const abel_worker *worker, uint64_t items) {
  abel_thread_meter *meter = meter_of(worker);
  if (!meter) return;
  meter->own.handovers++;
  meter->own.items += items;
}

#endif
