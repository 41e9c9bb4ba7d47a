/* The forms of a graph that algorithms ask for. A graph that has the form already is used in place.
 */
#ifndef ABEL_ALGORITHMS_COMMON_VIEWS_H
#define ABEL_ALGORITHMS_COMMON_VIEWS_H

#include <abel/graph.h>
#include <abel/memory.h>

typedef struct abel_view {
  const abel_graph *graph; /* whose weights mean nothing, unless they were asked for */
  const abel_csr *csr;
  abel_graph *copy;
} abel_view;

typedef enum abel_form {
  ABEL_UNDIRECTED = 1,
  ABEL_SORTED = 2, /* each node's neighbours ascend strictly; it may still be one of them */
  ABEL_UNDIRECTED_SORTED = 3
} abel_form;

/* Release it after a failure too. */
abel_status abel_view_as(abel_view *view, abel_runtime *runtime, const abel_graph *graph,
                         abel_form form);
/* The same with the weights. Sorting keeps the lightest of parallel edges; mirroring keeps all, and
 * each loop once. */
abel_status abel_view_with_weights(abel_view *view, abel_runtime *runtime, const abel_graph *graph,
                                   abel_form form);
void abel_view_release(abel_view *view);

/* The same as a sorted view without loops, but always by the general transforms, for checkers. */
abel_status abel_plain_copy(abel_graph **copy, abel_runtime *runtime, const abel_graph *graph,
                            bool undirected);

/* For checkers, in such a copy: the edge's place, or UINT64_MAX. */
uint64_t abel_find_edge(const abel_csr *csr, abel_node source, abel_node destination);
/* As for qsort. */
int abel_compare_nodes(const void *left, const void *right);

typedef enum abel_weight_rule {
  ABEL_ZERO_OR_MORE,
  ABEL_FINITE /* as well */,
  ABEL_ABOVE_ZERO /* and finite */
} abel_weight_rule;

/* Fail by naming an edge, and what `needs` weights of that kind. */
abel_status abel_require_weights(abel_runtime *runtime, const abel_graph *graph,
                                 abel_weight_rule rule, const char *needs);
abel_status abel_refuse_edge(const abel_graph *graph, uint64_t edge, abel_weight_rule rule,
                             const char *needs);

static inline bool is_known_symmetric(const abel_graph *graph) {
  return abel_known_in_edges(graph) == abel_out_edges(graph);
}

/* Fails unless the result has that type. */
abel_status abel_require_result(abel_values result, abel_type type);

/* A zeroed result, which a failure that is passed in releases. */
abel_status abel_result_create(abel_values *result, abel_runtime *runtime, const abel_graph *graph,
                               abel_type type);
abel_status abel_result_settle(abel_values *result, abel_status status);

#endif
