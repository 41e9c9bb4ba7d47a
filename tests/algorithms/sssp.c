#include "tests/algorithms/distance_oracle.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

static void assert_solved(edge_list list, abel_node source, double delta) {
  abel_graph *graph = graph_of(any_runtime(), list);
  long double *expected = true_distances(list, source);
  for (unsigned team = 0; team < TEAMS; team++)
    for (abel_sssp_algorithm algorithm = 0; algorithm <= ABEL_SSSP_DIJKSTRA; algorithm++) {
      if (algorithm == ABEL_SSSP_DIJKSTRA && team != 1) continue; /* it is serial */
      abel_runtime *runtime = team_runtime(team);
      const abel_sssp_options options = {algorithm, delta};
      abel_values found;
      ASSERT_OK(abel_sssp(&found, runtime, graph, source, &options));
      abel_node wrong = first_wrong_distance(found, expected, list.nodes);
      cr_assert(wrong == ABEL_NO_NODE,
                "%u nodes, %s, algorithm %d, delta %g, %u threads: node %u has %Lg, not %Lg",
                list.nodes, abel_type_name(list.weight_type), (int)algorithm, delta,
                abel_thread_count(runtime), wrong, result_at(found, wrong), expected[wrong]);
      if (algorithm == ABEL_SSSP_AUTO) ASSERT_OK(abel_sssp_check(runtime, graph, source, found));
      abel_free(found.data);
    }
  free(expected);
  abel_graph_destroy(graph);
}

static void assert_sample_solved(sample_shape shape, sample_weights weights, abel_node source,
                                 double delta) {
  edge_list list = sample_graph(shape, weights);
  assert_solved(list, source, delta);
  free(list.edges);
}

static void assert_solved_with_all_weights(sample_shape shape) {
  for (sample_weights weights = 0; weights < SAMPLE_WEIGHTS; weights++)
    assert_sample_solved(shape, weights, 0, 0);
}

Test(sssp, one_node) { assert_solved_with_all_weights(ONE_NODE); }
Test(sssp, no_edges) { assert_solved_with_all_weights(NO_EDGES); }
Test(sssp, sparse) { assert_solved_with_all_weights(SPARSE); }
Test(sssp, dense) { assert_solved_with_all_weights(DENSE); }
Test(sssp, hubs) { assert_solved_with_all_weights(HUBS); }
Test(sssp, path) { assert_solved_with_all_weights(PATH); }
Test(sssp, grid) { assert_solved_with_all_weights(GRID); }
Test(sssp, disconnected) { assert_solved_with_all_weights(DISCONNECTED); }
Test(sssp, skewed) { assert_solved_with_all_weights(SKEWED); }
Test(sssp, large) { assert_sample_solved(LARGE, SMALL_U32, 0, 0); }

/* A leaf needs no turn only if its edge leads back to the hub. */
Test(sssp, leaves_that_lead_elsewhere) {
  enum { LEAVES = 36000 };
  edge_list star = {2 * LEAVES, ABEL_U32};
  for (abel_node leaf = 1; leaf < LEAVES; leaf++) {
    add_edge(&star, 0, leaf, leaf % 97);
    if (leaf % 4) add_edge(&star, leaf, (abel_node[]){0, leaf - 2, LEAVES + leaf}[leaf % 4 - 1], 3);
  }
  assert_solved(star, 0, 0);
  assert_solved(star, 5, 0);
  free(star.edges);
}

/* Each step along a path shortens the way to a hub, and so to all its leaves. */
Test(sssp, a_small_graph_that_would_be_scanned_again_and_again) {
  enum { PATH_NODES = 300, HUB = PATH_NODES, NODES = 1500 };
  edge_list list = {NODES, ABEL_U32};
  for (abel_node node = 0; node + 1 < PATH_NODES; node++) {
    add_edge(&list, node, HUB, 10000 - 2 * node);
    add_edge(&list, node, node + 1, 1);
  }
  for (abel_node leaf = HUB + 1; leaf < NODES; leaf++) {
    add_edge(&list, 0, leaf, 100000);
    add_edge(&list, HUB, leaf, 1);
  }
  assert_solved(list, 0, 0);
  free(list.edges);
}

Test(sssp, any_source) {
  assert_sample_solved(DENSE, SMALL_U32, 256, 0);
  assert_sample_solved(HUBS, UNIT_F32, 7000, 0);
  assert_sample_solved(PATH, HUGE_U32, 129, 0);
}

