/* Prints what a benchmark must know of a graph: its size, symmetry and mean weight, and sources
 * drawn with a fixed seed from its largest strong component. Usage: bench-survey GRAPH */
#include "bench/program.h"
#include "runtime/util.h"

#include <inttypes.h>

enum { SOURCES = 16 };

static abel_node commonest(const abel_node *labels, uint32_t nodes) {
  uint32_t *sizes = require_memory(calloc(nodes, sizeof *sizes));
  abel_node largest = 0;
  for (abel_node node = 0; node < nodes; node++)
    if (++sizes[labels[node]] > sizes[largest]) largest = labels[node];
  free(sizes);
  return largest;
}

int main(int argc, char **argv) {
  if (argc != 2) usage("GRAPH");
  abel_runtime *runtime;
  abel_graph *graph;
  abel_values components;
  require(abel_runtime_create(&runtime, NULL));
  require(abel_graph_read(&graph, runtime, argv[1], NULL));
  const abel_csr csr = *abel_out_edges(graph);
  if (csr.nodes == 0 || csr.edges == 0) usage("a GRAPH that has edges");
  double weight = 0;
  for (uint64_t edge = 0; edge < csr.edges; edge++)
    weight += (double)abel_value_u64(csr.weights, edge);
  printf("Nodes: %u\nEdges: %" PRIu64 "\nSymmetric: %d\nMean weight: %f\n", csr.nodes, csr.edges,
         abel_graph_is_symmetric(runtime, graph), weight / (double)csr.edges);

  require(abel_scc(&components, runtime, graph));
  const abel_node *labels = components.data;
  const abel_node largest = commonest(labels, csr.nodes);
  for (uint64_t draw = 0, found = 0; found < SOURCES; draw++) {
    const abel_node node = (abel_node)(scramble(draw) % csr.nodes);
    if (labels[node] != largest) continue;
    printf("Source: %u\n", node);
    found++;
  }
  abel_free(components.data);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return 0;
}
