/* The checker: a preflow that brings the sink as much as some cut can carry proves both the best
 * there is. */
#include "algorithms/maxflow/network.h"

#include <abel/memory.h>

#include <math.h>

static abel_status prove(const abel_csr *csr, abel_node source, abel_node sink,
                         const abel_flow *flow, double *balances) {
  const uint32_t *side = flow->side.data;
  double cut = 0;
  double supply = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      double capacity = abel_value_f64(csr->weights, edge);
      double carried = flow->preflow[edge];
      if (!(carried >= 0 && carried <= capacity))
        return abel_fail(ABEL_ERROR_CHECK,
                         "verification failed: the edge %u -> %u carries %g of %g", node,
                         csr->neighbours[edge], carried, capacity);
      if (node == source) supply += carried;
      if (side[node] && !side[csr->neighbours[edge]]) cut += capacity;
      if (carried == 0) continue;
      balances[node] -= carried;
      balances[csr->neighbours[edge]] += carried;
    }
  double share = abel_type_is_float(csr->weights.type) ? 1e-9 : 0;
  for (abel_node node = 0; node < csr->nodes; node++) {
    if (side[node] > 1)
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u is on neither side", node);
    if (node != source && balances[node] < -share * supply)
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u passes on more than it gets",
                       node);
  }
  if (side[source] && !side[sink] && isfinite(cut) && fabs(cut - flow->value) <= share * cut &&
      fabs(balances[sink] - flow->value) <= share * cut)
    return ABEL_OK;
  return abel_fail(ABEL_ERROR_CHECK,
                   "verification failed: the flow is given as %.15g, the sink gets %.15g, and the "
                   "cut holds %.15g",
                   flow->value, balances[sink], cut);
}

abel_status abel_maxflow_check(abel_runtime *runtime, const abel_graph *graph, abel_node source,
                               abel_node sink, const abel_flow *flow) {
  if (abel_require_terminals(graph, source, sink) || abel_require_result(flow->side, ABEL_U32) ||
      abel_require_result((abel_values){ABEL_F64, flow->preflow}, ABEL_F64))
    return ABEL_ERROR_ARGUMENT;
  double *balances =
      abel_alloc(runtime, abel_out_edges(graph)->nodes, sizeof *balances, ABEL_LOCAL);
  abel_status status =
      balances ? prove(abel_out_edges(graph), source, sink, flow, balances) : ABEL_ERROR_MEMORY;
  abel_free(balances);
  return status;
}
