#include "tests/support/support.h"

#include <stdlib.h>

static bool same_ends(listed_edge a, listed_edge b) {
  return a.source == b.source && a.destination == b.destination;
}

static edge_list simplified(edge_list list) {
  edge_list result = {list.nodes, list.weight_type};
  sort_edges(list);
  for (size_t i = 0; i < list.count; i++) {
    listed_edge edge = list.edges[i];
    if (edge.source != edge.destination && (i == 0 || !same_ends(list.edges[i - 1], edge)))
      add_edge(&result, edge.source, edge.destination, edge.weight);
  }
  return result;
}

/* Pairs each edge off with one reverse, and supplies a reverse for those left over. */
static edge_list symmetrized(edge_list list) {
  edge_list result = {list.nodes, list.weight_type};
  bool *paired = test_array(list.count, sizeof *paired);
  size_t *first = test_array(list.nodes, sizeof *first);
  sort_edges(list);
  for (size_t i = list.count; i-- > 0;) first[list.edges[i].source] = i;
  for (size_t i = 0; i < list.count; i++) {
    listed_edge edge = list.edges[i];
    listed_edge back = {edge.destination, edge.source, edge.weight};
    add_edge(&result, edge.source, edge.destination, edge.weight);
    for (size_t j = first[back.source];
         !paired[i] && j < list.count && list.edges[j].source == back.source; j++)
      if (!paired[j] && same_ends(list.edges[j], back) && list.edges[j].weight == back.weight)
        paired[i] = paired[j] = true;
    if (!paired[i]) add_edge(&result, back.source, back.destination, back.weight);
  }
  free(paired);
  free(first);
  return result;
}

static void assert_simplifies(abel_runtime *runtime, edge_list list) {
  abel_graph *graph = graph_of(runtime, list);
  edge_list expected = simplified(list);
  ASSERT_OK(abel_graph_simplify(runtime, graph));
  assert_edges(abel_out_edges(graph), expected);
  abel_graph_destroy(graph);
  free(expected.edges);
}

static void assert_symmetrizes(abel_runtime *runtime, edge_list list) {
  abel_graph *graph = graph_of(runtime, list);
  edge_list expected = symmetrized(list);
  for (int repeat = 0; repeat < 2; repeat++) {
    ASSERT_OK(abel_graph_symmetrize(runtime, graph));
    assert_edge_set(abel_out_edges(graph), expected);
    cr_assert_eq(abel_known_in_edges(graph), abel_out_edges(graph));
  }
  abel_graph_destroy(graph);
  free(expected.edges);
}

static void for_samples(void (*check)(abel_runtime *, edge_list)) {
  const sample_weights weights[] = {UNWEIGHTED, HALF_ZERO, SPREAD_U64, UNIT_F32};
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++)
    for (unsigned i = 0; i < COUNT_OF(weights); i++) {
      edge_list list = sample_graph(shape, weights[i]);
      check(team_runtime((shape + i) % TEAMS), list);
      free(list.edges);
    }
  check(any_runtime(), (edge_list){0});
  const abel_type signed_types[] = {ABEL_I32, ABEL_I64, ABEL_F32, ABEL_F64};
  for (size_t i = 0; i < COUNT_OF(signed_types); i++)
    check(any_runtime(), EDGES(3, signed_types[i], {0, 1, 2}, {0, 1, -3}, {0, 1, -7}, {0, 1, 0.0},
                               {1, 0, -0.0}, {1, 0, -3}, {1, 0, -3}, {2, 2, -1}));
}

Test(transforms, simplify_sorts_and_keeps_the_lightest_edge) { for_samples(assert_simplifies); }

Test(transforms, symmetrize_adds_only_what_is_missing) { for_samples(assert_symmetrizes); }

Test(transforms, in_edges_follow_a_change) {
  abel_graph *graph = graph_of(any_runtime(), EDGES(2, ABEL_U32, {0, 1, 4}, {0, 1, 3}, {1, 1, 2}));
  const abel_csr *in;
  ASSERT_OK(abel_in_edges(&in, any_runtime(), graph));
  ASSERT_OK(abel_graph_simplify(any_runtime(), graph));
  ASSERT_OK(abel_in_edges(&in, any_runtime(), graph));
  assert_edges(in, EDGES(2, ABEL_U32, {1, 0, 3}));
  abel_graph_destroy(graph);
}
