/* Communities, by label propagation and by modularity. */
#ifndef ABEL_COMMUNITIES_H
#define ABEL_COMMUNITIES_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

/* Label propagation as Graphalytics defines it. Each node starts as its own label, an ABEL_U32. In
 * an iteration all take the commonest label of their in- and out-neighbours, and of several the
 * lowest. Loops and duplicates are ignored. */
ABEL_API abel_status abel_cdlp(abel_values *labels, abel_runtime *runtime, const abel_graph *graph,
                               uint32_t iterations);

ABEL_API abel_status abel_cdlp_check(abel_runtime *runtime, const abel_graph *graph,
                                     abel_values labels, uint32_t iterations);

typedef struct abel_leiden_options {
  double resolution; /* higher gives smaller communities; 0: 1 */
  /* The same result for the same seed, at any thread count. Nodes are then moved by one thread. */
  bool repeatable;
  uint64_t seed;
  /* Each pass starts from the one before, and gains less. 0: one for a large graph, more for a
   * small. */
  uint32_t passes;
} abel_leiden_options;

typedef struct abel_communities {
  abel_values labels; /* ABEL_U32: the lowest node of each node's community. Use abel_free. */
  uint32_t count;
  double modularity;
  uint32_t levels; /* of all passes together */
  uint32_t sweeps;
} abel_communities;

/* Connected communities of high modularity. In a symmetric graph an edge and its reverse are one
 * undirected edge; in any other, each edge is one. Parallel edges add up, and a loop counts twice
 * in its node's degree. A weight must be finite, and zero or more. */
ABEL_API abel_status abel_leiden(abel_communities *communities, abel_runtime *runtime,
                                 const abel_graph *graph, const abel_leiden_options *options);

/* A partial check: it tests the labels, the count, the modularity, and that each community is
 * connected, but not how high that modularity is. */
ABEL_API abel_status abel_leiden_check(abel_runtime *runtime, const abel_graph *graph,
                                       const abel_communities *communities,
                                       const abel_leiden_options *options);

ABEL_END_DECLS
#endif
