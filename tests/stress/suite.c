/* The rest of the Lonestar suite: each algorithm passes its checker, and the checker rejects the
 * same result with one fault. */
#include "tests/stress/harness.h"

#define REQUIRE_REJECTED(call) REQUIRE((call) == ABEL_ERROR_CHECK)

static void check_components(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("components");
  for (abel_components_algorithm kind = 0; kind <= ABEL_COMPONENTS_LABEL_PROPAGATION; kind++) {
    abel_values labels;
    REQUIRE_OK(abel_components(&labels, runtime, graph, &(abel_components_options){kind}));
    REQUIRE_OK(abel_components_check(runtime, graph, labels));
    ((uint32_t *)labels.data)[7] ^= 1;
    REQUIRE_REJECTED(abel_components_check(runtime, graph, labels));
    abel_free(labels.data);
  }
}

static void check_triangles(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("triangles");
  uint64_t counts[2];
  abel_values by_node;
  REQUIRE_OK(abel_triangles(&counts[0], NULL, runtime, graph));
  REQUIRE_OK(abel_triangles(&counts[1], &by_node, runtime, graph));
  REQUIRE(counts[0] == counts[1]);
  REQUIRE_OK(abel_triangles_check(runtime, graph, counts[0], &by_node));
  REQUIRE_REJECTED(abel_triangles_check(runtime, graph, counts[0] + 1, NULL));
  ((uint64_t *)by_node.data)[7]++;
  REQUIRE_REJECTED(abel_triangles_check(runtime, graph, counts[0], &by_node));
  abel_free(by_node.data);
}

static void check_cores(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("cores");
  for (abel_kcore_options options = {0}; options.only < 5; options.only += 2) {
    abel_values cores;
    REQUIRE_OK(abel_kcore(&cores, runtime, graph, &options));
    REQUIRE_OK(abel_kcore_check(runtime, graph, cores, &options));
    ((uint32_t *)cores.data)[7]++;
    REQUIRE_REJECTED(abel_kcore_check(runtime, graph, cores, &options));
    abel_free(cores.data);
  }
}

static void check_betweenness(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("betweenness");
  static const abel_node sources[] = {0, 5, 900};
  for (abel_betweenness_algorithm kind = ABEL_BETWEENNESS_LEVELS; kind <= ABEL_BETWEENNESS_OUTER;
       kind++) {
    const abel_betweenness_options options = {kind, sources, COUNT_OF(sources)};
    abel_values scores;
    REQUIRE_OK(abel_betweenness(&scores, runtime, graph, &options));
    REQUIRE_OK(abel_betweenness_check(runtime, graph, scores, &options));
    ((double *)scores.data)[7] += 0.5;
    REQUIRE_REJECTED(abel_betweenness_check(runtime, graph, scores, &options));
    abel_free(scores.data);
  }
}

static void check_forest(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("spanning forest");
  abel_forest forest;
  REQUIRE_OK(abel_mst(&forest, runtime, graph));
  REQUIRE_OK(abel_mst_check(runtime, graph, forest));
  REQUIRE_REJECTED(abel_mst_check(runtime, graph, (abel_forest){forest.edges, forest.count - 1}));
  forest.edges[0] = forest.edges[1];
  REQUIRE_REJECTED(abel_mst_check(runtime, graph, forest));
  abel_free(forest.edges);
}

static void check_independent_set(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("independent set");
  for (abel_mis_algorithm kind = ABEL_MIS_SERIAL; kind <= ABEL_MIS_DETERMINISTIC; kind++) {
    abel_values members;
    REQUIRE_OK(abel_mis(&members, runtime, graph, &(abel_mis_options){kind}));
    REQUIRE_OK(abel_mis_check(runtime, graph, members));
    ((uint32_t *)members.data)[kind] ^= 1;
    REQUIRE_REJECTED(abel_mis_check(runtime, graph, members));
    abel_free(members.data);
  }
}

static void check_flow(abel_runtime *runtime, const abel_graph *graph) {
  begin_case("flow");
  static const abel_maxflow_options variants[] = {
      {0}, {.deterministic = true}, {.highest_first = true, .relabel_every = 200}};
  for (size_t i = 0; i < COUNT_OF(variants); i++) {
    abel_flow flow;
    REQUIRE_OK(abel_maxflow(&flow, runtime, graph, 0, 9, &variants[i]));
    REQUIRE_OK(abel_maxflow_check(runtime, graph, 0, 9, &flow));
    flow.value++;
    REQUIRE_REJECTED(abel_maxflow_check(runtime, graph, 0, 9, &flow));
    flow.value--;
    flow.preflow[0] = 1e9;
    REQUIRE_REJECTED(abel_maxflow_check(runtime, graph, 0, 9, &flow));
    abel_free(flow.side.data);
    abel_free(flow.preflow);
  }
}