Test(sssp, any_bucket_width) {
  const double deltas[] = {DBL_TRUE_MIN, 0.3, 1, 100, 0x1p63, INFINITY};
  const sample_weights weights[] = {SMALL_U32, SPREAD_U64, SPREAD_F64};
  for (size_t i = 0; i < COUNT_OF(deltas); i++)
    for (size_t j = 0; j < COUNT_OF(weights); j++)
      assert_sample_solved(DENSE, weights[j], 0, deltas[i]);
}

Test(sssp, distances_at_the_edge_of_their_type) {
  for (int step = 0; step < 3; step++)
    assert_solved(EDGES(3, ABEL_U32, {0, 1, UINT32_MAX - 1}, {1, 2, step}), 0, 0);
  assert_solved(EDGES(3, ABEL_U64, {0, 1, UINT64_MAX - 2}, {1, 2, 1}), 0, 0);
  assert_solved(EDGES(3, ABEL_F32, {0, 1, FLT_MAX}, {1, 2, FLT_MAX}), 0, 0);
  assert_solved(EDGES(3, ABEL_F64, {0, 1, DBL_TRUE_MIN}, {1, 2, DBL_MAX}), 0, 0);
  assert_solved(EDGES(4, ABEL_F64, {0, 1, -0.0}, {1, 2, INFINITY}, {2, 3, 1}), 0, 0);
}

Test(sssp, an_overflow_on_a_detour_is_harmless) {
  assert_solved(EDGES(3, ABEL_U64, {0, 1, 5}, {1, 2, UINT64_MAX}, {0, 2, 9}), 0, 0);
  assert_solved(EDGES(3, ABEL_F64, {0, 1, DBL_MAX}, {1, 2, DBL_MAX}, {0, 2, 9}), 0, 0);
}

static void assert_refused(edge_list list, const char *words) {
  abel_graph *graph = graph_of(any_runtime(), list);
  for (abel_sssp_algorithm algorithm = 0; algorithm <= ABEL_SSSP_DIJKSTRA; algorithm++) {
    const abel_sssp_options options = {algorithm};
    abel_values found;
    ASSERT_FAILS(abel_sssp(&found, any_runtime(), graph, 0, &options), ABEL_ERROR_INPUT, words);
    cr_assert_null(found.data);
  }
  abel_graph_destroy(graph);
}

Test(sssp, a_distance_beyond_64_bits_is_refused) {
  assert_refused(EDGES(3, ABEL_U64, {0, 1, UINT64_MAX - 1}, {1, 2, 1}), "edge 1 -> 2");
  assert_refused(EDGES(3, ABEL_U64, {0, 1, 0x1p63}, {1, 2, 0x1p63}), "does not fit in 64 bits");
  assert_refused(EDGES(3, ABEL_F64, {0, 1, DBL_MAX}, {1, 2, DBL_MAX}), "does not fit in 64 bits");
  assert_refused(EDGES(3, ABEL_F64, {0, 1, 0x1p970}, {1, 2, DBL_MAX}), "edge 1 -> 2");
}

Test(sssp, a_negative_or_nan_weight_is_named_even_out_of_reach) {
  const abel_type types[] = {ABEL_I32, ABEL_I64, ABEL_F32, ABEL_F64};
  for (size_t i = 0; i < COUNT_OF(types); i++) {
    assert_refused(EDGES(5, types[i], {0, 1, 1}, {3, 2, -4}, {4, 0, -1}),
                   "edge 3 -> 2 has weight -4;");
    if (abel_type_is_float(types[i]))
      assert_refused(EDGES(3, types[i], {0, 1, 1}, {1, 2, NAN}), "edge 1 -> 2 has weight nan;");
  }
}

Test(sssp, wrong_calls_are_refused) {
  abel_runtime *runtime = any_runtime();
  abel_graph *graph = graph_of(runtime, EDGES(2, ABEL_U32, {0, 1, 1}));
  abel_values found;
  ASSERT_FAILS(abel_sssp(&found, runtime, graph, 2, NULL), ABEL_ERROR_ARGUMENT, "source is node 2");
  const abel_sssp_options wrong[] = {{(abel_sssp_algorithm)5}, {.delta = -1}, {.delta = NAN}};
  for (size_t i = 0; i < COUNT_OF(wrong); i++)
    ASSERT_FAILS(abel_sssp(&found, runtime, graph, 0, &wrong[i]), ABEL_ERROR_ARGUMENT,
                 i == 0 ? "no SSSP algorithm" : "delta is");
  abel_graph_destroy(graph);
}
