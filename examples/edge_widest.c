/* Widest paths from node 0 of a .gr file: those whose lightest edge is heaviest. A message carries
 * the parent too. Build it with: cc -O2 edge_widest.c $(pkg-config --cflags --libs abel) */
#include <abel/abel.h>

#include <inttypes.h>
#include <stdlib.h>

typedef struct path {
  uint32_t width; /* 0: there is none */
  abel_node parent;
} path;

static path extend(path so_far, uint32_t weight, abel_hop hop) {
  return (path){weight < so_far.width ? weight : so_far.width, hop.from};
}

static bool keep_wider(path *best, path offer) {
  bool wider = offer.width > best->width;
  if (wider) *best = offer;
  return wider;
}

static uint64_t widest_first(path offer) { return UINT32_MAX - offer.width; }

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(widest_paths, path, path, uint32_t, .along_at = extend,
                                   .receive = keep_wider, .priority = widest_first,
                                   .drop = ABEL_DROP_WORSE_OR_EQUAL)

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "edge_widest: %s\n", abel_error());
  exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
  if (argc != 2) check(abel_fail(ABEL_ERROR_ARGUMENT, "usage: edge_widest GRAPH.gr"));
  abel_runtime *runtime;
  abel_graph *graph;
  abel_node source;
  check(abel_runtime_create(&runtime, NULL));
  check(abel_graph_read(&graph, runtime, argv[1], NULL));
  /* A search is faster if it can also pull, along in-edges. */
  if (abel_graph_is_symmetric(runtime, graph)) abel_graph_assume_symmetric(graph);
  check(abel_graph_find_node(&source, graph, "0"));
  uint32_t nodes = abel_out_edges(graph)->nodes;
  path *paths = abel_alloc(runtime, nodes, sizeof *paths, ABEL_INTERLEAVED);
  if (!paths) check(ABEL_ERROR_MEMORY);

  for (int trial = 0; trial < 3; trial++) {
    double start = abel_seconds();
    abel_fill(runtime, paths, 0, nodes * sizeof *paths);
    paths[source] = (path){UINT32_MAX, source};
    check(abel_edges_async(runtime, graph, widest_paths(paths, NULL), abel_node_list(&source, 1),
                           NULL));
    printf("Trial Time: %f\n", abel_seconds() - start);
  }

  uint64_t sum = 0;
  for (abel_node node = 0; node < nodes; node++) sum += node == source ? 0 : paths[node].width;
  printf("Sum of widths is %" PRIu64 "\n", sum);
  abel_free(paths);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
