/* Twenty synchronous iterations of rank = 0.15 + 0.85 * incoming, on floats, as an edge operator.
 * Build it with: cc -O2 edge_pagerank.c $(pkg-config --cflags --libs abel) */
#include <abel/abel.h>

#include <stdlib.h>

enum { ITERATIONS = 20 };

/* All nodes send before any receives, so a rank can start over as soon as it is shared out. */
static float share_rank(float *rank, abel_site site) {
  float share = 0.85F * *rank / (float)(site.degree ? site.degree : 1);
  *rank = 0.15F;
  return share;
}

static bool add_share(float *rank, float share) {
  *rank += share;
  return true;
}

ABEL_DEFINE_EDGE_OPERATOR(pagerank, float, float, .send_at = share_rank, .receive = add_share)

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "edge_pagerank: %s\n", abel_error());
  exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
  if (argc != 2) check(abel_fail(ABEL_ERROR_ARGUMENT, "usage: edge_pagerank GRAPH.gr"));
  abel_runtime *runtime;
  abel_graph *graph;
  check(abel_runtime_create(&runtime, NULL));
  check(abel_graph_read(&graph, runtime, argv[1], NULL));
  uint32_t nodes = abel_out_edges(graph)->nodes;
  float *ranks = abel_alloc(runtime, nodes, sizeof *ranks, ABEL_INTERLEAVED);
  if (!ranks) check(ABEL_ERROR_MEMORY);

  /* The first trial also builds the bins, which stay with the graph. */
  for (int trial = 0; trial < 3; trial++) {
    double start = abel_seconds();
    for (abel_node node = 0; node < nodes; node++) ranks[node] = 1;
    abel_frontier *frontier;
    check(abel_frontier_create(&frontier, runtime, graph, pagerank(ranks, NULL), NULL));
    check(abel_frontier_set(frontier, (abel_nodes){.all = true}));
    check(abel_frontier_repeat(frontier, ITERATIONS));
    abel_frontier_destroy(frontier);
    printf("Trial Time: %f\n", abel_seconds() - start);
  }

  float most = 0;
  for (abel_node node = 0; node < nodes; node++) most = ranks[node] > most ? ranks[node] : most;
  printf("Max rank is %f\n", (double)most);
  abel_free(ranks);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
