#include "graphs/graph.h"
#include "graphs/text_output.h"

#include <errno.h>
#include <stdlib.h>

const char *abel_graph_node_id(const abel_graph *graph, abel_node node,
                               char buffer[ABEL_VALUE_TEXT_SIZE]) {
  *abel_format_u64(buffer, graph->ids.first + node) = '\0';
  return buffer;
}

abel_status abel_graph_find_node(abel_node *node, const abel_graph *graph, const char *id) {
  char *end;
  errno = 0;
  uint64_t number = strtoull(id, &end, 10);
  if (*id < '0' || *id > '9' || *end || errno || number - graph->ids.first >= graph->out->csr.nodes)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the graph has no node %s", id);
  *node = (abel_node)(number - graph->ids.first);
  return ABEL_OK;
}
