#include "algorithms/common/views.h"

#include <abel/memory.h>
#include <abel/mis.h>

static abel_status prove(const abel_csr *csr, const uint32_t *members, bool *covered) {
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      abel_node other = csr->neighbours[edge];
      if (other != node && members[node] && members[other])
        return abel_fail(ABEL_ERROR_CHECK,
                         "verification failed: the members %u and %u are neighbours", node, other);
      if (members[node]) covered[other] = true;
      covered[node] |= members[other] != 0;
    }
  for (abel_node node = 0; node < csr->nodes; node++)
    if (members[node] > 1 || (!members[node] && !covered[node]))
      return abel_fail(ABEL_ERROR_CHECK,
                       "verification failed: node %u is neither a member nor next to one", node);
  return ABEL_OK;
}

abel_status abel_mis_check(abel_runtime *runtime, const abel_graph *graph, abel_values members) {
  if (abel_require_result(members, ABEL_U32)) return ABEL_ERROR_ARGUMENT;
  bool *covered = abel_alloc(runtime, abel_out_edges(graph)->nodes, sizeof *covered, ABEL_LOCAL);
  abel_status status =
      covered ? prove(abel_out_edges(graph), members.data, covered) : ABEL_ERROR_MEMORY;
  abel_free(covered);
  return status;
}
