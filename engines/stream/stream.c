#include "engines/stream/vertices.h"
#include "runtime/status.h"

#include <abel/stats.h>

#include <math.h>
#include <stdlib.h>

enum { LARGEST_STATE = 4096 };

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

void abel_stream_begin_work(abel_stream *stream) {
  stream->feed.bytes_read = 0;
  stream->waited = 0;
  stream->began = abel_seconds();
}

abel_status abel_stream_count_work(const abel_stream *stream) {
  abel_runtime *runtime = stream->feed.disk.runtime;
  double computing = abel_seconds() - stream->began - stream->waited;
  abel_status status = abel_stat_add(runtime, NULL, "EdgeBytesRead", stream->feed.bytes_read);
  if (!status) status = abel_stat_time(runtime, NULL, "ReadWaitTime", stream->waited);
  return status ? status : abel_stat_time(runtime, NULL, "ComputeTime", computing);
}

static abel_status check_program(const abel_stream_program *program) {
  if (!program->kernel || !program->kernel->scatter || !program->kernel->gather ||
      !program->start || !program->apply)
    return abel_fail(ABEL_ERROR_ARGUMENT, "a streaming program needs a kernel, start and apply");
  if (program->state_size == 0 || program->state_size > LARGEST_STATE)
    return abel_fail(ABEL_ERROR_ARGUMENT, "state size %zu is not within 1 to %d",
                     program->state_size, LARGEST_STATE);
  return isnan(program->silence) ? abel_fail(ABEL_ERROR_ARGUMENT, "silence cannot be NaN")
                                 : ABEL_OK;
}

abel_status abel_stream_run(abel_stream_step *last, abel_stream *stream,
                            const abel_stream_program *program) {
  abel_feed *feed = &stream->feed;
  stream->finished = false;
  abel_paged_destroy(&stream->states);
  abel_status status = check_program(program);
  if (status) return status;
  abel_vertices *vertices = calloc(1, sizeof *vertices);
  if (!vertices) return abel_out_of_memory();
  vertices->stream = stream;
  vertices->program = program;
  vertices->step = (abel_stream_step){.nodes = feed->size.nodes, .context = program->context};
  abel_stream_begin_work(stream);
  status = feed->grid ? abel_run_grid(vertices) : abel_run_shuffle(vertices);
  if (!status) status = abel_stream_count_work(stream);
  if (!status) status = abel_stat_add(feed->disk.runtime, NULL, "Rounds", vertices->step.iteration);
  if (last) *last = vertices->step;
  stream->finished = !status;
  abel_vertices_destroy(vertices);
  free(vertices);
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
