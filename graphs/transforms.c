#include "graphs/builder.h"
#include "graphs/sort_edges.h"

#include <abel/transforms.h>

static void emit_simple(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_csr *sorted = context;
  for (abel_node node = (abel_node)begin; node < end; node++)
    for (uint64_t edge = sorted->offsets[node], last = sorted->offsets[node + 1]; edge < last;) {
      abel_node neighbour = sorted->neighbours[edge];
      uint64_t lightest = edge;
      while (++edge < last && sorted->neighbours[edge] == neighbour)
        if (weight_order(sorted->weights, edge) < weight_order(sorted->weights, lightest))
          lightest = edge;
      if (neighbour != node)
        abel_emit(&sink, node, neighbour, weight_bits(sorted->weights, lightest));
    }
}

abel_status abel_graph_simplify(abel_runtime *runtime, abel_graph *graph) {
  abel_store *sorted;
  abel_status status =
      abel_sorted_copy(&sorted, runtime, abel_out_edges(graph), ABEL_BY_DESTINATION);
  if (status) return status;
  const abel_csr *csr = &sorted->csr;
  status = abel_rebuild_graph(
      runtime, graph,
      &(abel_edge_source){csr->nodes, csr->weights.type, csr->nodes, emit_simple, csr});
  abel_store_destroy(sorted);
  return status;
}

/* Both sorted by destination and then weight. */
typedef struct both_ways {
  const abel_csr *out;
  const abel_csr *in;
} both_ways;

static int compare_edges(const both_ways *lists, uint64_t out_edge, uint64_t in_edge) {
  uint64_t out = lists->out->neighbours[out_edge];
  uint64_t in = lists->in->neighbours[in_edge];
  if (out == in) {
    out = weight_order(lists->out->weights, out_edge);
    in = weight_order(lists->in->weights, in_edge);
  }
  return (out > in) - (out < in);
}

static void emit_union(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const both_ways *lists = context;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    uint64_t out = lists->out->offsets[node];
    uint64_t in = lists->in->offsets[node];
    uint64_t out_end = lists->out->offsets[node + 1];
    uint64_t in_end = lists->in->offsets[node + 1];
    while (out < out_end || in < in_end) {
      int order = in == in_end ? -1 : out == out_end ? 1 : compare_edges(lists, out, in);
      const abel_csr *from = order <= 0 ? lists->out : lists->in;
      uint64_t edge = order <= 0 ? out : in;
      abel_emit(&sink, node, from->neighbours[edge], weight_bits(from->weights, edge));
      out += order <= 0;
      in += order >= 0;
    }
  }
}

abel_status abel_build_union(abel_store **store, abel_runtime *runtime, const abel_csr *out,
                             const abel_csr *in) {
  return abel_build_store(store, runtime,
                          &(abel_edge_source){out->nodes, out->weights.type, out->nodes, emit_union,
                                              &(both_ways){out, in}});
}

static abel_status add_missing_reverses(abel_runtime *runtime, abel_graph *graph) {
  abel_store *out = NULL;
  abel_store *in = NULL;
  abel_store *both = NULL;
  abel_status status =
      abel_sorted_copy(&out, runtime, abel_out_edges(graph), ABEL_BY_DESTINATION_THEN_WEIGHT);
  /* The builder is stable, so the transpose comes out in the same order. */
  if (!status) status = abel_build_transpose(&in, runtime, &out->csr);
  if (!status) status = abel_build_union(&both, runtime, &out->csr, &in->csr);
  if (!status) abel_graph_replace_edges(graph, both);
  abel_store_destroy(out);
  abel_store_destroy(in);
  return status;
}

abel_status abel_graph_symmetrize(abel_runtime *runtime, abel_graph *graph) {
  abel_status status =
      abel_graph_is_symmetric(runtime, graph) ? ABEL_OK : add_missing_reverses(runtime, graph);
  if (!status) abel_graph_assume_symmetric(graph);
  return status;
}
