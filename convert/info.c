#include "convert/info.h"

#include "graphs/graph.h"
#include "graphs/summary.h"
#include "runtime/util.h"

#include <abel/graph_io.h>

#include <inttypes.h>
#include <stdio.h>

static void print_ids(const abel_graph *graph) {
  uint32_t nodes = abel_out_edges(graph)->nodes;
  char first[ABEL_VALUE_TEXT_SIZE];
  char last[ABEL_VALUE_TEXT_SIZE];
  if (nodes == 0) return;
  printf("Ids: %s%s to %s%s\n", graph->ids.names ? "names, " : "",
         abel_graph_node_id(graph, 0, first), abel_graph_node_id(graph, nodes - 1, last),
         graph->ids.numbers && !graph->ids.names ? ", with gaps" : "");
}

static void print_weights(abel_values weights, const abel_summary *summary) {
  char least[ABEL_VALUE_TEXT_SIZE];
  char most[ABEL_VALUE_TEXT_SIZE];
  printf("Weights: %s", weights.type ? abel_type_name(weights.type) : "none");
  if (summary->lightest_edge != UINT64_MAX)
    printf(", %s to %s", abel_value_text(weights, summary->lightest_edge, least),
           abel_value_text(weights, summary->heaviest_edge, most));
  if (summary->nan_weights) printf(", and %" PRIu64 " NaN", summary->nan_weights);
  putchar('\n');
}

static void print_histogram(const abel_summary *summary) {
  static const char bar[] = "########################################";
  uint64_t tallest = 1;
  for (size_t i = 0; i < ABEL_DEGREE_CLASSES; i++)
    tallest = max_u64(tallest, summary->nodes_by_degree[i]);
  printf("Largest out-degree: %" PRIu64 "\nNodes by out-degree:\n", summary->largest_degree);
  for (unsigned width = 0; width <= bit_width(summary->largest_degree); width++) {
    uint64_t nodes = summary->nodes_by_degree[width];
    uint64_t least = width ? UINT64_C(1) << (width - 1) : 0;
    char degrees[2 * ABEL_VALUE_TEXT_SIZE];
    int length = snprintf(degrees, sizeof degrees, "%" PRIu64, least);
    if (least > 1)
      snprintf(degrees + length, sizeof degrees - (size_t)length, "-%" PRIu64, 2 * least - 1);
    printf("%18s %10" PRIu64 " %.*s\n", degrees, nodes,
           (int)divide_up(nodes * (sizeof bar - 1), tallest), bar);
  }
}

abel_status convert_print_info(abel_runtime *runtime, const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  abel_summary summary;
  abel_status status = abel_summarize(&summary, runtime, csr);
  if (status) return status;
  abel_store shape = {.csr = *csr};
  shape.csr.weights.type = ABEL_NONE;
  const char *symmetric = abel_graph_is_symmetric(runtime, graph) ? "yes"
                          : abel_graph_is_symmetric(runtime, &(abel_graph){.out = &shape})
                              ? "only without weights"
                              : "no";
  printf("Format: %s\nNodes: %u\nEdges: %" PRIu64 "\n", abel_graph_format(graph), csr->nodes,
         csr->edges);
  print_ids(graph);
  print_weights(csr->weights, &summary);
  printf("Symmetric: %s\nLoops: %" PRIu64 "\nDuplicates: %" PRIu64 "\n", symmetric, summary.loops,
         summary.duplicates);
  print_histogram(&summary);
  return ABEL_OK;
}
