/* A timeline of loops, and of each thread's busy, stealing and idle time. Call these between loops.
 */
#ifndef ABEL_TRACE_H
#define ABEL_TRACE_H

#include <abel/runtime.h>

#include <stdio.h>

ABEL_BEGIN_DECLS

/* Starts a new one. It keeps the first million events of each thread. */
ABEL_API abel_status abel_trace_start(abel_runtime *runtime);

/* Ends it, and writes it as trace-event JSON, which Perfetto opens. */
ABEL_API abel_status abel_trace_write(abel_runtime *runtime, FILE *stream);

ABEL_END_DECLS
#endif
