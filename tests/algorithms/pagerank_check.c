#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

/* Solves for one goal, lets `spoil` change each rank, and checks against another. */
static abel_status verdict(abel_pagerank_options solved_for, abel_pagerank_options checked_for,
                           long double (*spoil)(abel_node node, long double rank)) {
  edge_list list = sample_graph(SPARSE, UNWEIGHTED);
  abel_graph *graph = graph_of(any_runtime(), list);
  abel_values ranks;
  ASSERT_OK(abel_pagerank(&ranks, any_runtime(), graph, &solved_for));
  for (abel_node node = 0; spoil && node < list.nodes; node++)
    set_value(ranks, node, spoil(node, value_at(ranks, node)));
  abel_status status = abel_pagerank_check(any_runtime(), graph, ranks, &checked_for);
  abel_free(ranks.data);
  abel_graph_destroy(graph);
  free(list.edges);
  return status;
}

static long double one_raised(abel_node node, long double rank) { return node ? rank : 100 * rank; }
static long double one_nan(abel_node node, long double rank) { return node ? rank : NAN; }
static long double all_equal(abel_node node, long double rank) { return (void)node, (void)rank, 1; }
static long double all_zero(abel_node node, long double rank) { return (void)node, (void)rank, 0; }
static long double all_scaled(abel_node node, long double rank) { return (void)node, 1.1 * rank; }

static void assert_spoiling_caught(abel_pagerank_options goal) {
  ASSERT_OK(verdict(goal, goal, NULL));
  ASSERT_FAILS(verdict(goal, goal, one_raised), ABEL_ERROR_CHECK, "are off by");
  ASSERT_FAILS(verdict(goal, goal, one_nan), ABEL_ERROR_CHECK, "are off by");
  ASSERT_FAILS(verdict(goal, goal, all_equal), ABEL_ERROR_CHECK, "are off by");
  ASSERT_FAILS(verdict(goal, goal, all_zero), ABEL_ERROR_CHECK, "are off by");
  ASSERT_FAILS(verdict(goal, goal, all_scaled), ABEL_ERROR_CHECK, "ranks sum to");
}

Test(pagerank_check, spoiled_ranks_are_rejected) {
  assert_spoiling_caught((abel_pagerank_options){0});
  assert_spoiling_caught((abel_pagerank_options){.normalize = true});
  assert_spoiling_caught((abel_pagerank_options){.max_error = 1e-9});
  assert_spoiling_caught((abel_pagerank_options){.tolerance = 1e-4});
  assert_spoiling_caught((abel_pagerank_options){.iterations = 3});
  assert_spoiling_caught((abel_pagerank_options){ABEL_PAGERANK_PUSH_ASYNC});
}

Test(pagerank_check, the_answer_to_another_question_is_rejected) {
  const abel_pagerank_options pairs[][2] = {{{.damping = 0.84}, {0}},
                                            {{.normalize = true}, {0}},
                                            {{0}, {.normalize = true}},
                                            {{.max_error = 1e-2}, {.max_error = 1e-8}},
                                            {{.iterations = 3}, {.iterations = 4}},
                                            {{.max_iterations = 2}, {.max_iterations = 2}}};
  for (size_t i = 0; i < COUNT_OF(pairs); i++)
    ASSERT_FAILS(verdict(pairs[i][0], pairs[i][1], NULL), ABEL_ERROR_CHECK, "verification failed");
}
