/* The calls of the edge operators: what they refuse, stopping, and the named algebras. */
#include "graphs/tiling.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

static const abel_nodes from_0 = {(const abel_node[]){0}, 1};

static uint32_t add(uint32_t length, uint32_t weight) { return length + weight; }
static uint64_t itself(uint32_t length) { return length; }
static uint64_t reversed(uint32_t length) { return UINT32_MAX - length; }

static bool keep_less(uint32_t *value, uint32_t offer) {
  if (offer >= *value) return false;
  *value = offer;
  return true;
}

static bool keep_less_or_stop(uint32_t *value, uint32_t offer, abel_site site) {
  const abel_status *status = site.context;
  if (site.node == 5) abel_stop(site.worker, *status ? abel_fail(*status, "at five") : ABEL_OK);
  return keep_less(value, offer);
}

static bool take_float(uint32_t *value, float offer) { return keep_less(value, (uint32_t)offer); }
static uint32_t add_short(uint32_t length, uint16_t weight) { return length + weight; }

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(shortest, uint32_t, uint32_t, uint32_t, .along = add,
                                   .receive = keep_less)
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(backwards, uint32_t, uint32_t, uint32_t, .along = add,
                                   .receive = keep_less, .priority = reversed,
                                   .drop = ABEL_DROP_WORSE)
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(short_weights, uint32_t, uint32_t, uint16_t, .along = add_short,
                                   .receive = keep_less)
ABEL_DEFINE_EDGE_OPERATOR(stopping, uint32_t, uint32_t, .along = add,
                          .receive_at = keep_less_or_stop)
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(weightless, uint32_t, uint32_t, uint32_t, .receive = keep_less)
ABEL_DEFINE_EDGE_OPERATOR(deaf, uint32_t, uint32_t, .priority = itself)
ABEL_DEFINE_EDGE_OPERATOR(doubled, uint32_t, uint32_t, .receive = keep_less,
                          .receive_at = keep_less_or_stop)
ABEL_DEFINE_EDGE_OPERATOR(unranked, uint32_t, uint32_t, .receive = keep_less,
                          .drop = ABEL_DROP_WORSE)
ABEL_DEFINE_EDGE_OPERATOR(mute, uint32_t, float, .receive = take_float)

static abel_status run_on(edge_list list, abel_edge_operator op, abel_nodes start) {
  abel_graph *graph = graph_of(any_runtime(), list);
  abel_status status = abel_edges_async(any_runtime(), graph, op, start, NULL);
  abel_graph_destroy(graph);
  return status;
}

