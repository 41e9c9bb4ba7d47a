#ifndef ABEL_LONESTAR_BETWEENNESS_SOURCE_H
#define ABEL_LONESTAR_BETWEENNESS_SOURCE_H

#include <abel/betweenness.h>

/* Adds what the paths from one source give each node. The graph has no duplicate edge, and its
 * in-edges are at hand. Within a loop it runs on that thread alone. */
abel_status abel_add_dependencies(double *scores, abel_runtime *runtime, const abel_graph *graph,
                                  abel_node source);

abel_status abel_require_sources(const abel_graph *graph, const abel_betweenness_options *options);

#endif
