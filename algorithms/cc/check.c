/* The checker: a textbook union-find over every edge, on one thread. */
#include "algorithms/common/views.h"

#include <abel/components.h>
#include <abel/memory.h>

static abel_node lowest_of(abel_node *lower, abel_node node) {
  while (lower[node] != node) node = lower[node] = lower[lower[node]];
  return node;
}

abel_status abel_components_check(abel_runtime *runtime, const abel_graph *graph,
                                  abel_values labels) {
  const abel_csr *csr = abel_out_edges(graph);
  if (abel_require_result(labels, ABEL_U32)) return ABEL_ERROR_ARGUMENT;
  abel_node *lower = abel_alloc(runtime, csr->nodes, sizeof *lower, ABEL_LOCAL);
  if (!lower) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < csr->nodes; node++) lower[node] = node;
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      abel_node a = lowest_of(lower, node);
      abel_node b = lowest_of(lower, csr->neighbours[edge]);
      if (a != b) lower[a > b ? a : b] = a > b ? b : a;
    }
  abel_status status = ABEL_OK;
  for (abel_node node = 0; node < csr->nodes && !status; node++)
    if (abel_value_u64(labels, node) != lowest_of(lower, node))
      status = abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has the label %u, not %u",
                         node, (abel_node)abel_value_u64(labels, node), lowest_of(lower, node));
  abel_free(lower);
  return status;
}
