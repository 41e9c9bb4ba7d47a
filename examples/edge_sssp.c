/* Shortest paths from node 0 of a .gr file, as an edge operator.
 * Build it with: cc -O2 edge_sssp.c $(pkg-config --cflags --libs abel) */
#include <abel/abel.h>

#include <inttypes.h>
#include <stdlib.h>

#define UNREACHED UINT32_MAX
#define TOO_FAR (UINT32_MAX - 1)

static uint32_t add_weight(uint32_t distance, uint32_t weight) {
  return distance + (weight < TOO_FAR - distance ? weight : TOO_FAR - distance);
}

static bool keep_shorter(uint32_t *distance, uint32_t offer) {
  bool shorter = offer < *distance;
  if (shorter) *distance = offer;
  return shorter;
}

static uint64_t nearest_first(uint32_t distance) { return distance; }

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(shortest_paths, uint32_t, uint32_t, uint32_t,
                                   .along = add_weight, .receive = keep_shorter,
                                   .priority = nearest_first, .drop = ABEL_DROP_WORSE_OR_EQUAL)

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "edge_sssp: %s\n", abel_error());
  exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
  if (argc != 2) check(abel_fail(ABEL_ERROR_ARGUMENT, "usage: edge_sssp GRAPH.gr"));
  abel_runtime *runtime;
  abel_graph *graph;
  abel_node source;
  check(abel_runtime_create(&runtime, NULL));
  check(abel_graph_read(&graph, runtime, argv[1], NULL));
  /* A search is faster if it can also pull, along in-edges. */
  if (abel_graph_is_symmetric(runtime, graph)) abel_graph_assume_symmetric(graph);
  check(abel_graph_find_node(&source, graph, "0"));
  uint32_t nodes = abel_out_edges(graph)->nodes;
  uint32_t *distances = abel_alloc(runtime, nodes, sizeof *distances, ABEL_INTERLEAVED);
  if (!distances) check(ABEL_ERROR_MEMORY);

  for (int trial = 0; trial < 3; trial++) {
    double start = abel_seconds();
    abel_fill(runtime, distances, 0xff, nodes * sizeof *distances);
    distances[source] = 0;
    check(abel_edges_async(runtime, graph, shortest_paths(distances, NULL),
                           abel_node_list(&source, 1), NULL));
    printf("Trial Time: %f\n", abel_seconds() - start);
  }

  uint64_t sum = 0;
  for (abel_node node = 0; node < nodes; node++) {
    if (distances[node] == TOO_FAR)
      check(abel_fail(ABEL_ERROR_INPUT, "a distance does not fit in 32 bits"));
    if (distances[node] != UNREACHED) sum += distances[node];
  }
  printf("Sum of visited distances is %" PRIu64 "\n", sum);
  abel_free(distances);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