Test(edge_calls, a_faulty_operator_is_named) {
  const edge_list pair = EDGES(2, ABEL_U32, {0, 1, 1});
  uint32_t values[2] = {0};
  const struct {
    abel_edge_operator op;
    const char *words;
  } cases[] = {
      {deaf(values, NULL), "no `receive`"},
      {doubled(values, NULL), "both with and without"},
      {unranked(values, NULL), "needs a `priority`"},
      {weightless(values, NULL), "no `along`"},
      {mute(values, NULL), "needs a `send`"},
      {short_weights(values, NULL), "32 or 64 bits"},
      {shortest(NULL, NULL), "values are NULL"},
      {abel_algebra(ABEL_KEEP_MIN, 0, (abel_values){ABEL_I32, values}), "uint32, uint64"},
      {abel_algebra(ABEL_KEEP_SUM, 0, (abel_values){ABEL_U32, values}), "number of rounds"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    ASSERT_FAILS(run_on(pair, cases[i].op, from_0), ABEL_ERROR_ARGUMENT, cases[i].words);
}

Test(edge_calls, a_faulty_start_is_named) {
  const edge_list pair = EDGES(2, ABEL_U32, {0, 1, 1});
  const abel_edge_operator op = shortest((uint32_t[2]){0}, NULL);
  ASSERT_FAILS(run_on(pair, op, (abel_nodes){(abel_node[]){0, 2}, 2}), ABEL_ERROR_ARGUMENT,
               "node 2");
  ASSERT_FAILS(run_on(pair, op, (abel_nodes){.count = 1}), ABEL_ERROR_ARGUMENT, "one of a list");
  ASSERT_FAILS(run_on(pair, op, (abel_nodes){from_0.list, 1, .all = true}), ABEL_ERROR_ARGUMENT,
               "one of a list");
}

Test(edge_calls, a_weight_is_converted_only_if_it_fits) {
  const abel_type types[] = {ABEL_I32, ABEL_U64, ABEL_I64, ABEL_F32, ABEL_F64};
  const long double misfits[] = {-1, 0x1p32, -3, 0.5, NAN};
  for (size_t i = 0; i < COUNT_OF(types); i++) {
    uint32_t values[] = {0, UINT32_MAX, UINT32_MAX};
    ASSERT_FAILS(
        run_on(EDGES(3, types[i], {0, 1, 7}, {1, 2, misfits[i]}), shortest(values, NULL), from_0),
        ABEL_ERROR_INPUT, "edge 1 -> 2");
    ASSERT_OK(
        run_on(EDGES(3, types[i], {0, 1, 7}, {1, 2, 0x1p30}), shortest(values, NULL), from_0));
    cr_assert_eq(values[2], 7 + (1U << 30));
  }
}

static uint64_t rounded(uint32_t length) { return length / 8; }
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(coarse, uint32_t, uint32_t, uint32_t, .along = add,
                                   .receive = keep_less, .priority = rounded,
                                   .drop = ABEL_DROP_WORSE_OR_EQUAL)

static uint32_t *unreached_but_0(uint32_t nodes) {
  uint32_t *values = test_array(nodes, sizeof *values);
  memset(values + 1, 0xff, (nodes - 1) * sizeof *values);
  return values;
}

Test(edge_calls, a_false_promise_to_drop_is_caught) {
  edge_list list = sample_graph(DENSE, SMALL_U32);
  uint32_t *values = unreached_but_0(list.nodes);
  ASSERT_FAILS(run_on(list, backwards(values, NULL), from_0), ABEL_ERROR_ARGUMENT,
               "must have the lower priority");
  ASSERT_FAILS(run_on(list, coarse(values, NULL), from_0), ABEL_ERROR_ARGUMENT,
               "use ABEL_DROP_WORSE");
  free(values);
  free(list.edges);
}

typedef struct linked {
  uint32_t length;
  uint32_t *record;
} linked;

static uint32_t length_of(linked *value) { return value->length; }
static bool record_less(linked *value, uint32_t offer) {
  if (!keep_less(&value->length, offer)) return false;
  *value->record = offer;
  return true;
}
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(recording, linked, uint32_t, uint32_t, .send = length_of,
                                   .along = add, .receive = record_less, .priority = itself,
                                   .drop = ABEL_DROP_WORSE)

Test(edge_calls, the_trial_of_a_drop_leaves_what_a_value_points_to) {
  enum { NODES = 400 };
  edge_list list = {NODES, ABEL_U32};
  for (abel_node node = 0; node < 4 * NODES; node++)
    add_edge(&list, node < 40 ? 0 : node % NODES, node < 40 ? 1 : (node + 1) % NODES, 1);
  linked values[NODES];
  uint32_t records[NODES];
  for (abel_node node = 0; node < NODES; node++)
    values[node] = (linked){records[node] = node < 2 ? 0 : UINT32_MAX, &records[node]};
  ASSERT_OK(run_on(list, recording(values, NULL), from_0));
  for (abel_node node = 0; node < NODES; node++) cr_assert_eq(records[node], values[node].length);
  free(list.edges);
}

static bool wake_if_much_less(uint32_t *value, uint32_t offer) {
  uint32_t before = *value;
  return keep_less(value, offer) && before - offer > 10;
}
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(tolerant, uint32_t, uint32_t, uint32_t, .along = add,
                                   .receive = wake_if_much_less, .priority = itself,
                                   .drop = ABEL_DROP_WORSE_OR_EQUAL)

Test(edge_calls, a_quiet_improvement_does_not_cost_a_node_its_turn) {
  abel_graph *graph =
      graph_of(any_runtime(), EDGES(4, ABEL_U32, {0, 1, 100}, {0, 2, 1}, {2, 1, 97}, {1, 3, 1}));
  uint32_t *values = unreached_but_0(4);
  ASSERT_OK(abel_edges_async(team_runtime(0), graph, tolerant(values, NULL), from_0,
                             &(abel_async_options){.worklist = abel_obim(NULL)}));
  cr_assert_eq(values[3], 99);
  free(values);
  abel_graph_destroy(graph);
}

static bool note_round(uint32_t *value, uint32_t message, abel_site site) {
  (void)message;
  *value = (uint32_t)site.round;
  if (site.round == 3) abel_stop(site.worker, ABEL_OK);
  return true;
}
ABEL_DEFINE_EDGE_OPERATOR(timekeeper, uint32_t, uint32_t, .receive_at = note_round)

Test(edge_calls, rounds_count_on_after_a_stop_and_after_bins_are_dropped) {
  edge_list list = sample_graph(DENSE, UNWEIGHTED);
  abel_graph *graph = graph_of(any_runtime(), list);
  uint32_t *values = test_array(list.nodes, sizeof *values);
  for (abel_round_mode mode = ABEL_ROUND_AUTO; mode <= ABEL_ROUND_BINS; mode++) {
    abel_frontier *frontier;
    ASSERT_OK(abel_frontier_create(&frontier, any_runtime(), graph, timekeeper(values, NULL),
                                   &(abel_frontier_options){.mode = mode}));
    ASSERT_FAILS(abel_frontier_advance(frontier, 1), ABEL_ERROR_ARGUMENT,
                 "abel_frontier_set first");
    ASSERT_OK(abel_frontier_set(frontier, (abel_nodes){.all = true}));
    ASSERT_OK(abel_frontier_advance(frontier, 9));
    abel_graph_drop_bins(graph);
    ASSERT_OK(abel_frontier_set(frontier, (abel_nodes){.all = true}));
    ASSERT_OK(abel_frontier_advance(frontier, 1));
    cr_assert_eq(values[list.edges[0].destination], 4);
    abel_frontier_destroy(frontier);
  }
  abel_graph_destroy(graph);
  free(values);
  free(list.edges);
}

Test(edge_calls, a_stop_ends_the_rounds_and_the_frontier_serves_again) {
  edge_list list = sample_graph(PATH, UNWEIGHTED);
  abel_graph *graph = graph_of(any_runtime(), list);
  uint32_t *values = test_array(list.nodes, sizeof *values);
  for (abel_round_mode mode = ABEL_ROUND_AUTO; mode <= ABEL_ROUND_BINS; mode++) {
    abel_status status;
    abel_frontier *frontier;
    ASSERT_OK(abel_frontier_create(&frontier, any_runtime(), graph, stopping(values, &status),
                                   &(abel_frontier_options){.mode = mode}));
    for (status = ABEL_OK; status <= ABEL_ERROR_MEMORY; status++) {
      memset(values + 1, 0xff, (list.nodes - 1) * sizeof *values);
      ASSERT_OK(abel_frontier_set(frontier, from_0));
      cr_assert_eq(abel_frontier_advance(frontier, ABEL_UNTIL_EMPTY), status);
      cr_assert(values[5] == 5 && values[6] == UINT32_MAX && abel_frontier_count(frontier) == 0);
    }
    abel_frontier_destroy(frontier);
  }
  abel_graph_destroy(graph);
  free(values);
  free(list.edges);
}

static long double weighed(abel_keep keep, abel_weighing weighing, long double message,
                           long double weight) {
  if (weighing == ABEL_ADD_WEIGHT) return message + weight;
  if (weighing == ABEL_MULTIPLY_BY_WEIGHT) return message * weight;
  if (weighing == ABEL_IGNORE_WEIGHT) return message;
  return keep == ABEL_KEEP_MIN ? fmaxl(message, weight) : fminl(message, weight);
}

/* The numbers are small and whole, so every type and order gives the same. */
static void assert_one_round(edge_list list, const abel_graph *graph, abel_keep keep,
                             abel_weighing weighing, abel_type type) {
  long double *expected = test_array(list.nodes, sizeof *expected);
  abel_values values = {type, test_array(list.nodes, sizeof(uint64_t))};
  for (abel_node node = 0; node < list.nodes; node++) {
    set_value(values, node, node * 7 % 500);
    expected[node] = keep == ABEL_KEEP_SUM ? 0 : value_at(values, node);
  }
  for (const listed_edge *edge = list.edges; edge < list.edges + list.count; edge++) {
    long double message = weighed(keep, weighing, value_at(values, edge->source), edge->weight);
    long double *kept = &expected[edge->destination];
    *kept = keep == ABEL_KEEP_SUM ? *kept + message
                                  : (keep == ABEL_KEEP_MIN ? fminl : fmaxl)(*kept, message);
  }
  const unsigned variant = (unsigned)keep + (unsigned)type;
  abel_frontier *frontier;
  ASSERT_OK(abel_frontier_create(&frontier, team_runtime(variant % TEAMS), graph,
                                 abel_algebra(keep, weighing, values),
                                 &(abel_frontier_options){.mode = (variant + weighing) % 4}));
  ASSERT_OK(abel_frontier_set(frontier, (abel_nodes){.all = true}));
  ASSERT_OK(abel_frontier_advance(frontier, 1));
  for (abel_node node = 0; node < list.nodes; node++)
    cr_assert(value_at(values, node) == expected[node], "keep %d, weighing %d, %s: node %u", keep,
              weighing, abel_type_name(type), node);
  abel_frontier_destroy(frontier);
  free(values.data);
  free(expected);
}

Test(edge_calls, every_named_algebra) {
  const abel_type types[] = {ABEL_U32, ABEL_U64, ABEL_F32, ABEL_F64};
  edge_list list = sample_graph(DENSE, SMALL_U32);
  abel_graph *graph = graph_of(any_runtime(), list);
  for (abel_keep keep = ABEL_KEEP_MIN; keep <= ABEL_KEEP_SUM; keep++)
    for (abel_weighing weighing = 0; weighing <= ABEL_BOUND_BY_WEIGHT; weighing++)
      for (size_t i = 0; i < COUNT_OF(types); i++)
        assert_one_round(list, graph, keep, weighing, types[i]);
  abel_graph_destroy(graph);
  free(list.edges);
}

Test(edge_calls, named_integers_stop_at_their_largest) {
  for (abel_weighing how = ABEL_ADD_WEIGHT; how <= ABEL_MULTIPLY_BY_WEIGHT; how++) {
    uint32_t values[] = {2, UINT32_MAX};
    ASSERT_OK(run_on(EDGES(2, ABEL_U32, {0, 1, UINT32_MAX - 1}),
                     abel_algebra(ABEL_KEEP_MIN, how, (abel_values){ABEL_U32, values}), from_0));
    cr_assert_eq(values[1], UINT32_MAX);
  }
}

Test(edge_calls, a_cycle_that_would_never_end_is_refused) {
  const abel_values values = {ABEL_F64, (double[]){1, 0}};
  ASSERT_FAILS(run_on(EDGES(2, ABEL_I32, {0, 1, 1}, {1, 0, -2}),
                      abel_algebra(ABEL_KEEP_MIN, ABEL_ADD_WEIGHT, values), from_0),
               ABEL_ERROR_INPUT, "edge 1 -> 0 has weight -2");
  ASSERT_FAILS(run_on(EDGES(2, ABEL_F64, {0, 1, 1}, {1, 0, 1.5}),
                      abel_algebra(ABEL_KEEP_MAX, ABEL_MULTIPLY_BY_WEIGHT, values), from_0),
               ABEL_ERROR_INPUT, "edge 1 -> 0 has weight 1.5");
  ASSERT_FAILS(run_on(EDGES(2, ABEL_F64, {0, 1, 1}, {1, 0, 1.5}),
                      abel_algebra(ABEL_KEEP_MIN, ABEL_MULTIPLY_BY_WEIGHT,
                                   (abel_values){ABEL_F64, (double[]){-1, 0}}),
                      from_0),
               ABEL_ERROR_INPUT, "node 0 has a negative");
}

/* One round of y += A x from all nodes. Returns y[1]. */
static uint32_t sum_at_node_1(const abel_graph *graph, abel_round_mode mode, const char *name) {
  const uint32_t messages[] = {1, 10, 100};
  uint32_t sums[3] = {0};
  abel_frontier *frontier;
  ASSERT_OK(abel_frontier_create(
      &frontier, any_runtime(), graph,
      abel_algebra(ABEL_KEEP_SUM, 0, (abel_values){ABEL_U32, sums}),
      &(abel_frontier_options){.mode = mode, .messages = messages, .name = name}));
  ASSERT_OK(abel_frontier_set(frontier, (abel_nodes){.all = true}));
  ASSERT_OK(abel_frontier_repeat(frontier, 1));
  abel_frontier_destroy(frontier);
  return sums[1];
}

Test(edge_calls, bins_stay_with_the_graph_until_it_changes) {
  abel_graph *graph = graph_of(any_runtime(), EDGES(3, ABEL_NONE, {0, 1, 1}, {1, 2, 1}));
  cr_assert_eq(sum_at_node_1(graph, ABEL_ROUND_BINS, "Sum"), 1);
  cr_assert_eq(abel_stat_value(any_runtime(), "Sum", "Bins"), 1);
  cr_assert_not_null(abel_known_tiling(graph->out, false));
  ASSERT_OK(abel_graph_transpose(any_runtime(), graph));
  cr_assert_eq(sum_at_node_1(graph, ABEL_ROUND_BINS, NULL), 100);
  ASSERT_OK(abel_graph_symmetrize(any_runtime(), graph));
  cr_assert_eq(sum_at_node_1(graph, ABEL_ROUND_BINS, NULL), 101);
  abel_graph_drop_bins(graph);
  cr_assert_null(abel_known_tiling(graph->out, false));
  abel_graph_destroy(graph);
}
