/* Where the runtime and the work lists tell the trace what a thread is doing. With no trace, each
 * is one test of a pointer, and none is on the path of an item. */
#ifndef ABEL_RUNTIME_TRACE_H
#define ABEL_RUNTIME_TRACE_H

#include "runtime/team.h"

typedef enum abel_activity {
  ABEL_IS_BUSY,
  ABEL_IS_STEALING,
  ABEL_IS_IDLE,
  ABEL_IS_OUTSIDE
} abel_activity;

void abel_trace_note(abel_runtime *runtime, unsigned thread, abel_activity activity);

/* A loop within a loop is just part of its thread's work. */
static inline void trace_activity(const abel_worker *worker, abel_activity activity) {
  if (ABEL_UNLIKELY(worker->runtime->trace) && worker->team_size > 1)
    abel_trace_note(worker->runtime, worker->thread, activity);
}

/* Around an outermost loop, while its caller has the runtime to itself. */
void abel_trace_begin_loop(abel_runtime *runtime, const char *name, unsigned team_size);
void abel_trace_end_loop(abel_runtime *runtime, unsigned team_size);

void abel_trace_free(struct abel_trace *trace);

#endif
