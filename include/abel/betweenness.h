/* Betweenness centrality: for each node, the shares of the shortest paths between other nodes that
 * pass through it, added up. Edges are directed and count as one hop, unless they are weighted;
 * parallel edges count once. So on a symmetric graph each pair counts twice. */
#ifndef ABEL_BETWEENNESS_H
#define ABEL_BETWEENNESS_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_betweenness_algorithm {
  ABEL_BETWEENNESS_AUTO = 0,
  ABEL_BETWEENNESS_LEVELS, /* all threads on one source at a time */
  ABEL_BETWEENNESS_OUTER   /* each thread on its own sources, with its own arrays */
} abel_betweenness_algorithm;

typedef struct abel_betweenness_options { /* NOLINT(clang-analyzer-optin.performance.Padding) */
  abel_betweenness_algorithm algorithm;
  const abel_node *sources; /* of the paths; NULL: every node */
  size_t source_count;
  bool weighted; /* by finite weights above zero, of parallel edges the lightest; on one source a
                    thread */
  /* Only this many of the sources, drawn by the seed, with the scores scaled up to stand for all.
   */
  size_t samples;
  uint64_t seed;
} abel_betweenness_options;

/* Scores are ABEL_F64. It builds the in-edges if it must. */
ABEL_API abel_status abel_betweenness(abel_values *scores, abel_runtime *runtime,
                                      const abel_graph *graph,
                                      const abel_betweenness_options *options);

/* It does the whole work again, in a plain way. */
ABEL_API abel_status abel_betweenness_check(abel_runtime *runtime, const abel_graph *graph,
                                            abel_values scores,
                                            const abel_betweenness_options *options);

/* A partial check, for a fraction of the work, that never rejects right scores. For one source in
 * 32, the algorithm must agree with the plain way. Each score must be at least what those give, and
 * at most what the others could add, which is nothing where no shortest path can pass.
 *
 * By hops, the scores' total must also match the distances: exactly if the diameter is small, and
 * otherwise, in a symmetric graph, within bounds from the sampled sources. Errors that keep within
 * all these bounds pass; by weight the bounds are wide. */
ABEL_API abel_status abel_betweenness_spot_check(abel_runtime *runtime, const abel_graph *graph,
                                                 abel_values scores,
                                                 const abel_betweenness_options *options);

ABEL_END_DECLS
#endif
