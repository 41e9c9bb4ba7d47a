/* Every algorithm of SSSP, BFS and PageRank against its checker, on small generated graphs. */
#include "tests/stress/harness.h"

#include <stdlib.h>

static void check_sssp(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("sssp");
  for (abel_sssp_algorithm kind = ABEL_SSSP_AUTO; kind <= ABEL_SSSP_DIJKSTRA; kind++) {
    const char *const vectors[] = {"scalar", "avx2", ""};
    REQUIRE(setenv("ABEL_VECTORS", vectors[(kind + abel_thread_count(runtime)) % 3], 1) == 0);
    abel_values distances;
    REQUIRE_OK(abel_sssp(&distances, runtime, graph, 0, &(abel_sssp_options){.algorithm = kind}));
    REQUIRE_OK(abel_sssp_check(runtime, graph, 0, distances));
    abel_free(distances.data);
  }
}

static void check_bfs(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("bfs");
  for (abel_bfs_algorithm kind = ABEL_BFS_AUTO; kind <= ABEL_BFS_ASYNC; kind++) {
    abel_values depths;
    REQUIRE_OK(abel_bfs(&depths, runtime, graph, 0, &(abel_bfs_options){.algorithm = kind}));
    REQUIRE_OK(abel_bfs_check(runtime, graph, 0, depths));
    abel_free(depths.data);
  }
}

static void check_pagerank(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("pagerank");
  for (abel_pagerank_algorithm kind = ABEL_PAGERANK_AUTO; kind <= ABEL_PAGERANK_PUSH_SYNC; kind++) {
    /* Light damping converges in few sweeps. */
    const abel_pagerank_options options = {.algorithm = kind, .damping = 0.5};
    abel_values ranks;
    REQUIRE_OK(abel_pagerank(&ranks, runtime, graph, &options));
    REQUIRE_OK(abel_pagerank_check(runtime, graph, ranks, &options));
    abel_free(ranks.data);
  }
}

static void check_apps(abel_runtime *runtime) {
  for (abel_shape shape = ABEL_KRONECKER; shape <= ABEL_ROAD; shape++) {
    begin_case("generate");
    abel_graph *graph;
    abel_generate_options options = {.seed = abel_thread_count(runtime), .degree = 4};
    REQUIRE_OK(
        abel_graph_generate(&graph, runtime, shape, shape == ABEL_KRONECKER ? 13 : 10, &options));
    check_sssp(runtime, graph);
    check_bfs(runtime, graph);
    check_pagerank(runtime, graph);
    abel_graph_destroy(graph);
  }
}

int main(void) {
  on_every_machine(check_apps, 9);
  return 0;
}
