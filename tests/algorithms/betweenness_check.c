/* The spot check's bounds hold for right scores on any graph, and each catches what it is for. */
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

/* Checks the right scores after each has become `factor` times itself, plus `added`. */
static abel_status verdict(edge_list list, abel_betweenness_options options, double factor,
                           double added) {
  abel_graph *graph = graph_of(any_runtime(), list);
  abel_values scores;
  ASSERT_OK(abel_betweenness(&scores, any_runtime(), graph, &options));
  for (abel_node node = 0; node < list.nodes; node++)
    set_value(scores, node, value_at(scores, node) * factor + added);
  const abel_status status = abel_betweenness_spot_check(any_runtime(), graph, scores, &options);
  abel_free(scores.data);
  abel_graph_destroy(graph);
  return status;
}

Test(betweenness_check, every_shape_is_bounded_from_both_sides) {
  const abel_node repeated[] = {0, 0, 0};
  const abel_betweenness_options jobs[] = {{.samples = 130, .seed = 7},
                                           {.samples = 40, .weighted = true},
                                           {.sources = repeated, .source_count = 3},
                                           {.sources = repeated, .source_count = 1},
                                           {.sources = repeated, .source_count = 0}};
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++) {
    edge_list list = sample_graph(shape, HUGE_U32);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
      ASSERT_OK(verdict(list, jobs[i], 1, 0));
      const double claims[] = {1e30, INFINITY, NAN, -1};
      for (size_t claim = 0; claim < COUNT_OF(claims); claim++)
        ASSERT_FAILS(verdict(list, jobs[i], 0, claims[claim]), ABEL_ERROR_CHECK, "node 0 has");
    }
    free(list.edges);
  }
}

Test(betweenness_check, the_total_is_exact_where_the_diameter_is_small) {
  edge_list list = sample_graph(DENSE, UNWEIGHTED);
  ASSERT_OK(verdict(list, (abel_betweenness_options){0}, 1, 0));
  for (int sign = -1; sign <= 1; sign += 2)
    ASSERT_FAILS(verdict(list, (abel_betweenness_options){0}, 1 + 1e-7 * sign, 0), ABEL_ERROR_CHECK,
                 "the scores sum to");
  free(list.edges);
}

/* The searches of a ring's nodes share no work. Beside it lie pieces too small to be sampled. */
Test(betweenness_check, the_total_is_near_where_the_diameter_is_large) {
  enum { RING = 2000, PIECES = 10 };
  edge_list list = {RING + 3 * PIECES};
  for (abel_node node = 0; node < list.nodes; node++) {
    if (node >= RING && (node - RING) % 3 == 2) continue;
    const abel_node next = node + 1 == RING ? 0 : node + 1;
    add_edge(&list, node, next, 1);
    add_edge(&list, next, node, 1);
  }
  ASSERT_OK(verdict(list, (abel_betweenness_options){0}, 1, 0));
  list.count -= (size_t)4 * PIECES;
  for (int sign = -1; sign <= 1; sign += 2)
    ASSERT_FAILS(verdict(list, (abel_betweenness_options){0}, 1 + 0.1 * sign, 0), ABEL_ERROR_CHECK,
                 "the scores sum to");
  free(list.edges);
}

/* By hops the corner 0 is in no shortest path, and by weight it is. The leaf 3 never is. */
Test(betweenness_check, nodes_that_no_path_passes_have_nothing) {
  const edge_list list = EDGES(4, ABEL_U32, {0, 1, 1}, {1, 0, 1}, {0, 2, 1}, {2, 0, 1}, {1, 2, 5},
                               {2, 1, 5}, {2, 3, 1}, {3, 2, 1});
  const abel_betweenness_options weighted = {.weighted = true};
  ASSERT_OK(verdict(list, weighted, 1, 0));
  ASSERT_FAILS(verdict(list, weighted, 1, 1e-3), ABEL_ERROR_CHECK, "node 3 has");
  ASSERT_FAILS(verdict(list, (abel_betweenness_options){0}, 1, 1e-3), ABEL_ERROR_CHECK,
               "node 0 has");
}
