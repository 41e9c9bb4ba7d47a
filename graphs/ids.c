#include "graphs/graph.h"
#include "graphs/io/text_output.h"

#include <abel/memory.h>

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { NODES_WITHOUT_EDGES = 1 << 27, NODES_PER_EDGE = 64 };

void abel_ids_release(abel_ids *ids) {
  abel_free(ids->numbers);
  abel_free(ids->names);
  *ids = (abel_ids){0};
}

bool abel_is_believable(uint64_t nodes, uint64_t edges) {
  return nodes <= NODES_WITHOUT_EDGES || (nodes - NODES_WITHOUT_EDGES) / NODES_PER_EDGE <= edges;
}

abel_status abel_require_node_count(uint64_t nodes, uint64_t edges) {
  if (nodes > UINT32_MAX)
    return abel_fail(ABEL_ERROR_INPUT, "%" PRIu64 " nodes are more than the limit of %u", nodes,
                     UINT32_MAX);
  if (!abel_is_believable(nodes, edges))
    return abel_fail(ABEL_ERROR_INPUT,
                     "%" PRIu64 " nodes for %" PRIu64
                     " edges are beyond the limit of 2^27 and %d an edge",
                     nodes, edges, NODES_PER_EDGE);
  return abel_require_memory(nodes, sizeof(uint64_t));
}

const char *abel_graph_node_id(const abel_graph *graph, abel_node node,
                               char buffer[ABEL_VALUE_TEXT_SIZE]) {
  const abel_ids *ids = &graph->ids;
  if (ids->names) return ids->names + ids->numbers[node];
  *abel_format_u64(buffer, id_number(ids, node)) = '\0';
  return buffer;
}

static int compare_id(const abel_ids *ids, abel_node node, const char *name, uint64_t number) {
  if (ids->names) return strcmp(ids->names + ids->numbers[node], name);
  return (id_number(ids, node) > number) - (id_number(ids, node) < number);
}

abel_node abel_ids_find(const abel_ids *ids, uint32_t nodes, uint64_t number, const char *name) {
  if (!ids->numbers)
    return number - ids->first < nodes ? (abel_node)(number - ids->first) : ABEL_NO_NODE;
  for (abel_node low = 0, high = nodes; low < high;) {
    abel_node middle = low + (high - low) / 2;
    int order = compare_id(ids, middle, name, number);
    if (order == 0) return middle;
    if (order < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return ABEL_NO_NODE;
}

abel_status abel_graph_find_node(abel_node *node, const abel_graph *graph, const char *id) {
  char *end;
  errno = 0;
  uint64_t number = strtoull(id, &end, 10);
  bool possible = graph->ids.names || (*id >= '0' && *id <= '9' && !*end && !errno);
  abel_node found =
      possible ? abel_ids_find(&graph->ids, graph->out->csr.nodes, number, id) : ABEL_NO_NODE;
  if (found == ABEL_NO_NODE) return abel_fail(ABEL_ERROR_ARGUMENT, "the graph has no node %s", id);
  *node = found;
  return ABEL_OK;
}
