#include "algorithms/maxflow/network.h"
#include "graphs/graph.h"
#include "graphs/validate.h"

#include <abel/memory.h>

#include <math.h>

abel_status abel_require_terminals(const abel_graph *graph, abel_node source, abel_node sink) {
  if (abel_require_node(graph, source, "source") || abel_require_node(graph, sink, "sink"))
    return ABEL_ERROR_ARGUMENT;
  return source != sink
             ? ABEL_OK
             : abel_fail(ABEL_ERROR_ARGUMENT, "the source and the sink are the same node");
}

/* No flow or excess can pass what the source gives. */
static abel_status require_capacities(abel_runtime *runtime, const abel_graph *graph,
                                      abel_node source) {
  const abel_csr *csr = abel_out_edges(graph);
  uint64_t edge = abel_find_negative_weight(runtime, csr->weights, csr->edges);
  if (edge < csr->edges)
    return abel_fail_at_edge(graph, edge, "a flow needs capacities of zero or more");
  double supply = 0;
  for (edge = csr->offsets[source]; edge < csr->offsets[source + 1]; edge++) {
    supply += abel_value_f64(csr->weights, edge);
    if (supply >= (abel_type_is_float(csr->weights.type) ? INFINITY : 0x1p53))
      return abel_fail_at_edge(graph, edge,
                               "the source's capacities must sum to a finite number, and for "
                               "integers to less than 2^53");
  }
  return ABEL_OK;
}

abel_status abel_maxflow(abel_flow *flow, abel_runtime *runtime, const abel_graph *graph,
                         abel_node source, abel_node sink, const abel_maxflow_options *options) {
  *flow = (abel_flow){0};
  abel_network network = {0};
  abel_status status = abel_require_terminals(graph, source, sink);
  if (!status) status = require_capacities(runtime, graph, source);
  if (!status) status = abel_result_create(&flow->side, runtime, graph, ABEL_U32);
  if (!status) status = abel_network_create(&network, runtime, graph);
  if (!status)
    status = abel_push_preflow(flow, runtime, &network, source, sink,
                               options ? options : &(abel_maxflow_options){0});
  if (!status) status = abel_network_take_flows(&flow->preflow, &network, runtime, graph);
  abel_network_release(&network);
  return abel_result_settle(&flow->side, status);
}
