/* Counts that show how loops would scale, and do not depend on the clock or on having the cores.
 * Benchmarks and tests switch the meter on; otherwise each call is one test of a pointer.
 *
 * Work is in edges and nodes handled. A loop's critical path is the longer of its work over its
 * threads and its largest task. That of an edge loop adds up, for each bucket or round, the work of
 * the busiest partition. */
#ifndef ABEL_RUNTIME_METER_H
#define ABEL_RUNTIME_METER_H

#include "runtime/team.h"

typedef struct abel_readings {
  uint64_t loops;
  uint64_t wakings;    /* of threads, if each loop lasts long enough to call its team */
  uint64_t partitions; /* the most that an edge loop has had */
  uint64_t work;
  uint64_t critical_path;
  uint64_t items; /* of for_each, and messages in the mail */
  /* Each costs about two writes to a line that threads share: a chunk that is run, a thread that
   * goes idle, and a thread at the end of a round. */
  uint64_t handovers;
} abel_readings;

typedef struct abel_thread_meter {
  abel_readings own;
  uint64_t largest_task;
} abel_thread_meter;

/* Starts from zero. */
abel_status abel_meter_start(abel_runtime *runtime);
abel_readings abel_meter_read(const abel_runtime *runtime);

/* After an outermost loop. */
void abel_meter_end_loop(abel_runtime *runtime, unsigned team_size);

/* Work that no loop has counted, and the most that one of those threads had of it. */
void abel_meter_phase(abel_runtime *runtime, unsigned threads, uint64_t work, uint64_t longest);

/* Work that the caller does alone, outside any loop. */
static inline void abel_meter_serial(abel_runtime *runtime, uint64_t work) {
  abel_meter_phase(runtime, 1, work, work);
}

static inline abel_thread_meter *meter_of(const abel_worker *worker) {
  abel_slots *meters = worker->runtime->meters;
  return ABEL_UNLIKELY(meters) ? abel_slot(meters, worker->thread) : NULL;
}

/* A piece of work that one thread does in one go. */
static inline void meter_task(const abel_worker *worker, uint64_t work) {
  abel_thread_meter *meter = meter_of(worker);
  if (!meter) return;
  meter->own.work += work;
  if (work > meter->largest_task) meter->largest_task = work;
}

static inline void meter_handover(const abel_worker *worker, uint64_t items) {
  abel_thread_meter *meter = meter_of(worker);
  if (!meter) return;
  meter->own.handovers++;
  meter->own.items += items;
}

#endif
