/* Times reading a graph into memory. Usage: bench-load THREADS INPUT */
#include <abel/abel.h>

#include <inttypes.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  double start = abel_seconds();
  const abel_runtime_options options = {.threads = (unsigned)strtoul(argv[1], NULL, 10)};
  abel_status status = abel_runtime_create(&runtime, &options);
  if (!status) status = abel_graph_read(&graph, runtime, argv[2], NULL);
  if (status)
    fprintf(stderr, "%s\n", abel_error());
  else
    printf("Trial Time: %.6f\nRead %u nodes, %" PRIu64 " edges\n", abel_seconds() - start,
           abel_out_edges(graph)->nodes, abel_out_edges(graph)->edges);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return status != ABEL_OK;
}
