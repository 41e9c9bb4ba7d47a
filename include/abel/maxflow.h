/* The maximum flow and a minimum cut. Weights are capacities, not negative, and finite at the
 * source; those of parallel edges add up. Integers are exact, as long as the source's capacities
 * sum to less than 2^53. With floats, a node's balance is only as exact as that sum. */
#ifndef ABEL_MAXFLOW_H
#define ABEL_MAXFLOW_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef struct abel_maxflow_options {
  bool deterministic;
  bool highest_first;     /* rather than first in, first out */
  uint64_t relabel_every; /* discharges between global relabellings; 0: by the graph's size */
} abel_maxflow_options;

/* Release both arrays with abel_free. */
typedef struct abel_flow {
  double value;
  /* ABEL_U32 by node: 1 on the source's side of the cut, which is those that cannot reach the sink
   * by edges with room left. */
  abel_values side;
  /* By edge: a preflow of that value. Nodes on the source's side may take in more than they pass
   * on. */
  double *preflow;
} abel_flow;

ABEL_API abel_status abel_maxflow(abel_flow *flow, abel_runtime *runtime, const abel_graph *graph,
                                  abel_node source, abel_node sink,
                                  const abel_maxflow_options *options);

/* Proves the flow maximal and the cut minimal. Any minimum cut passes. */
ABEL_API abel_status abel_maxflow_check(abel_runtime *runtime, const abel_graph *graph,
                                        abel_node source, abel_node sink, const abel_flow *flow);

ABEL_END_DECLS
#endif
