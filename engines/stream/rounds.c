/* The executor for a graph in memory. Scatter, shuffle and gather are one round of an edge
 * operator, whose messages are the signals and whose values are the sums. So full rounds go through
 * bins, and a thin one costs only its own edges. All nodes are one range. */
#include "engines/stream/apply.h"
#include "graphs/validate.h"
#include "runtime/util.h"

#include <abel/memory.h>

/* With fewer updates than this share of the nodes, a list costs less than a pass over all. */
enum { LISTED_SHARE = 32 };

typedef struct rounds {
  abel_vertices *vertices;
  abel_stream_scope scope;
  abel_frontier *frontier;
  uint32_t *places; /* first the degrees, and then the nodes of a thin round */
  abel_nodes speakers;
} rounds;

static size_t message_size(const abel_vertices *vertices) {
  return vertices->code.loops.in_memory(NULL, NULL).code->traits().message_size;
}

bool abel_can_run_in_memory(const abel_vertices *vertices) {
  const abel_feed *feed = &vertices->stream->feed;
  const abel_stream_traits *has = &vertices->code.has;
  return !feed->grid && feed->size.edges && vertices->code.loops.in_memory &&
         abel_resident_fits(feed, vertices->program->undirected,
                            has->state_size + 2 * message_size(vertices) + has->update_size +
                                2 * sizeof(abel_node));
}

static abel_status choose_graph(abel_graph **graph, const abel_vertices *vertices) {
  abel_stream *stream = vertices->stream;
  abel_runtime *runtime = stream->feed.disk.runtime;
  const bool weighted = vertices->code.has.weighted;
  abel_status status = abel_resident_graph(graph, &stream->resident, &stream->feed);
  if (status) return status;
  const abel_csr *csr = abel_out_edges(*graph);
  const uint64_t edge = weighted && vertices->program->no_negative_weights
                            ? abel_find_negative_weight(runtime, csr->weights, csr->edges)
                            : csr->edges;
  if (edge < csr->edges)
    return abel_refuse_weight(stream, abel_edge_source_node(csr, edge), csr->neighbours[edge],
                              abel_value_f64(csr->weights, edge));
  stream->symmetric = abel_resident_is_symmetric(&stream->resident, runtime, *graph, weighted);
  return vertices->program->undirected && !stream->symmetric
             ? abel_resident_both_ways(graph, &stream->resident, runtime)
             : ABEL_OK;
}

static abel_nodes all_speakers(const abel_vertices *vertices) {
  return (abel_nodes){.bits = abel_paged_at(&vertices->sent->speakers, 0)};
}

static abel_status start(rounds *run, const abel_graph *graph) {
  abel_vertices *vertices = run->vertices;
  abel_stream *stream = vertices->stream;
  const abel_stream_program *program = vertices->program;
  const abel_csr *csr = abel_out_edges(graph);
  stream->starts[0] = 0;
  vertices->widest = stream->starts[1] = csr->nodes;
  vertices->ranges = vertices->lanes = vertices->generations = 1;
  vertices->signal_stride = message_size(vertices);
  abel_status status = abel_vertices_create(vertices, &(uint64_t){UINT64_MAX});
  if (status) return status;
  run->places =
      abel_alloc(stream->feed.disk.runtime, csr->nodes, sizeof *run->places, ABEL_INTERLEAVED);
  if (!run->places) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < csr->nodes; node++) {
    if (abel_degree(csr, node) > UINT32_MAX) return abel_refuse_degree(node);
    run->places[node] = (uint32_t)abel_degree(csr, node);
  }
  status = abel_start_range(vertices, 0, run->places);
  if (status) return status;
  run->speakers = all_speakers(vertices);
  run->scope = (abel_stream_scope){program->context, abel_paged_at(&stream->states, 0)};
  return abel_frontier_create(
      &run->frontier, stream->feed.disk.runtime, graph,
      vertices->code.loops.in_memory(vertices->gathering->sums, &run->scope),
      &(abel_frontier_options){.direction = program->backward ? ABEL_BACKWARD : ABEL_FORWARD,
                               .expected_rounds = program->iterations,
                               .messages = abel_paged_at(&vertices->sent->signals, 0)});
}

static abel_status iterate(rounds *run) {
  abel_vertices *vertices = run->vertices;
  const bool only_on_updates = vertices->program->only_on_updates;
  abel_status status = abel_frontier_set(run->frontier, run->speakers);
  if (!status)
    status = (only_on_updates ? abel_frontier_advance : abel_frontier_repeat)(run->frontier, 1);
  if (status) return status;
  size_t count = abel_frontier_count(run->frontier);
  if (!only_on_updates || count > vertices->widest / LISTED_SHARE) {
    vertices->gathering->used[0] = true;
    run->speakers = all_speakers(vertices);
    return abel_finish_range(vertices, 0, NULL);
  }
  const abel_node *reached = abel_frontier_nodes(run->frontier);
  if (!reached) return ABEL_ERROR_MEMORY;
  count =
      abel_apply_listed(vertices, 0, memcpy(run->places, reached, count * sizeof *reached), count);
  run->speakers = abel_node_list(run->places, count);
  vertices->sent->voices[0] = count ? SOME_SPEAK : NONE_SPEAK;
  return ABEL_OK;
}

abel_status abel_run_in_memory(abel_vertices *vertices) {
  rounds run = {vertices};
  abel_graph *graph;
  abel_status status = choose_graph(&graph, vertices);
  if (status) return status;
  status = start(&run, graph);
  while (!status && abel_next_iteration(&status, vertices)) status = iterate(&run);
  abel_frontier_destroy(run.frontier);
  abel_graph_drop_bins(graph); /* the next run may need the room for the other direction's */
  abel_free(run.places);
  return status;
}
