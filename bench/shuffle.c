/* Writes a graph's edges in random order, as raw pairs of the width that the output's suffix ends
 * in. Usage: bench-shuffle INPUT OUTPUT.pairs32|OUTPUT.pairs64 */
#include "runtime/util.h"

#include <abel/abel.h>

#include <string.h>

static abel_status write_shuffled(abel_runtime *runtime, const abel_csr *csr, const char *path) {
  uint64_t *edges = abel_alloc(runtime, csr->edges, sizeof *edges, ABEL_LOCAL);
  if (!edges) return ABEL_ERROR_MEMORY;
  for (uint64_t node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      uint64_t other = scramble(edge) % (edge + 1);
      edges[edge] = edges[other];
      edges[other] = (uint64_t)csr->neighbours[edge] << 32 | node;
    }
  FILE *file = fopen(path, "wb");
  if (file && path[strlen(path) - 1] == '2') fwrite(edges, sizeof *edges, csr->edges, file);
  for (uint64_t edge = 0; file && path[strlen(path) - 1] != '2' && edge < csr->edges; edge++)
    fwrite((uint64_t[]){(uint32_t)edges[edge], edges[edge] >> 32}, sizeof(uint64_t), 2, file);
  abel_free(edges);
  bool written = file && !ferror(file);
  return file && fclose(file) == 0 && written
             ? ABEL_OK
             : abel_fail(ABEL_ERROR_SYSTEM, "cannot write %s", path);
}

int main(int argc, char **argv) {
  if (argc != 3 || !*argv[2]) return 2;
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  bool failed = abel_runtime_create(&runtime, NULL) ||
                abel_graph_read(&graph, runtime, argv[1], NULL) ||
                write_shuffled(runtime, abel_out_edges(graph), argv[2]);
  if (failed) fprintf(stderr, "%s\n", abel_error());
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return failed;
}
