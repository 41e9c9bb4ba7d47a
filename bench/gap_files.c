/* Writes a graph in the layout that GAP and Wasp read, .sg or .wsg with uint32 weights, or in
 * GPOP's, .gpop.
 * Usage: bench-gap_files INPUT OUTPUT */
#include <abel/abel.h>

#include <string.h>

static void write_edges(FILE *file, const abel_csr *csr, bool weighted) {
  fwrite(csr->offsets, sizeof *csr->offsets, (size_t)csr->nodes + 1, file);
  for (uint64_t edge = 0; edge < csr->edges; edge++) {
    const uint32_t record[] = {csr->neighbours[edge], (uint32_t)abel_value_u64(csr->weights, edge)};
    fwrite_unlocked(record, sizeof *record, weighted ? 2 : 1, file);
  }
}

static void write_gap(FILE *file, const abel_csr *out, const abel_csr *in, bool weighted) {
  const bool directed = in != out;
  const uint64_t sizes[] = {out->edges, out->nodes};
  fwrite(&directed, sizeof directed, 1, file);
  fwrite(sizes, sizeof sizes, 1, file);
  write_edges(file, out, weighted);
  if (directed) write_edges(file, in, weighted);
}

static void write_gpop(FILE *file, const abel_csr *out) {
  const uint32_t sizes[] = {out->nodes, (uint32_t)out->edges};
  fwrite(sizes, sizeof sizes, 1, file);
  for (abel_node node = 0; node < out->nodes; node++)
    fwrite_unlocked(&(uint32_t){(uint32_t)out->offsets[node]}, sizeof(uint32_t), 1, file);
  fwrite(out->neighbours, sizeof *out->neighbours, out->edges, file);
}

static bool write_graph(const abel_csr *out, const abel_csr *in, const char *path) {
  FILE *file = fopen(path, "wb");
  if (!file) return false;
  const char *suffix = strrchr(path, '.');
  if (suffix && strcmp(suffix, ".gpop") == 0)
    write_gpop(file, out);
  else
    write_gap(file, out, in, suffix && strcmp(suffix, ".wsg") == 0);
  bool written = !ferror(file);
  return fclose(file) == 0 && written;
}

int main(int argc, char **argv) {
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  const abel_csr *in = NULL;
  abel_status status = argc == 3 ? abel_runtime_create(&runtime, NULL)
                                 : abel_fail(ABEL_ERROR_ARGUMENT, "give an input and an output");
  if (!status) status = abel_graph_read(&graph, runtime, argv[1], NULL);
  if (!status) status = abel_in_edges(&in, runtime, graph);
  if (!status && !write_graph(abel_out_edges(graph), in, argv[2]))
    status = abel_fail(ABEL_ERROR_SYSTEM, "cannot write %s", argv[2]);
  if (status) fprintf(stderr, "%s\n", abel_error());
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return status != ABEL_OK;
}
