#include "algorithms/pagerank/solvers.h"
#include "graphs/tiling.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

/* A graph with its true ranks on Galois' scale. */
typedef struct problem {
  edge_list list;
  abel_graph *graph;
  double damping;
  uint32_t *degrees;
  double *ranks;
} problem;

static double sum(const double *values, uint32_t count) {
  double total = 0;
  for (uint32_t i = 0; i < count; i++) total += values[i];
  return total;
}

static double distance_between(const double *a, const double *b, uint32_t count) {
  double total = 0;
  for (uint32_t i = 0; i < count; i++) total += fabs(a[i] - b[i]);
  return total;
}

/* One textbook iteration; it returns how far the ranks moved. Normalised ranks sum to 1, and spread
 * what dangling nodes hold. */
static double iterate(const problem *task, double *ranks, bool normalised) {
  uint32_t nodes = task->list.nodes;
  double *next = test_array(nodes, sizeof *next);
  double base = 1 - task->damping;
  for (abel_node node = 0; normalised && node < nodes; node++)
    if (task->degrees[node] == 0) base += task->damping * ranks[node];
  for (abel_node node = 0; node < nodes; node++) next[node] = normalised ? base / nodes : base;
  for (size_t i = 0; i < task->list.count; i++) {
    const listed_edge *edge = &task->list.edges[i];
    next[edge->destination] += task->damping * ranks[edge->source] / task->degrees[edge->source];
  }
  double moved = distance_between(ranks, next, nodes);
  memcpy(ranks, next, nodes * sizeof *next);
  free(next);
  return moved;
}

static problem pose(sample_shape shape, sample_weights weights, double damping) {
  edge_list list = sample_graph(shape, weights);
  problem task = {list, graph_of(any_runtime(), list), damping,
                  test_array(list.nodes, sizeof(uint32_t)), test_array(list.nodes, sizeof(double))};
  for (size_t i = 0; i < list.count; i++) task.degrees[list.edges[i].source]++;
  for (abel_node node = 0; node < list.nodes; node++) task.ranks[node] = 1;
  while (iterate(&task, task.ranks, false) > 1e-14 * list.nodes) continue;
  return task;
}

static void release(problem task) {
  free(task.list.edges);
  abel_graph_destroy(task.graph);
  free(task.degrees);
  free(task.ranks);
}

static double *solved(const problem *task, unsigned team, abel_pagerank_options options) {
  abel_values found;
  ASSERT_OK(abel_pagerank(&found, team_runtime(team), task->graph, &options));
  ASSERT_OK(abel_pagerank_check(team_runtime(team), task->graph, found, &options));
  double *ranks = test_array(task->list.nodes, sizeof *ranks);
  for (abel_node node = 0; node < task->list.nodes; node++)
    ranks[node] = abel_value_f64(found, node);
  abel_free(found.data);
  return ranks;
}

static void assert_goal_met(const problem *task, unsigned team, abel_pagerank_options options) {
  uint32_t nodes = task->list.nodes;
  double *ranks = solved(task, team, options);
  double total = sum(ranks, nodes);
  double true_total = sum(task->ranks, nodes);
  if (options.normalize) cr_assert_float_eq(total, 1, 1e-6);

  bool pushes = options.algorithm >= ABEL_PAGERANK_PUSH_ASYNC;
  bool by_default = options.max_error == 0 && options.tolerance == 0;
  if (by_default && pushes) options.tolerance = 1e-3;
  if (by_default && !pushes) options.max_error = 1e-6;
  /* The error is at most the residual over 1 - damping, doubled for that of the total. */
  double residual = options.max_error + 2 * options.tolerance * nodes / true_total;
  double allowed = 2 * residual / (1 - task->damping);
  double error = 0;
  for (abel_node node = 0; node < nodes; node++)
    error +=
        fabs(ranks[node] / (options.normalize ? 1 : true_total) - task->ranks[node] / true_total);
  cr_assert(error < allowed, "%u nodes, algorithm %d, team %u: off by %g, where %g is allowed",
            nodes, (int)options.algorithm, team, error, allowed);

  if (options.max_error > 0) {
    for (abel_node node = 0; node < nodes; node++) ranks[node] /= total;
    double moved = iterate(task, ranks, true);
    cr_assert(moved < options.max_error, "%u nodes, algorithm %d, team %u: moved by %g, over %g",
              nodes, (int)options.algorithm, team, moved, options.max_error);
  }
  free(ranks);
}

static void assert_all_algorithms_meet(problem task, abel_pagerank_options options) {
  for (options.algorithm = 0; options.algorithm <= ABEL_PAGERANK_PUSH_SYNC; options.algorithm++)
    for (unsigned team = 0; team < TEAMS; team++) assert_goal_met(&task, team, options);
  release(task);
}

static void assert_met_on_all_shapes(abel_pagerank_options options) {
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++)
    assert_all_algorithms_meet(
        pose(shape, UNWEIGHTED, options.damping > 0 ? options.damping : 0.85), options);
}

Test(pagerank, default_goals) { assert_met_on_all_shapes((abel_pagerank_options){0}); }

