/* Copies a graph. If it has no weights it gets them, from 1 to 255, by a hash of each edge's ends
 * that is the same in both directions. Usage: bench-weigh INPUT OUTPUT */
#include "bench/program.h"
#include "runtime/util.h"

static uint32_t weight_between(uint64_t one, uint64_t other) {
  return 1 + (uint32_t)(scramble(one < other ? one << 32 | other : other << 32 | one) % 255);
}

int main(int argc, char **argv) {
  if (argc != 3) usage("INPUT OUTPUT");
  abel_runtime *runtime;
  abel_graph *graph;
  abel_graph *weighted;
  require(abel_runtime_create(&runtime, NULL));
  require(abel_graph_read(&graph, runtime, argv[1], NULL));
  abel_csr csr = *abel_out_edges(graph);
  uint32_t *weights = NULL;
  if (csr.weights.type == ABEL_NONE) {
    weights = require_memory(abel_alloc(runtime, csr.edges, sizeof *weights, ABEL_LOCAL));
    for (abel_node node = 0; node < csr.nodes; node++)
      for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
        weights[edge] = weight_between(node, csr.neighbours[edge]);
    csr.weights = (abel_values){ABEL_U32, weights};
  }
  require(abel_graph_borrow(&weighted, runtime, &csr));
  require(abel_graph_write(runtime, weighted, argv[2], NULL));
  abel_graph_destroy(weighted);
  abel_free(weights);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return 0;
}
