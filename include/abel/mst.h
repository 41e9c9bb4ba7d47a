/* A minimum spanning forest, with every edge taken as undirected. Weights may be negative, but not
 * NaN. */
#ifndef ABEL_MST_H
#define ABEL_MST_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef struct abel_forest {
  uint64_t *edges; /* ascending indices into the out-edges; use abel_free */
  uint32_t count;
} abel_forest;

/* The same forest at any thread count. */
ABEL_API abel_status abel_mst(abel_forest *forest, abel_runtime *runtime, const abel_graph *graph);

ABEL_API abel_status abel_mst_check(abel_runtime *runtime, const abel_graph *graph,
                                    abel_forest forest);

ABEL_END_DECLS
#endif
