/* Times one call on a graph that has just been read, so that building any in-edges counts.
 * Usage: bench-first_call THREADS sssp|bfs|pagerank INPUT */
#include <abel/abel.h>

#include <stdlib.h>
#include <string.h>

static abel_status call(abel_values *result, abel_runtime *runtime, const abel_graph *graph,
                        const char *job) {
  if (strcmp(job, "sssp") == 0) return abel_sssp(result, runtime, graph, 0, NULL);
  if (strcmp(job, "bfs") == 0) return abel_bfs(result, runtime, graph, 0, NULL);
  return abel_pagerank(result, runtime, graph, &(abel_pagerank_options){.max_error = 1e-4});
}

static abel_status time_trial(abel_runtime *runtime, const char *job, const char *path) {
  abel_graph *graph;
  abel_values result = {0};
  abel_status status = abel_graph_read(
      &graph, runtime, path, &(abel_read_options){.no_weights = strcmp(job, "sssp") != 0});
  double start = abel_seconds();
  if (!status) status = call(&result, runtime, graph, job);
  if (!status) printf("Trial Time: %.6f\n", abel_seconds() - start);
  abel_free(result.data);
  abel_graph_destroy(graph);
  return status;
}

int main(int argc, char **argv) {
  enum { TRIALS = 3 };
  if (argc != 4) return 2;
  abel_runtime *runtime = NULL;
  const abel_runtime_options options = {.threads = (unsigned)strtoul(argv[1], NULL, 10)};
  abel_status status = abel_runtime_create(&runtime, &options);
  for (int trial = 0; trial < TRIALS && !status; trial++)
    status = time_trial(runtime, argv[2], argv[3]);
  if (status) fprintf(stderr, "%s\n", abel_error());
  abel_runtime_destroy(runtime);
  return status != ABEL_OK;
}
