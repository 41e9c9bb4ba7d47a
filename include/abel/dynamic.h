/* A directed graph that changes. It keeps out- and in-edges, and counts parallel edges. An update
 * takes constant time whatever the degrees, but for parallel edges of different weights. */
#ifndef ABEL_DYNAMIC_H
#define ABEL_DYNAMIC_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef struct abel_dynamic abel_dynamic;

typedef enum abel_update_kind {
  ABEL_INSERT = 0,
  ABEL_DELETE,         /* one edge of just this weight */
  ABEL_DELETE_LIGHTEST /* the weight is ignored */
} abel_update_kind;

typedef struct abel_update {
  abel_update_kind kind;
  abel_node source;
  abel_node destination;
  double weight; /* edges without weights weigh 1, which takes no memory */
} abel_update;

/* Copies the graph's edges, or with NULL starts without nodes. Integer weights must be within 2^53.
 * The runtime must outlive the result. */
ABEL_API abel_status abel_dynamic_create(abel_dynamic **dynamic, abel_runtime *runtime,
                                         const abel_graph *graph);
ABEL_API void abel_dynamic_destroy(abel_dynamic *dynamic);

ABEL_API uint32_t abel_dynamic_nodes(const abel_dynamic *dynamic);

/* Adds nodes without edges until there are at least that many. An insertion does so by itself. */
ABEL_API abel_status abel_dynamic_grow(abel_dynamic *dynamic, uint32_t nodes);

/* Has the effect of the updates in order; a large batch runs in parallel. `applied` may be NULL, or
 * gets false for each deletion that found no edge. If memory runs out in the middle of a parallel
 * batch, all later calls fail too. */
ABEL_API abel_status abel_dynamic_apply(abel_dynamic *dynamic, const abel_update *updates,
                                        size_t count, bool *applied);

/* The graph as it is now, with each node's edges sorted. The weights have the type that they came
 * with if they still fit it. */
ABEL_API abel_status abel_dynamic_snapshot(abel_graph **graph, const abel_dynamic *dynamic);

ABEL_END_DECLS
#endif