Test(pagerank, a_loose_maximum_error) {
  assert_met_on_all_shapes((abel_pagerank_options){.max_error = 1e-3});
}

Test(pagerank, a_tight_maximum_error_normalised) {
  assert_met_on_all_shapes((abel_pagerank_options){.max_error = 1e-10, .normalize = true});
}

Test(pagerank, a_tolerance) {
  assert_met_on_all_shapes((abel_pagerank_options){.tolerance = 1e-6});
}

Test(pagerank, low_damping) {
  assert_met_on_all_shapes((abel_pagerank_options){.damping = 0.3, .max_error = 1e-6});
}

Test(pagerank, high_damping_with_weights_ignored) {
  assert_all_algorithms_meet(pose(SPARSE, SPREAD_F64, 0.99),
                             (abel_pagerank_options){.damping = 0.99, .max_error = 1e-6});
}

Test(pagerank, large) {
  assert_all_algorithms_meet(pose(LARGE, UNWEIGHTED, 0.85), (abel_pagerank_options){0});
}

/* Pulling changes its ways where neighbours lie far apart, and on very large local graphs. */
Test(pagerank, graphs_beyond_the_cache_pass_the_checker) {
  const struct {
    abel_shape shape;
    unsigned scale;
  } cases[] = {{ABEL_UNIFORM, 18}, {ABEL_ROAD, 21}};
  const abel_generate_options sparse = {.degree = 2, .no_weights = true};
  const abel_pagerank_options goal = {.max_error = 1e-4};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    abel_graph *graph;
    abel_values ranks;
    ASSERT_OK(abel_graph_generate(&graph, any_runtime(), cases[i].shape, cases[i].scale, &sparse));
    ASSERT_OK(abel_pagerank(&ranks, any_runtime(), graph, &goal));
    ASSERT_OK(abel_pagerank_check(any_runtime(), graph, ranks, &goal));
    abel_free(ranks.data);
    abel_graph_destroy(graph);
  }
}

Test(pagerank, a_fixed_number_of_iterations_is_exact) {
  for (sample_shape shape = 0; shape < SAMPLE_SHAPES; shape++) {
    problem task = pose(shape, UNWEIGHTED, 0.85);
    uint32_t nodes = task.list.nodes;
    for (abel_node node = 0; node < nodes; node++) task.ranks[node] = 1.0 / nodes;
    for (uint32_t iterations = 1; iterations <= 4; iterations++) {
      iterate(&task, task.ranks, true);
      const abel_pagerank_options options = {(abel_pagerank_algorithm)(iterations - 1),
                                             .iterations = iterations};
      for (unsigned team = 0; team < TEAMS; team++) {
        double *ranks = solved(&task, team, options);
        cr_assert_lt(distance_between(ranks, task.ranks, nodes), 1e-11);
        free(ranks);
      }
    }
    release(task);
  }
}

Test(pagerank, no_nodes) {
  abel_graph *graph = graph_of(any_runtime(), (edge_list){0});
  abel_values found;
  ASSERT_OK(abel_pagerank(&found, any_runtime(), graph, NULL));
  ASSERT_OK(abel_pagerank_check(any_runtime(), graph, found, NULL));
  abel_free(found.data);
  abel_graph_destroy(graph);
}

Test(pagerank, wrong_options_are_refused) {
  const struct {
    abel_pagerank_options options;
    const char *words;
  } cases[] = {{{(abel_pagerank_algorithm)4}, "no PageRank algorithm"},
               {{.damping = 1}, "damping is 1"},
               {{.damping = NAN}, "damping is nan"},
               {{.max_error = -1}, "maximum error is -1"},
               {{.tolerance = 1e-20}, "tolerance is 1e-20"},
               {{.tolerance = 1, .iterations = 1}, "only one of"}};
  abel_graph *graph = graph_of(any_runtime(), (edge_list){.nodes = 1});
  abel_values found;
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    ASSERT_FAILS(abel_pagerank(&found, any_runtime(), graph, &cases[i].options),
                 ABEL_ERROR_ARGUMENT, cases[i].words);
  abel_graph_destroy(graph);
}

#ifndef __SANITIZE_ADDRESS__ /* it would take minutes */
/* With light damping the sweeps stay in bins to the end. */
Test(pagerank, a_graph_far_beyond_the_cache_goes_through_bins) {
  abel_graph *graph;
  abel_values ranks;
  abel_pagerank_options options = {.damping = 0.3, .max_error = 5e-7};
  ASSERT_OK(abel_pagerank_settle(&options, &options));
  ASSERT_OK(abel_graph_generate(&graph, any_runtime(), ABEL_UNIFORM, 21,
                                &(abel_generate_options){.degree = 3}));
  ASSERT_OK(abel_pagerank_pull(&ranks, any_runtime(), graph, &options, 0));
  cr_assert_not_null(abel_known_tiling(graph->out, false));
  ASSERT_OK(abel_pagerank_check(any_runtime(), graph, ranks, &options));
  abel_free(ranks.data);
  abel_graph_destroy(graph);
}
#endif
