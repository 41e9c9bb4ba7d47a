/* The forms of a graph that algorithms ask for. A graph that has the form already is used in place.
 */
#ifndef ABEL_LONESTAR_COMMON_VIEWS_H
#define ABEL_LONESTAR_COMMON_VIEWS_H

#include <abel/graph.h>
#include <abel/memory.h>

typedef struct abel_view {
  const abel_graph *graph; /* whose weights mean nothing */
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
void abel_view_release(abel_view *view);

/* The same as a sorted view without loops, but always by the general transforms, for checkers. */
abel_status abel_plain_copy(abel_graph **copy, abel_runtime *runtime, const abel_graph *graph,
                            bool undirected);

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
