#include "tests/support/support.h"

#include <stdlib.h>

static edge_list reversed(edge_list list) {
  edge_list result = {list.nodes, list.weight_type};
  for (size_t i = 0; i < list.count; i++)
    add_edge(&result, list.edges[i].destination, list.edges[i].source, list.edges[i].weight);
  return result;
}

static void assert_transposes(abel_runtime *runtime, edge_list list) {
  edge_list backwards = reversed(list);
  abel_graph *graph = graph_of(runtime, list);
  cr_assert_null(abel_known_in_edges(graph));
  const abel_csr *in;
  ASSERT_OK(abel_in_edges(&in, runtime, graph));
  cr_assert_eq(abel_known_in_edges(graph), in);
  assert_edge_set(in, backwards);

  ASSERT_OK(abel_graph_transpose(runtime, graph));
  assert_edge_set(abel_out_edges(graph), backwards);
  assert_edges(abel_known_in_edges(graph), list);
  ASSERT_OK(abel_graph_transpose(runtime, graph));
  assert_edges(abel_out_edges(graph), list);
  abel_graph_destroy(graph);
  free(backwards.edges);
}

Test(transpose, reverses_every_edge_with_its_weight) {
  const sample_weights weights[TEAMS] = {UNWEIGHTED, SPREAD_F64, SPREAD_U32};
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++)
    for (unsigned team = 0; team < TEAMS; team++) {
      edge_list list = sample_graph(shape, weights[(team + shape) % TEAMS]);
      assert_transposes(team_runtime(team), list);
      free(list.edges);
    }
  assert_transposes(any_runtime(), (edge_list){0});
}

static void assert_symmetry(bool symmetric, edge_list list) {
  abel_graph *graph = graph_of(any_runtime(), list);
  cr_assert_eq(abel_graph_is_symmetric(any_runtime(), graph), symmetric);
  const abel_csr *in;
  ASSERT_OK(abel_in_edges(&in, any_runtime(), graph));
  cr_assert_eq(in == abel_out_edges(graph), symmetric);
  abel_graph_destroy(graph);
}

Test(transpose, only_a_symmetric_graph_is_its_own_transpose) {
  assert_symmetry(true, EDGES(3, ABEL_U32, {0, 1, 5}, {1, 0, 5}, {2, 2, 9}));
  assert_symmetry(false, EDGES(2, ABEL_U32, {0, 1, 5}, {1, 0, 6}));
  assert_symmetry(false, EDGES(2, ABEL_U64, {0, 1, 5}, {1, 0, 0x1p32 + 5}));
  assert_symmetry(false, EDGES(2, ABEL_NONE, {0, 1, 1}, {0, 1, 1}, {1, 0, 1}));
  assert_symmetry(false, EDGES(3, ABEL_NONE, {0, 1, 1}, {1, 2, 1}, {2, 0, 1}));
}

Test(transpose, the_two_zeros_of_a_float_are_one_weight) {
  assert_symmetry(true, EDGES(2, ABEL_F32, {0, 1, 0.0}, {1, 0, -0.0}));
  assert_symmetry(true, EDGES(2, ABEL_F64, {0, 1, 0.0}, {1, 0, -0.0}));
}

Test(transpose, a_promise_of_symmetry_is_taken_on_trust) {
  abel_graph *graph = graph_of(any_runtime(), EDGES(2, ABEL_NONE, {0, 1, 1}));
  abel_graph_assume_symmetric(graph);
  cr_assert_eq(abel_known_in_edges(graph), abel_out_edges(graph));
  cr_assert_not(abel_graph_is_symmetric(any_runtime(), graph));
  abel_graph_destroy(graph);
}
