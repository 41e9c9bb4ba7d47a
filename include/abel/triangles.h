/* Triangles of the simple undirected graph: directions, loops and duplicates are ignored. */
#ifndef ABEL_TRIANGLES_H
#define ABEL_TRIANGLES_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

/* `by_node` may be NULL, which is faster, or gets how many each node is in, as ABEL_U64. */
ABEL_API abel_status abel_triangles(uint64_t *count, abel_values *by_node, abel_runtime *runtime,
                                    const abel_graph *graph);

ABEL_API abel_status abel_triangles_check(abel_runtime *runtime, const abel_graph *graph,
                                          uint64_t count, const abel_values *by_node);

ABEL_END_DECLS
#endif
