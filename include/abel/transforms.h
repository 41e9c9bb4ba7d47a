/* Changes to a whole graph. Nodes keep their ids, and a failure leaves the graph as it was. */
#ifndef ABEL_TRANSFORMS_H
#define ABEL_TRANSFORMS_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

/* Reverses every edge. The former edges stay at hand as the in-edges. */
ABEL_API abel_status abel_graph_transpose(abel_runtime *runtime, abel_graph *graph);

/* Adds each reverse edge that is missing, so that the graph is symmetric. A reverse edge has the
 * same weight: an edge back with another weight is another edge. */
ABEL_API abel_status abel_graph_symmetrize(abel_runtime *runtime, abel_graph *graph);

/* Sorts each node's edges by destination, drops loops, and keeps the lightest of parallel edges. */
ABEL_API abel_status abel_graph_simplify(abel_runtime *runtime, abel_graph *graph);

ABEL_END_DECLS
#endif
