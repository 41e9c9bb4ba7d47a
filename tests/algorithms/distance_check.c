#include "tests/algorithms/distance_oracle.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

typedef abel_status checker(abel_runtime *, const abel_graph *, abel_node, abel_values);

/* The right distances are unique, so a change to any one of them must be caught. */
static void assert_each_change_caught(checker *check, edge_list list, abel_type type) {
  abel_graph *graph = graph_of(any_runtime(), list);
  long double *right = true_distances(list, 0);
  abel_values claimed = {type, test_array(list.nodes, abel_type_size(type))};
  for (abel_node node = 0; node < list.nodes; node++) set_value(claimed, node, right[node]);
  ASSERT_OK(check(any_runtime(), graph, 0, claimed));
  for (abel_node node = 0; node < list.nodes; node += 1 + list.nodes / 20) {
    bool real = type == ABEL_F64;
    const long double changes[] = {
        0, INFINITY, real ? nextafter((double)right[node], INFINITY) : right[node] + 1,
        real ? nextafter((double)right[node], 0) : fmaxl(right[node] - 1, 0)};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
      if (changes[i] == right[node]) continue;
      set_value(claimed, node, changes[i]);
      if (check(team_runtime(node % TEAMS), graph, 0, claimed) != ABEL_ERROR_CHECK)
        cr_assert_fail("node %u passed with %Lg for %Lg", node, changes[i], right[node]);
    }
    set_value(claimed, node, right[node]);
  }
  free(claimed.data);
  free(right);
  abel_graph_destroy(graph);
}

Test(distance_check, sssp_catches_any_one_change) {
  for (sample_weights weights = 0; weights < SAMPLE_WEIGHTS; weights++) {
    edge_list list = sample_graph(SPARSE, weights);
    assert_each_change_caught(abel_sssp_check, list,
                              abel_type_is_float(list.weight_type) ? ABEL_F64 : ABEL_U64);
    free(list.edges);
  }
}

Test(distance_check, bfs_catches_any_one_change) {
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++) {
    edge_list list = sample_graph(shape, UNWEIGHTED);
    assert_each_change_caught(abel_bfs_check, list, ABEL_U32);
    free(list.edges);
  }
}

static void assert_rejected(checker *check, edge_list list, abel_values claimed, const char *why) {
  abel_graph *graph = graph_of(any_runtime(), list);
  ASSERT_FAILS(check(any_runtime(), graph, 0, claimed), ABEL_ERROR_CHECK, why);
  abel_graph_destroy(graph);
}

static abel_values narrow(uint32_t *distances) { return (abel_values){ABEL_U32, distances}; }

Test(distance_check, answers_that_are_wrong_consistently) {
  const edge_list chain = EDGES(3, ABEL_U32, {0, 1, 5}, {1, 2, 5});
  assert_rejected(abel_sssp_check, chain, narrow((uint32_t[]){1, 6, 11}), "it is the source");
  assert_rejected(abel_sssp_check, chain, narrow((uint32_t[]){0, 0, 0}), "no path has that length");
  assert_rejected(abel_sssp_check, chain, narrow((uint32_t[]){0, UINT32_MAX, UINT32_MAX}),
                  "node 1 has distance inf, but an edge offers less");
  assert_rejected(abel_sssp_check, chain, narrow((uint32_t[]){0, 1, 2}), "node 1 has distance 1");
  assert_rejected(abel_bfs_check, chain, narrow((uint32_t[]){0, 5, 10}), "node 1 has distance 5");
}

Test(distance_check, a_zero_cycle_cannot_vouch_for_itself) {
  assert_rejected(abel_sssp_check, EDGES(3, ABEL_U32, {0, 1, 5}, {1, 2, 0}, {2, 1, 0}),
                  narrow((uint32_t[]){0, 3, 3}), "no path has that length");
}

Test(distance_check, wrapped_or_saturated_distances) {
  const edge_list heavy = EDGES(3, ABEL_U32, {0, 1, 0x1p31}, {1, 2, 0x1p31 + 1});
  assert_rejected(abel_sssp_check, heavy, narrow((uint32_t[]){0, 1U << 31, 1}), "node 2");
  assert_rejected(abel_sssp_check, heavy, narrow((uint32_t[]){0, 1U << 31, UINT32_MAX}), "node 2");
  assert_rejected(abel_sssp_check, EDGES(3, ABEL_U64, {0, 1, 2}, {1, 2, UINT64_MAX}),
                  (abel_values){ABEL_U64, (uint64_t[]){0, 2, UINT64_MAX}}, "node 2");
  assert_rejected(abel_sssp_check, EDGES(3, ABEL_F64, {0, 1, DBL_MAX}, {1, 2, DBL_MAX}),
                  (abel_values){ABEL_F64, (double[]){0, DBL_MAX, INFINITY}}, "node 2");
}

Test(distance_check, floats_that_are_no_distance) {
  const double claims[] = {NAN, -1, -INFINITY};
  for (size_t i = 0; i < COUNT_OF(claims); i++) {
    const edge_list list = EDGES(3, ABEL_F64, {0, 1, 1});
    assert_rejected(abel_sssp_check, list,
                    (abel_values){ABEL_F64, (double[]){0, claims[i], INFINITY}}, "node 1");
    assert_rejected(abel_sssp_check, list, (abel_values){ABEL_F64, (double[]){0, 1, claims[i]}},
                    "node 2");
  }
}