static void check_suite(abel_runtime *runtime) {
  /* One shape for each team, so that all are met in little time. */
  static unsigned turn;
  abel_shape shape = (abel_shape)(turn++ % 3);
  abel_graph *graph;
  REQUIRE_OK(abel_graph_generate(&graph, runtime, shape, shape == ABEL_KRONECKER ? 13 : 11,
                                 &(abel_generate_options){.seed = turn, .degree = 5}));
  void (*const checks[])(abel_runtime *, const abel_graph *) = {
      check_components, check_triangles,       check_cores, check_betweenness,
      check_forest,     check_independent_set, check_flow};
  for (size_t i = 0; i < COUNT_OF(checks); i++) checks[i](runtime, graph);
  abel_graph_destroy(graph);
}

/* Most nodes have too few edges for these cores, and loops do not count. */
static void find_the_inner_cores_of_a_skewed_graph(abel_runtime *runtime) {
  enum { NODES = 1000, MOST_EDGES = 40000 };
  static abel_node ends[2][MOST_EDGES];
  abel_edge_arrays edges = {NODES, 0, ends[0], ends[1]};
  for (abel_node from = 0; from < NODES; from++) /* symmetric and sorted, so it is used as it is */
    for (abel_node to = 0; to < NODES; to++) {
      uint64_t pair = (uint64_t)(from + 20) * (to + 20);
      if (from != to && scramble(pair + from + to) % pair >= 1200) continue;
      REQUIRE(edges.edges < MOST_EDGES);
      ends[0][edges.edges] = from;
      ends[1][edges.edges++] = to;
    }
  abel_graph *graph;
  REQUIRE_OK(abel_graph_from_edges(&graph, runtime, &edges));
  for (abel_kcore_options options = {12}; options.only < 24; options.only++) {
    abel_values cores;
    REQUIRE_OK(abel_kcore(&cores, runtime, graph, &options));
    REQUIRE_OK(abel_kcore_check(runtime, graph, cores, &options));
    abel_free(cores.data);
  }
  abel_graph_destroy(graph);
}

static void reject_a_spanning_tree_that_is_too_heavy(abel_runtime *runtime) {
  const abel_node ends[] = {0, 1, 2, 0};
  abel_graph *graph;
  REQUIRE_OK(abel_graph_from_edges(
      &graph, runtime,
      &(abel_edge_arrays){3, 3, ends, ends + 1, (const int32_t[]){-1, 2, 3}, ABEL_I32}));
  REQUIRE_OK(abel_mst_check(runtime, graph, (abel_forest){(uint64_t[]){0, 1}, 2}));
  REQUIRE_REJECTED(abel_mst_check(runtime, graph, (abel_forest){(uint64_t[]){0, 2}, 2}));
  abel_graph_destroy(graph);
}

static void reject_a_flow_that_is_small_beside_the_supply(abel_runtime *runtime) {
  const abel_node ends[] = {0, 1, 2};
  abel_graph *graph;
  abel_flow flow;
  REQUIRE_OK(abel_graph_from_edges(
      &graph, runtime,
      &(abel_edge_arrays){3, 2, ends, ends + 1, (const double[]){1e12, 1}, ABEL_F64}));
  REQUIRE_OK(abel_maxflow(&flow, runtime, graph, 0, 2, NULL));
  REQUIRE(flow.value == 1 && abel_maxflow_check(runtime, graph, 0, 2, &flow) == ABEL_OK);
  flow.value = 0;
  REQUIRE_REJECTED(abel_maxflow_check(runtime, graph, 0, 2, &flow));
  abel_free(flow.side.data);
  abel_free(flow.preflow);
  abel_graph_destroy(graph);
}

static void choose_the_same_set_by_regions(abel_runtime *runtime) {
  abel_runtime *runtimes[] = {runtime, runtime_of(1)};
  abel_graph *graph;
  abel_values members[2];
  REQUIRE_OK(abel_graph_generate(&graph, runtime, ABEL_ROAD, 19,
                                 &(abel_generate_options){.no_weights = true}));
  for (size_t i = 0; i < 2; i++) REQUIRE_OK(abel_mis(&members[i], runtimes[i], graph, NULL));
  REQUIRE_OK(abel_mis_check(runtime, graph, members[0]));
  REQUIRE(memcmp(members[0].data, members[1].data, sizeof(uint32_t) << 19) == 0);
  for (size_t i = 0; i < 2; i++) abel_free(members[i].data);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtimes[1]);
}

int main(void) {
  on_every_machine(check_suite, 8);
  abel_runtime *runtime = runtime_of(2);
  reject_a_spanning_tree_that_is_too_heavy(runtime);
  choose_the_same_set_by_regions(runtime);
  find_the_inner_cores_of_a_skewed_graph(runtime);
  reject_a_flow_that_is_small_beside_the_supply(runtime);
  abel_runtime_destroy(runtime);
  return 0;
}
