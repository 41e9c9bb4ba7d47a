#include "algorithms/common/views.h"

#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/validate.h"
#include "runtime/do_all.h"

#include <abel/atomics.h>
#include <abel/memory.h>
#include <abel/transforms.h>

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct order_test {
  const abel_csr *csr;
  bool unsorted;
} order_test;

/* The array may fail to rise only where a list starts. Counting both takes no branch for each list.
 */
static void test_order(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  order_test *job = context;
  const uint64_t *offsets = job->csr->offsets;
  const abel_node *neighbours = job->csr->neighbours;
  uint64_t first = offsets[begin];
  bool too_long = offsets[end] - first > UINT_MAX; /* for the count, so it is taken as unsorted */
  unsigned falls = 0;
  for (uint64_t edge = first + 1, last = offsets[end]; edge < last; edge++)
    falls += neighbours[edge] <= neighbours[edge - 1];
  while (begin < end && offsets[begin] == first) begin++;
  for (uint64_t node = begin; node < end; node++) {
    uint64_t edge = offsets[node];
    falls -= (unsigned)(edge < offsets[node + 1]) & (neighbours[edge] <= neighbours[edge - 1]);
  }
  if (falls == 0 && !too_long) return;
  ABEL_STORE(&job->unsorted, true);
  abel_stop(worker, ABEL_OK);
}

static bool is_sorted(abel_runtime *runtime, const abel_csr *csr) {
  order_test job = {csr, false};
  abel_do_whole_blocks(runtime, csr->nodes, test_order, &job,
                       &(abel_do_all_options){.block_size = 1024});
  return !job.unsorted;
}

typedef struct copying {
  const abel_csr *csr;
  bool mirrored;
} copying;

static void emit_copies(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const copying job = *(const copying *)context;
  for (edge_walk at = walk_from(job.csr, begin); at.edge < end; walk_on(job.csr, &at)) {
    const abel_node destination = job.csr->neighbours[at.edge];
    const uint64_t weight = sink.weights.type ? weight_bits(job.csr->weights, at.edge) : 0;
    abel_emit(&sink, at.source, destination, weight);
    if (job.mirrored && destination != at.source) abel_emit(&sink, destination, at.source, weight);
  }
}

static abel_status copy_as(abel_graph **copy, abel_runtime *runtime, const abel_csr *csr,
                           abel_type weight_type, bool mirrored, bool sorted) {
  abel_status status =
      abel_build_graph(copy, runtime,
                       &(abel_edge_source){csr->nodes, weight_type, csr->edges, emit_copies,
                                           &(copying){csr, mirrored}});
  return status || !sorted ? status : abel_graph_simplify(runtime, *copy);
}

abel_status abel_plain_copy(abel_graph **copy, abel_runtime *runtime, const abel_graph *graph,
                            bool undirected) {
  *copy = NULL;
  return copy_as(copy, runtime, abel_out_edges(graph), ABEL_NONE,
                 undirected && !abel_graph_is_symmetric(runtime, graph), true);
}

static abel_status make_view(abel_view *view, abel_runtime *runtime, const abel_graph *graph,
                             abel_form form, abel_type weight_type) {
  *view = (abel_view){graph, abel_out_edges(graph), NULL};
  bool mirrored = (form & ABEL_UNDIRECTED) && !is_known_symmetric(graph) &&
                  !abel_graph_is_symmetric(runtime, graph);
  if (!mirrored && (!(form & ABEL_SORTED) || is_sorted(runtime, view->csr))) return ABEL_OK;
  abel_status status =
      copy_as(&view->copy, runtime, view->csr, weight_type, mirrored, form & ABEL_SORTED);
  if (status) return status;
  view->graph = view->copy;
  view->csr = abel_out_edges(view->copy);
  return ABEL_OK;
}

abel_status abel_view_as(abel_view *view, abel_runtime *runtime, const abel_graph *graph,
                         abel_form form) {
  return make_view(view, runtime, graph, form, ABEL_NONE);
}

abel_status abel_view_with_weights(abel_view *view, abel_runtime *runtime, const abel_graph *graph,
                                   abel_form form) {
  return make_view(view, runtime, graph, form, abel_out_edges(graph)->weights.type);
}

void abel_view_release(abel_view *view) { abel_graph_destroy(view->copy); }

int abel_compare_nodes(const void *left, const void *right) {
  return (*(const abel_node *)left > *(const abel_node *)right) -
         (*(const abel_node *)left < *(const abel_node *)right);
}

uint64_t abel_find_edge(const abel_csr *csr, abel_node source, abel_node destination) {
  const abel_node *found =
      bsearch(&destination, csr->neighbours + csr->offsets[source], abel_degree(csr, source),
              sizeof destination, abel_compare_nodes);
  return found ? (uint64_t)(found - csr->neighbours) : UINT64_MAX;
}

abel_status abel_refuse_edge(const abel_graph *graph, uint64_t edge, abel_weight_rule rule,
                             const char *needs) {
  static const char *const kinds[] = {"weights of zero or more",
                                      "weights of zero or more, with finite sums",
                                      "finite weights above zero"};
  char fault[128];
  snprintf(fault, sizeof fault, "%s need %s", needs, kinds[rule]);
  return abel_fail_at_edge(graph, edge, fault);
}

abel_status abel_require_weights(abel_runtime *runtime, const abel_graph *graph,
                                 abel_weight_rule rule, const char *needs) {
  const abel_csr *csr = abel_out_edges(graph);
  if (!csr->weights.type) return ABEL_OK;
  const uint64_t edge =
      rule == ABEL_ZERO_OR_MORE
          ? abel_find_negative_weight(runtime, csr->weights, csr->edges)
          : abel_find_weight_outside(
                runtime, csr->weights, csr->edges,
                (abel_weight_range){rule == ABEL_FINITE ? 0 : DBL_TRUE_MIN, DBL_MAX});
  return edge == csr->edges ? ABEL_OK : abel_refuse_edge(graph, edge, rule, needs);
}

abel_status abel_require_result(abel_values result, abel_type type) {
  if (result.type == type && result.data) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "the result to check must be an array of %s",
                   abel_type_name(type));
}

abel_status abel_result_create(abel_values *result, abel_runtime *runtime, const abel_graph *graph,
                               abel_type type) {
  *result = (abel_values){type, abel_alloc(runtime, abel_out_edges(graph)->nodes,
                                           abel_type_size(type), ABEL_INTERLEAVED)};
  return result->data ? ABEL_OK : ABEL_ERROR_MEMORY;
}

abel_status abel_result_settle(abel_values *result, abel_status status) {
  if (!status) return ABEL_OK;
  abel_free(result->data);
  *result = (abel_values){0};
  return status;
}
