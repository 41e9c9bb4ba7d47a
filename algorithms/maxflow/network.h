/* The residual network: one arc each way between any two nodes that have an edge, in sorted lists.
 * An arc's flow is minus that of its reverse. */
#ifndef ABEL_ALGORITHMS_MAXFLOW_NETWORK_H
#define ABEL_ALGORITHMS_MAXFLOW_NETWORK_H

#include "algorithms/common/views.h"

#include <abel/maxflow.h>

typedef struct abel_network {
  abel_view view;
  abel_csr arcs;
  abel_values capacities[2]; /* by arc: its own, and its reverse's */
  double *sums;              /* behind those, unless the graph's weights serve as they are */
  double *flows;
} abel_network;

/* Release it after a failure too. */
abel_status abel_network_create(abel_network *network, abel_runtime *runtime,
                                const abel_graph *graph);
void abel_network_release(abel_network *network);

/* Shares the arcs' flows out among the graph's edges. */
abel_status abel_network_take_flows(double **by_edge, abel_network *network, abel_runtime *runtime,
                                    const abel_graph *graph);

ABEL_INLINE uint64_t arc_between(const abel_csr *arcs, abel_node from, abel_node to) {
  const abel_node *at = arcs->neighbours + arcs->offsets[from];
  for (uint64_t left = abel_degree(arcs, from); left > 1; left -= left / 2)
    at += at[left / 2] <= to ? left / 2 : 0;
  return (uint64_t)(at - arcs->neighbours);
}

ABEL_INLINE double capacity_of(const abel_network *network, uint64_t arc) {
  return abel_value_f64(network->capacities[0], arc);
}
ABEL_INLINE double room_on(const abel_network *network, uint64_t arc) {
  return capacity_of(network, arc) - network->flows[arc];
}
ABEL_INLINE double room_against(const abel_network *network, uint64_t arc) {
  return abel_value_f64(network->capacities[1], arc) + network->flows[arc];
}

abel_status abel_require_terminals(const abel_graph *graph, abel_node source, abel_node sink);

/* Sets `side` and `value`. */
abel_status abel_push_preflow(abel_flow *flow, abel_runtime *runtime, const abel_network *network,
                              abel_node source, abel_node sink,
                              const abel_maxflow_options *options);

#endif
