/* The public calls. */
#include "engines/stream/stream.h"

#include "engines/stream/vertices.h"
#include "runtime/status.h"

#include <abel/memory.h>
#include <abel/stats.h>

#include <stdlib.h>

abel_status abel_stream_open(abel_stream **stream, abel_runtime *runtime, const char *path,
                             const abel_read_options *read, const abel_disk_options *options) {
  *stream = calloc(1, sizeof **stream);
  if (!*stream) return abel_out_of_memory();
  abel_disk disk = abel_disk_settle(runtime, options);
  disk.waited = &(*stream)->waited;
  abel_status status = abel_feed_open(&(*stream)->feed, &disk, path, read, false);
  if (status) {
    abel_stream_close(*stream);
    *stream = NULL;
  }
  return status;
}

void abel_stream_close(abel_stream *stream) {
  if (!stream) return;
  abel_paged_destroy(&stream->states);
  abel_resident_release(&stream->resident);
  abel_feed_close(&stream->feed);
  free(stream);
}

const abel_csr *abel_stream_size(const abel_stream *stream) { return &stream->feed.size; }

abel_status abel_refuse_weight(const abel_stream *stream, abel_node source, abel_node destination,
                               double weight) {
  const abel_graph *ids = stream->feed.graph ? stream->feed.graph : &(abel_graph){0};
  char texts[3][ABEL_VALUE_TEXT_SIZE];
  return abel_reject(&stream->feed.input, NULL,
                     "edge %s -> %s has weight %s; this algorithm needs weights of zero or more",
                     abel_graph_node_id(ids, source, texts[0]),
                     abel_graph_node_id(ids, destination, texts[1]),
                     abel_value_text((abel_values){ABEL_F64, &weight}, 0, texts[2]));
}

abel_status abel_refuse_degree(abel_node node) {
  return abel_fail(ABEL_ERROR_INPUT,
                   "node %u has 2^32 out-edges, which is beyond the limit for streaming", node);
}

static void begin_work(abel_stream *stream) {
  stream->feed.bytes_read = 0;
  stream->waited = 0;
  stream->began = abel_seconds();
}

/* Adds the bytes and times since the work began to the statistics. */
static abel_status count_work(const abel_stream *stream, uint64_t rounds) {
  abel_runtime *runtime = stream->feed.disk.runtime;
  double computing = abel_seconds() - stream->began - stream->waited;
  abel_status status = abel_stat_add(runtime, NULL, "EdgeBytesRead", stream->feed.bytes_read);
  if (!status) status = abel_stat_time(runtime, NULL, "ReadWaitTime", stream->waited);
  if (!status) status = abel_stat_time(runtime, NULL, "ComputeTime", computing);
  return status ? status : abel_stat_add(runtime, NULL, "Rounds", rounds);
}

void *abel_stream_begin_pass(abel_stream *stream, size_t state_size) {
  const uint32_t nodes = stream->feed.size.nodes;
  stream->finished = false;
  abel_paged_destroy(&stream->states);
  char *states = abel_alloc(stream->feed.disk.runtime, nodes, state_size, ABEL_INTERLEAVED);
  if (states)
    stream->states = (abel_paged){.item_size = state_size, .boundary = nodes, .memory = states};
  begin_work(stream);
  return states;
}

abel_status abel_stream_finish_pass(abel_stream *stream, bool symmetric) {
  stream->symmetric = symmetric;
  stream->finished = true;
  return count_work(stream, 0);
}

void abel_stream_release(abel_stream *stream) {
  abel_paged_destroy(&stream->states);
  abel_resident_release(&stream->resident);
}

void abel_stream_move_states(abel_stream *to, abel_stream *from) {
  abel_paged_destroy(&to->states);
  to->states = from->states;
  from->states = (abel_paged){0};
}

static abel_status take_over_states(abel_stream *stream, const abel_vertices *vertices) {
  if (!vertices->program->resumes)
    abel_paged_destroy(&stream->states);
  else if (!stream->finished)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the program resumes, but no run has finished on this stream");
  else if (stream->states.item_size != vertices->code.has.state_size)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the program resumes states of %zu bytes, but its own have %zu",
                     stream->states.item_size, vertices->code.has.state_size);
  return ABEL_OK;
}

static abel_status execute(abel_stream_step *last, abel_vertices *vertices) {
  abel_stream *stream = vertices->stream;
  vertices->signal_stride = vertices->code.has.signal_size;
  vertices->step =
      (abel_stream_step){.nodes = stream->feed.size.nodes, .context = vertices->program->context};
  begin_work(stream);
  const bool in_memory = abel_can_run_in_memory(vertices);
  if (!in_memory) abel_resident_release(&stream->resident);
  abel_status status = in_memory           ? abel_run_in_memory(vertices)
                       : stream->feed.grid ? abel_run_grid(vertices)
                                           : abel_run_shuffle(vertices);
  if (!status) status = count_work(stream, vertices->step.iteration);
  if (last) *last = vertices->step;
  abel_vertices_destroy(vertices);
  return status;
}

abel_status abel_stream_run(abel_stream_step *last, abel_stream *stream,
                            const abel_stream_program *program) {
  abel_vertices *vertices = abel_alloc(stream->feed.disk.runtime, 1, sizeof *vertices, ABEL_LOCAL);
  abel_status status = ABEL_ERROR_MEMORY;
  if (vertices) {
    vertices->stream = stream;
    vertices->program = program;
    status = abel_settle_functions(&vertices->code, program);
    if (!status) status = take_over_states(stream, vertices);
    if (!status) status = execute(last, vertices);
  }
  stream->finished = !status;
  abel_free(vertices);
  return status;
}

abel_status abel_stream_states(void *states, const abel_stream *stream, abel_node first,
                               uint32_t count) {
  if (!stream->finished)
    return abel_fail(ABEL_ERROR_ARGUMENT, "no run has finished on this stream");
  if (first > stream->feed.size.nodes || count > stream->feed.size.nodes - first)
    return abel_fail(ABEL_ERROR_ARGUMENT, "there are only %u nodes", stream->feed.size.nodes);
  return abel_paged_copy(states, &stream->states, first, count);
}
