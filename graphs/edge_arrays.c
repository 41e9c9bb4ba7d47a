#include "graphs/builder.h"
#include "graphs/validate.h"
#include "runtime/util.h"

#include <inttypes.h>

static void emit_arrays(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_edge_arrays edges = *(const abel_edge_arrays *)context;
  const abel_values weights = {edges.weight_type, (void *)edges.weights};
  for (uint64_t i = begin; i < end; i++)
    abel_emit(&sink, edges.sources[i], edges.destinations[i], weight_bits(weights, i));
}

abel_status abel_graph_from_edges(abel_graph **graph, abel_runtime *runtime,
                                  const abel_edge_arrays *edges) {
  *graph = NULL;
  if (abel_require_given_weights(edges->weight_type, edges->weights, edges->edges))
    return ABEL_ERROR_ARGUMENT;
  if (edges->edges && (!edges->sources || !edges->destinations))
    return abel_fail(ABEL_ERROR_ARGUMENT, "edges need both sources and destinations");
  uint64_t stray =
      min_u64(abel_find_stray_node(runtime, edges->sources, edges->edges, edges->nodes),
              abel_find_stray_node(runtime, edges->destinations, edges->edges, edges->nodes));
  if (stray < edges->edges)
    return abel_fail(ABEL_ERROR_INPUT, "edge %" PRIu64 " is %u -> %u, but there are only %u nodes",
                     stray, edges->sources[stray], edges->destinations[stray], edges->nodes);
  return abel_build_graph(
      graph, runtime,
      &(abel_edge_source){edges->nodes, edges->weight_type, edges->edges, emit_arrays, edges});
}
