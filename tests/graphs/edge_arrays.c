#include "tests/support/support.h"

#include <stdlib.h>

static void assert_built_in_order(edge_list list) {
  for (unsigned team = 0; team < TEAMS; team++) {
    abel_graph *graph = graph_of(team_runtime(team), list);
    assert_edges(abel_out_edges(graph), list);
    abel_graph_destroy(graph);
  }
}

Test(edge_arrays, each_source_keeps_its_order_at_any_thread_count) {
  const sample_weights weights[] = {UNWEIGHTED, SPREAD_U32, SPREAD_F64};
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++)
    for (size_t i = 0; i < COUNT_OF(weights); i++) {
      edge_list list = sample_graph(shape, weights[i]);
      assert_built_in_order(list);
      free(list.edges);
    }
}

/* The first partition holds most edges, and so is sorted in pieces. */
Test(edge_arrays, a_heavy_partition_keeps_its_order) {
  edge_list list = {5000, ABEL_F64};
  for (uint64_t i = 0; i < 60000; i++)
    add_edge(&list, (abel_node)(scramble(i) % (i % 4 ? 11 : list.nodes)),
             (abel_node)(i % list.nodes), (long double)i);
  assert_built_in_order(list);
  free(list.edges);
}

Test(edge_arrays, node_counts_around_a_partition_boundary) {
  const uint32_t counts[] = {511, 512, 513, 1023, 1024, 1025, (1 << 20) + 1};
  for (size_t i = 0; i < COUNT_OF(counts); i++) {
    abel_node last = counts[i] - 1;
    assert_built_in_order(
        EDGES(counts[i], ABEL_U32, {last, 0, 1}, {0, last, 2}, {last - 1, 1, 3}, {last, last, 4}));
  }
}

Test(edge_arrays, no_nodes) { assert_built_in_order((edge_list){0}); }

static abel_status build(abel_edge_arrays edges) {
  abel_graph *graph;
  abel_status status = abel_graph_from_edges(&graph, any_runtime(), &edges);
  abel_graph_destroy(graph);
  return status;
}

Test(edge_arrays, the_first_stray_edge_is_named) {
  enum { COUNT = 600000 }; /* several blocks of the parallel search */
  static abel_node sources[COUNT];
  static abel_node destinations[COUNT];
  const abel_edge_arrays edges = {3, COUNT, sources, destinations};
  sources[COUNT - 1] = 3;
  ASSERT_FAILS(build(edges), ABEL_ERROR_INPUT, "edge 599999 is 3 -> 0");
  destinations[300000] = destinations[550000] = 7;
  ASSERT_FAILS(build(edges), ABEL_ERROR_INPUT, "edge 300000 is 0 -> 7");
}

Test(edge_arrays, wrong_calls_are_refused) {
  const abel_node zero[] = {0};
  ASSERT_FAILS(build((abel_edge_arrays){1, 1, zero}), ABEL_ERROR_ARGUMENT, "destinations");
  ASSERT_FAILS(build((abel_edge_arrays){1, 1, zero, zero, zero}), ABEL_ERROR_ARGUMENT, "together");
  ASSERT_FAILS(build((abel_edge_arrays){1, 1, zero, zero, NULL, ABEL_U32}), ABEL_ERROR_ARGUMENT,
               "together");
  ASSERT_FAILS(build((abel_edge_arrays){1, 1, zero, zero, zero, (abel_type)7}), ABEL_ERROR_ARGUMENT,
               "7 is no weight type");
}
