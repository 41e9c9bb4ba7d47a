#include "tests/algorithms/distance_oracle.h"
#include "tests/support/support.h"

#include <stdlib.h>

/* The first runs before there are in-edges, and the last after. Extreme values of alpha and beta
 * force each turn as early and as late as it can come. */
static const abel_bfs_options searches[] = {
    {ABEL_BFS_AUTO},
    {ABEL_BFS_LEVELS},
    {ABEL_BFS_ASYNC},
    {ABEL_BFS_DIRECTION_OPTIMISING},
    {ABEL_BFS_DIRECTION_OPTIMISING, .alpha = UINT32_MAX, .beta = UINT32_MAX},
    {ABEL_BFS_DIRECTION_OPTIMISING, .alpha = UINT32_MAX, .beta = 1},
    {ABEL_BFS_DIRECTION_OPTIMISING, .alpha = 1, .beta = 1},
    {ABEL_BFS_AUTO}};

static void assert_searched(abel_graph *graph, abel_node source) {
  edge_list hops = edges_of(abel_out_edges(graph));
  for (size_t i = 0; i < hops.count; i++) hops.edges[i].weight = 1;
  long double *expected = true_distances(hops, source);
  for (size_t i = 0; i < COUNT_OF(searches); i++)
    for (unsigned team = 0; team < TEAMS; team++) {
      abel_runtime *runtime = team_runtime(team);
      abel_values found;
      ASSERT_OK(abel_bfs(&found, runtime, graph, source, &searches[i]));
      cr_assert_eq(found.type, ABEL_U32);
      abel_node wrong = first_wrong_distance(found, expected, hops.nodes);
      cr_assert(wrong == ABEL_NO_NODE, "%u nodes, search %zu, %u threads: node %u has %Lg, not %Lg",
                hops.nodes, i, abel_thread_count(runtime), wrong, result_at(found, wrong),
                expected[wrong]);
      if (i == 0) ASSERT_OK(abel_bfs_check(runtime, graph, source, found));
      abel_free(found.data);
    }
  free(expected);
  free(hops.edges);
}

static void assert_sample_searched(sample_shape shape, sample_weights weights, bool symmetrized) {
  edge_list list = sample_graph(shape, weights);
  abel_graph *graph = graph_of(any_runtime(), list);
  if (symmetrized) ASSERT_OK(abel_graph_symmetrize(any_runtime(), graph));
  assert_searched(graph, 0);
  if (shape != LARGE) assert_searched(graph, list.nodes - 1);
  abel_graph_destroy(graph);
  free(list.edges);
}

Test(bfs, directed) {
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++)
    assert_sample_searched(shape, UNWEIGHTED, false);
}

Test(bfs, undirected) {
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++)
    assert_sample_searched(shape, UNWEIGHTED, true);
}

Test(bfs, large) { assert_sample_searched(LARGE, UNWEIGHTED, false); }

Test(bfs, weights_are_ignored) { assert_sample_searched(DENSE, SPREAD_F64, false); }

Test(bfs, generated_graphs) {
  for (abel_shape shape = ABEL_KRONECKER; shape <= ABEL_ROAD; shape++) {
    abel_graph *graph;
    ASSERT_OK(abel_graph_generate(&graph, any_runtime(), shape, 12, NULL));
    assert_searched(graph, 0);
    abel_graph_destroy(graph);
  }
}

Test(bfs, wrong_calls_are_refused) {
  abel_graph *graph = graph_of(any_runtime(), (edge_list){.nodes = 2});
  abel_values found;
  ASSERT_FAILS(abel_bfs(&found, any_runtime(), graph, 2, NULL), ABEL_ERROR_ARGUMENT,
               "source is node 2");
  const abel_bfs_options unknown = {(abel_bfs_algorithm)4};
  ASSERT_FAILS(abel_bfs(&found, any_runtime(), graph, 0, &unknown), ABEL_ERROR_ARGUMENT,
               "no BFS algorithm");
  abel_graph_destroy(graph);
}
