#ifndef ABEL_LONESTAR_BETWEENNESS_SOURCE_H
#define ABEL_LONESTAR_BETWEENNESS_SOURCE_H

#include <abel/betweenness.h>

#define SOURCES_TASK "searching from each source"

enum { MOST_OUTER_NODES = 1 << 26 /* of all threads together */ };

/* Adds what the paths from one source give each node. The graph has no duplicate edge, and its
 * in-edges are at hand. Within a loop it runs on that thread alone. */
abel_status abel_add_dependencies(double *scores, abel_runtime *runtime, const abel_graph *graph,
                                  abel_node source);

/* The same by weight, for all of the options' sources. */
abel_status abel_add_weighted_dependencies(double *scores, abel_runtime *runtime,
                                           const abel_graph *graph,
                                           const abel_betweenness_options *options);

/* The sources that the options come to. */
typedef struct chosen_sources {
  abel_betweenness_options options; /* without samples */
  abel_node *drawn;                 /* for the caller to free, after a failure too */
  double scale;                     /* of the scores */
} chosen_sources;

abel_status abel_choose_sources(chosen_sources *chosen, abel_runtime *runtime,
                                const abel_graph *graph, const abel_betweenness_options *given);

#endif
