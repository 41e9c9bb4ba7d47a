/* Betweenness centrality: for each node, the shares of the shortest paths between other nodes that
 * pass through it, added up. Edges are directed and count as one hop; duplicates are ignored. So on
 * a symmetric graph each pair counts twice. */
#ifndef ABEL_BETWEENNESS_H
#define ABEL_BETWEENNESS_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_betweenness_algorithm {
  ABEL_BETWEENNESS_AUTO = 0,
  ABEL_BETWEENNESS_LEVELS, /* all threads on one source at a time */
  ABEL_BETWEENNESS_OUTER   /* each thread on its own sources, with its own arrays */
} abel_betweenness_algorithm;

typedef struct abel_betweenness_options {
  abel_betweenness_algorithm algorithm;
  const abel_node *sources; /* of the paths; NULL: every node */
  size_t source_count;
} abel_betweenness_options;

/* Scores are ABEL_F64. It builds the in-edges if it must. */
ABEL_API abel_status abel_betweenness(abel_values *scores, abel_runtime *runtime,
                                      const abel_graph *graph,
                                      const abel_betweenness_options *options);

ABEL_API abel_status abel_betweenness_check(abel_runtime *runtime, const abel_graph *graph,
                                            abel_values scores,
                                            const abel_betweenness_options *options);

ABEL_END_DECLS
#endif
