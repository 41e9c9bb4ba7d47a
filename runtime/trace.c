#include "runtime/trace.h"

#include <abel/stats.h>
#include <abel/trace.h>

#include <errno.h>
#include <stdlib.h>

enum { MOST_EVENTS = 1 << 20, NAME_SIZE = 48 };

/* It lasts until the next. */
typedef struct event {
  double time;
  abel_activity activity;
} event;

typedef struct track {
  event *events; /* all at once, so that noting one cannot fail; untouched pages cost nothing */
  size_t count;
} track;

typedef struct traced_loop {
  double begin;
  double end;
  char name[NAME_SIZE];
} traced_loop;

struct abel_trace {
  double start;
  abel_slots *tracks;
  traced_loop *loops;
  size_t loop_count;
};

void abel_trace_free(struct abel_trace *trace) {
  if (!trace) return;
  for (unsigned thread = 0; trace->tracks && thread < trace->tracks->count; thread++)
    abel_free(((track *)abel_slot(trace->tracks, thread))->events);
  abel_free(trace->tracks);
  abel_free(trace->loops);
  free(trace);
}

abel_status abel_trace_start(abel_runtime *runtime) {
  struct abel_trace *trace = malloc(sizeof *trace);
  if (!trace) return abel_out_of_memory();
  *trace =
      (struct abel_trace){abel_seconds(), abel_per_thread(runtime, sizeof(track)),
                          abel_alloc(runtime, MOST_EVENTS, sizeof(traced_loop), ABEL_LOCAL), 0};
  bool whole = trace->tracks && trace->loops;
  for (unsigned thread = 0; whole && thread < trace->tracks->count; thread++)
    whole = (((track *)abel_slot(trace->tracks, thread))->events =
                 abel_alloc(runtime, MOST_EVENTS, sizeof(event), ABEL_LOCAL));
  abel_trace_free(whole ? runtime->trace : trace);
  if (whole) runtime->trace = trace;
  return whole ? ABEL_OK : ABEL_ERROR_MEMORY;
}

void abel_trace_note(abel_runtime *runtime, unsigned thread, abel_activity activity) {
  track *mine = abel_slot(runtime->trace->tracks, thread);
  if (mine->count < MOST_EVENTS &&
      (mine->count == 0 || mine->events[mine->count - 1].activity != activity))
    mine->events[mine->count++] = (event){abel_seconds(), activity};
}

void abel_trace_begin_loop(abel_runtime *runtime, const char *name, unsigned team_size) {
  struct abel_trace *trace = runtime->trace;
  if (trace->loop_count < MOST_EVENTS) {
    trace->loops[trace->loop_count].begin = abel_seconds();
    snprintf(trace->loops[trace->loop_count].name, NAME_SIZE, "%s", name);
  }
  for (unsigned thread = 0; thread < team_size; thread++)
    abel_trace_note(runtime, thread, team_size > 1 ? ABEL_IS_IDLE : ABEL_IS_BUSY);
}

void abel_trace_end_loop(abel_runtime *runtime, unsigned team_size) {
  struct abel_trace *trace = runtime->trace;
  for (unsigned thread = 0; thread < team_size; thread++)
    abel_trace_note(runtime, thread, ABEL_IS_OUTSIDE);
  if (trace->loop_count < MOST_EVENTS) trace->loops[trace->loop_count++].end = abel_seconds();
}

/* Bytes beyond ASCII become U+FFFD, as a name may be cut anywhere. */
static void write_span(FILE *stream, const struct abel_trace *trace, unsigned row, const char *name,
                       double begin, double end) {
  fputs(",\n{\"ph\":\"X\",\"pid\":1,\"name\":\"", stream);
  for (const unsigned char *at = (const unsigned char *)name; *at; at++)
    if (*at < ' ' || *at > '~' || *at == '"' || *at == '\\')
      fprintf(stream, "\\u%04x", *at > '~' ? 0xfffd : *at);
    else
      fputc(*at, stream);
  /* Whole nanoseconds, so that spans meet exactly and no locale can change the decimal mark. */
  long long first = (long long)((begin - trace->start) * 1e9);
  long long length = (long long)((end - trace->start) * 1e9) - first;
  fprintf(stream, "\",\"tid\":%u,\"ts\":%lld.%03lld,\"dur\":%lld.%03lld}", row, first / 1000,
          first % 1000, length / 1000, length % 1000);
}

abel_status abel_trace_write(abel_runtime *runtime, FILE *stream) {
  static const char *const names[] = {"busy", "stealing", "idle"};
  struct abel_trace *trace = runtime->trace;
  if (!trace) return abel_fail(ABEL_ERROR_ARGUMENT, "no trace was started");
  runtime->trace = NULL;
  fputs("{\"traceEvents\":[\n{\"ph\":\"M\",\"pid\":1,\"tid\":0,\"name\":\"thread_name\",\"args\":{"
        "\"name\":\"Loops\"}}",
        stream);
  for (const traced_loop *loop = trace->loops; loop < trace->loops + trace->loop_count; loop++)
    write_span(stream, trace, 0, loop->name, loop->begin, loop->end);
  for (unsigned thread = 0; thread < trace->tracks->count; thread++) {
    const track *row = abel_slot(trace->tracks, thread);
    fprintf(stream,
            ",\n{\"ph\":\"M\",\"pid\":1,\"tid\":%u,\"name\":\"thread_name\",\"args\":{\"name\":"
            "\"Thread %u\"}}",
            thread + 1, thread);
    for (const event *at = row->events; at + 1 < row->events + row->count; at++)
      if (at->activity != ABEL_IS_OUTSIDE)
        write_span(stream, trace, thread + 1, names[at->activity], at[0].time, at[1].time);
  }
  fputs("\n]}\n", stream);
  abel_trace_free(trace);
  return fflush(stream) || ferror(stream) ? abel_fail_errno("cannot write the trace", errno)
                                          : ABEL_OK;
}
