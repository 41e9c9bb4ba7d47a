/* PageRank as a vertex program: ten iterations, and a line for each vertex. */
#include <abel/abel.h>

#include <stdio.h>

static void compute(abel_vertex *vertex, double *rank, const double *incoming) {
  *rank = vertex->superstep == 0 ? 1 : 0.15 + 0.85 * (incoming ? *incoming : 0);
  if (vertex->superstep == 10)
    abel_vote_to_halt(vertex);
  else if (abel_out_degree(vertex) > 0)
    abel_broadcast(vertex, &(double){*rank / (double)abel_out_degree(vertex)});
}

static double combine(double a, double b) { return a + b; }

ABEL_DEFINE_PREGEL(pagerank, double, double, compute, combine)

int main(int argc, char **argv) {
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  abel_pregel_result ranks = {0};
  bool failed = abel_runtime_create(&runtime, NULL) ||
                abel_graph_read(&graph, runtime, argc > 1 ? argv[1] : "-", NULL) ||
                abel_pregel_run(&ranks, runtime, graph, &pagerank, NULL) ||
                abel_values_write(runtime, graph, (abel_values){ABEL_F64, ranks.values}, "-");
  if (failed) fprintf(stderr, "pagerank: %s\n", abel_error());
  abel_free(ranks.values);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return failed;
}
