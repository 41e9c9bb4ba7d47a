/* The checker: the serial method of Batagelj and Zaveršnik (2003), which keeps the nodes sorted by
 * degree. */
#include "algorithms/common/views.h"

#include <abel/kcore.h>
#include <abel/memory.h>

static void decompose(const abel_csr *csr, uint32_t *degrees, abel_node *order, uint32_t *places,
                      uint32_t *starts) {
  for (abel_node node = 0; node < csr->nodes; node++)
    starts[degrees[node] = (uint32_t)abel_degree(csr, node)]++;
  for (uint32_t degree = 1; degree < csr->nodes; degree++) starts[degree] += starts[degree - 1];
  for (abel_node node = 0; node < csr->nodes; node++)
    order[places[node] = --starts[degrees[node]]] = node;
  for (uint32_t done = 0; done < csr->nodes; done++)
    for (uint64_t edge = csr->offsets[order[done]]; edge < csr->offsets[order[done] + 1]; edge++) {
      abel_node other = csr->neighbours[edge];
      if (degrees[other] <= degrees[order[done]]) continue;
      uint32_t front = starts[degrees[other]--]++;
      abel_node displaced = order[front];
      order[places[displaced] = places[other]] = displaced;
      order[places[other] = front] = other;
    }
}

abel_status abel_kcore_check(abel_runtime *runtime, const abel_graph *graph, abel_values cores,
                             const abel_kcore_options *options) {
  if (abel_require_result(cores, ABEL_U32)) return ABEL_ERROR_ARGUMENT;
  size_t nodes = abel_out_edges(graph)->nodes;
  uint32_t only = options ? options->only : 0;
  abel_graph *plain = NULL;
  uint32_t *arrays = abel_alloc(runtime, nodes, 4 * sizeof *arrays, ABEL_LOCAL);
  abel_status status = arrays ? abel_plain_copy(&plain, runtime, graph, true) : ABEL_ERROR_MEMORY;
  if (!status)
    decompose(abel_out_edges(plain), arrays, arrays + nodes, arrays + 2 * nodes,
              arrays + 3 * nodes);
  for (abel_node node = 0; node < nodes && !status; node++)
    if (abel_value_u64(cores, node) != (!only ? arrays[node] : arrays[node] >= only ? only : 0))
      status = abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has the core number %u",
                         node, arrays[node]);
  abel_graph_destroy(plain);
  abel_free(arrays);
  return status;
}
