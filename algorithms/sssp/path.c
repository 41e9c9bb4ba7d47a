/* Finds a path from the distances, so that the search itself need not keep parents: a breadth-first
 * walk over the edges that give their end's distance exactly. Cycles of zero weight cannot trap it.
 */
#include "algorithms/common/distance_check.h"
#include "algorithms/common/length.h"
#include "graphs/graph.h"

#include <abel/arrays.h>
#include <abel/memory.h>
#include <abel/sssp.h>

static void find_parents(abel_node *parents, abel_node *queue, const abel_csr *csr,
                         abel_node source, abel_node target, abel_values distances) {
  uint64_t farthest = length_at(distances, target);
  size_t tail = 0;
  queue[tail++] = parents[source] = source;
  for (size_t head = 0; head < tail && parents[target] == ABEL_NO_NODE; head++) {
    abel_node node = queue[head];
    uint64_t from = length_at(distances, node);
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      abel_node next = csr->neighbours[edge];
      uint64_t length = extend_length(from, csr->weights, edge);
      if (length > farthest || length != length_at(distances, next) ||
          parents[next] != ABEL_NO_NODE)
        continue;
      parents[next] = node;
      queue[tail++] = next;
    }
  }
}

static abel_status trace_back(abel_node **path, size_t *length, abel_runtime *runtime,
                              const abel_node *parents, abel_node target) {
  if (parents[target] == ABEL_NO_NODE)
    return abel_fail(ABEL_ERROR_CHECK, "no path has the length that the distances give");
  size_t count = 1;
  for (abel_node node = target; parents[node] != node; node = parents[node]) count++;
  *path = abel_alloc(runtime, count, sizeof **path, ABEL_LOCAL);
  if (!*path) return ABEL_ERROR_MEMORY;
  *length = count;
  for (abel_node node = target; count > 0; node = parents[node]) (*path)[--count] = node;
  return ABEL_OK;
}

abel_status abel_sssp_path(abel_node **path, size_t *length, abel_runtime *runtime,
                           const abel_graph *graph, abel_node source, abel_node target,
                           abel_values distances) {
  const abel_csr *csr = abel_out_edges(graph);
  *path = NULL;
  *length = 0;
  abel_status status = abel_require_node(graph, source, "source");
  if (!status) status = abel_require_node(graph, target, "target");
  if (!status) status = abel_require_distance_type(distances, csr->weights.type);
  if (status || abel_value_is_infinite(distances, target)) return status;

  abel_node *parents = abel_alloc(runtime, csr->nodes, 2 * sizeof *parents, ABEL_LOCAL);
  if (!parents) return ABEL_ERROR_MEMORY;
  abel_fill(runtime, parents, 0xff, csr->nodes * sizeof *parents);
  find_parents(parents, parents + csr->nodes, csr, source, target, distances);
  status = trace_back(path, length, runtime, parents, target);
  abel_free(parents);
  return status;
}
