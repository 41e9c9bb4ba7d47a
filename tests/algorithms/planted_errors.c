/* Each checker of the library accepts the right answer, and rejects it once it is made too high or
 * too low, everywhere or in one place. */
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

static abel_runtime *runtime;
static abel_graph *graph;

static void start(void) { runtime = any_runtime(); }
static void finish(void) { abel_graph_destroy(graph); }

TestSuite(planted_errors, .init = start, .fini = finish);

static void use_sample(sample_shape shape, sample_weights weights) {
  edge_list list = sample_graph(shape, weights);
  abel_graph_destroy(graph);
  graph = graph_of(runtime, list);
  free(list.edges);
}

static uint32_t node_count(void) { return abel_out_edges(graph)->nodes; }

#define ASSERT_REJECTED(call) ASSERT_FAILS(call, ABEL_ERROR_CHECK, "verification failed")

/* Whole numbers move by one and reals by a hundredth, but none below zero. */
static long double shifted(abel_type type, long double value, int sign) {
  return abel_type_is_float(type) ? value * (1 + 0.01L * sign) : fmaxl(0, value + sign);
}

typedef abel_status checker(abel_values);

/* Shifts the values from `begin` to `end`, and restores them. Returns whether any had changed. */
static bool plant(const char *name, checker *check, abel_values values, size_t begin, size_t end,
                  int sign) {
  long double *right = test_array(end, sizeof *right);
  bool changed = false;
  for (size_t i = begin; i < end; i++) {
    right[i] = result_at(values, i);
    set_value(values, i, shifted(values.type, right[i], sign));
    changed |= result_at(values, i) != right[i];
  }
  cr_assert(!changed || check(values) == ABEL_ERROR_CHECK, "%s: %zu to %zu passed, shifted by %d",
            name, begin, end, sign);
  for (size_t i = begin; i < end; i++) set_value(values, i, right[i]);
  free(right);
  return changed;
}

static void assert_shifts_caught(const char *name, checker *check, abel_values values,
                                 size_t count) {
  cr_assert_eq(check(values), ABEL_OK, "%s: %s", name, abel_error());
  for (int sign = -1; sign <= 1; sign += 2) {
    cr_assert(plant(name, check, values, 0, count, sign), "%s: nothing to shift", name);
    size_t planted = 0;
    for (size_t i = count; i-- > 0 && planted < 5;)
      planted += plant(name, check, values, i, i + 1, sign);
  }
  cr_assert_eq(check(values), ABEL_OK, "%s: %s", name, abel_error());
}

/* Defines solve_NAME, which sets `*found`, and check_NAME, which tests `claimed`. */
#define ANALYSIS(name, solving, checking)                                                          \
  static abel_status solve_##name(abel_values *found) { return solving; }                          \
  static abel_status check_##name(abel_values claimed) { return checking; }

static const abel_kcore_options third_core = {3};
static const abel_pagerank_options exact_ranks = {.max_error = 1e-10};
static const abel_betweenness_options some_sources = {.samples = 100};
static const abel_betweenness_options by_weight = {.weighted = true, .samples = 40};
static uint64_t triangle_count;

ANALYSIS(bfs, abel_bfs(found, runtime, graph, 0, NULL), abel_bfs_check(runtime, graph, 0, claimed))
ANALYSIS(sssp, abel_sssp(found, runtime, graph, 0, NULL),
         abel_sssp_check(runtime, graph, 0, claimed))
ANALYSIS(pagerank, abel_pagerank(found, runtime, graph, &exact_ranks),
         abel_pagerank_check(runtime, graph, claimed, &exact_ranks))
ANALYSIS(components, abel_components(found, runtime, graph, NULL),
         abel_components_check(runtime, graph, claimed))
ANALYSIS(scc, abel_scc(found, runtime, graph), abel_scc_check(runtime, graph, claimed))
ANALYSIS(cdlp, abel_cdlp(found, runtime, graph, 2), abel_cdlp_check(runtime, graph, claimed, 2))
ANALYSIS(lcc, abel_lcc(found, runtime, graph), abel_lcc_check(runtime, graph, claimed))
ANALYSIS(kcore, abel_kcore(found, runtime, graph, NULL),
         abel_kcore_check(runtime, graph, claimed, NULL))
ANALYSIS(one_core, abel_kcore(found, runtime, graph, &third_core),
         abel_kcore_check(runtime, graph, claimed, &third_core))
ANALYSIS(mis, abel_mis(found, runtime, graph, NULL), abel_mis_check(runtime, graph, claimed))
ANALYSIS(triangles, abel_triangles(&triangle_count, found, runtime, graph),
         abel_triangles_check(runtime, graph, triangle_count, &claimed))
ANALYSIS(betweenness, abel_betweenness(found, runtime, graph, &some_sources),
         abel_betweenness_check(runtime, graph, claimed, &some_sources))
ANALYSIS(weighted_betweenness, abel_betweenness(found, runtime, graph, &by_weight),
         abel_betweenness_check(runtime, graph, claimed, &by_weight))
ANALYSIS(spot_betweenness, abel_betweenness(found, runtime, graph, &some_sources),
         abel_betweenness_spot_check(runtime, graph, claimed, &some_sources))

#define ROW(name, shape, weights)                                                                  \
  { #name, solve_##name, check_##name, shape, weights }

Test(planted_errors, values_by_node) {
  static const struct {
    const char *name;
    abel_status (*solve)(abel_values *);
    checker *check;
    sample_shape shape;
    sample_weights weights;
  } rows[] = {ROW(bfs, SPARSE, UNWEIGHTED),
              ROW(sssp, SPARSE, HALF_ZERO),
              ROW(sssp, SPARSE, UNIT_F32),
              ROW(pagerank, SPARSE, UNWEIGHTED),
              ROW(components, DISCONNECTED, UNWEIGHTED),
              ROW(scc, SPARSE, UNWEIGHTED),
              ROW(cdlp, SPARSE, UNWEIGHTED),
              ROW(lcc, DISCONNECTED, UNWEIGHTED),
              ROW(kcore, SPARSE, UNWEIGHTED),
              ROW(one_core, SPARSE, UNWEIGHTED),
              ROW(mis, SPARSE, UNWEIGHTED),
              ROW(triangles, DISCONNECTED, UNWEIGHTED),
              ROW(betweenness, DISCONNECTED, UNWEIGHTED),
              ROW(weighted_betweenness, DISCONNECTED, UNIT_F32),
              ROW(spot_betweenness, DISCONNECTED, UNWEIGHTED)};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    use_sample(rows[i].shape, rows[i].weights);
    abel_values found;
    ASSERT_OK(rows[i].solve(&found));
    assert_shifts_caught(rows[i].name, rows[i].check, found, node_count());
    abel_free(found.data);
  }
}

/* The results below have several parts. A checker reads the part that is shifted in place. */

static abel_status check_triangle_count(abel_values count) {
  return abel_triangles_check(runtime, graph, abel_value_u64(count, 0), NULL);
}

Test(planted_errors, triangle_count) {
  use_sample(DISCONNECTED, UNWEIGHTED);
  ASSERT_OK(abel_triangles(&triangle_count, NULL, runtime, graph));
  assert_shifts_caught("count", check_triangle_count, (abel_values){ABEL_U64, &triangle_count}, 1);
}

static abel_communities communities;

static abel_status check_communities(abel_values part) {
  (void)part;
  return abel_leiden_check(runtime, graph, &communities, NULL);
}

Test(planted_errors, communities) {
  use_sample(GRID, UNWEIGHTED);
  ASSERT_OK(abel_leiden(&communities, runtime, graph, &(abel_leiden_options){.repeatable = true}));
  assert_shifts_caught("labels", check_communities, communities.labels, node_count());
  assert_shifts_caught("count", check_communities, (abel_values){ABEL_U32, &communities.count}, 1);
  assert_shifts_caught("modularity", check_communities,
                       (abel_values){ABEL_F64, &communities.modularity}, 1);
  abel_free(communities.labels.data);
}

static abel_truss_edge *truss;
static size_t truss_size;
static abel_ktruss_options truss_options;

static abel_status check_truss(abel_values numbers) {
  for (size_t i = 0; i < truss_size; i++) truss[i].number = (uint32_t)abel_value_u64(numbers, i);
  return abel_ktruss_check(runtime, graph, truss, truss_size, &truss_options);
}

Test(planted_errors, trusses) {
  use_sample(DISCONNECTED, UNWEIGHTED);
  for (; truss_options.only <= 3; truss_options.only += 3) {
    ASSERT_OK(abel_ktruss(&truss, &truss_size, runtime, graph, &truss_options));
    uint32_t *numbers = test_array(truss_size, sizeof *numbers);
    for (size_t i = 0; i < truss_size; i++) numbers[i] = truss[i].number;
    assert_shifts_caught("numbers", check_truss, (abel_values){ABEL_U32, numbers}, truss_size);
    free(numbers);
    abel_free(truss);
  }
}

/* The edges' weights ascend with their places, so the forest is {0, 1, 3}. */
Test(planted_errors, spanning_forests) {
  graph = graph_of(runtime, EDGES(4, ABEL_U32, {0, 1, 1}, {0, 2, 2}, {1, 2, 3}, {1, 3, 4},
                                  {2, 3, 5}, {3, 0, 6}));
  ASSERT_OK(abel_mst_check(runtime, graph, (abel_forest){(uint64_t[]){0, 1, 3}, 3}));
  const abel_forest wrong[] = {{(uint64_t[]){2, 4, 5}, 3}, {(uint64_t[]){0, 1, 2}, 3},
                               {(uint64_t[]){0, 1, 4}, 3}, {(uint64_t[]){0, 1, 6}, 3},
                               {(uint64_t[]){0, 1}, 2},    {(uint64_t[]){0, 1, 3, 4}, 4}};
  for (size_t i = 0; i < COUNT_OF(wrong); i++)
    ASSERT_REJECTED(abel_mst_check(runtime, graph, wrong[i]));
}

static abel_flow flow;

static abel_status check_flow(abel_values part) {
  (void)part;
  return abel_maxflow_check(runtime, graph, 0, 3, &flow);
}

/* Only one preflow and one cut are right: the source's edges are full, and no others. */
Test(planted_errors, flows) {
  graph = graph_of(runtime, EDGES(4, ABEL_U32, {0, 1, 2}, {0, 2, 3}, {1, 3, 9}, {2, 3, 9}));
  ASSERT_OK(abel_maxflow(&flow, runtime, graph, 0, 3, NULL));
  assert_shifts_caught("value", check_flow, (abel_values){ABEL_F64, &flow.value}, 1);
  assert_shifts_caught("preflow", check_flow, (abel_values){ABEL_F64, flow.preflow}, 4);
  assert_shifts_caught("side", check_flow, flow.side, 4);
  abel_free(flow.preflow);
  abel_free(flow.side.data);
}

static const abel_node sources[] = {3, 400};
static abel_path_forest forest;

static abel_status check_forest(abel_values part) {
  (void)part;
  return abel_path_forest_check(runtime, graph, sources, COUNT_OF(sources), &forest);
}

Test(planted_errors, path_forests) {
  use_sample(GRID, UNIT_F32);
  ASSERT_OK(abel_nearest_sources(&forest, runtime, graph, sources, COUNT_OF(sources)));
  assert_shifts_caught("distances", check_forest, forest.distances, node_count());
  assert_shifts_caught("origins", check_forest, (abel_values){ABEL_U32, forest.origins},
                       node_count());
  assert_shifts_caught("parents", check_forest, (abel_values){ABEL_U32, forest.parents},
                       node_count());
  abel_path_forest_release(&forest);
}

static abel_route route;

static abel_status check_route(abel_values part) {
  (void)part;
  return abel_route_check(runtime, graph, 3, 400, &route);
}

Test(planted_errors, routes) {
  const sample_weights kinds[] = {HUGE_U32, UNIT_F32};
  for (size_t i = 0; i < COUNT_OF(kinds); i++) {
    use_sample(GRID, kinds[i]);
    abel_router *router;
    ASSERT_OK(abel_router_create(&router, runtime, graph));
    ASSERT_OK(abel_router_find(&route, router, 3, 400));
    assert_shifts_caught("length", check_route, (abel_values){ABEL_F64, &route.length}, 1);
    if (kinds[i] == HUGE_U32)
      assert_shifts_caught("whole", check_route, (abel_values){ABEL_U64, &route.whole_length}, 1);
    assert_shifts_caught("nodes", check_route, (abel_values){ABEL_U32, (void *)route.nodes},
                         route.count);
    abel_router_destroy(router);
  }
}

static abel_point corners[] = {{0, 0}, {9, 0}, {9, 1}, {0, 2}};
static const abel_mesh outline = {COUNT_OF(corners), corners};
static abel_mesh coarse;
static abel_mesh fine;

static abel_status check_coarse(abel_values part) {
  (void)part;
  return abel_delaunay_check(runtime, &outline, &coarse);
}

static abel_status check_fine(abel_values part) {
  (void)part;
  return abel_refine_check(runtime, &coarse, &fine, NULL);
}

Test(planted_errors, meshes) {
  const abel_mesh_options repeatable = {.deterministic = true};
  ASSERT_OK(abel_delaunay(&coarse, runtime, &outline, &repeatable));
  ASSERT_OK(abel_refine(&fine, runtime, &coarse, &repeatable));
  const abel_mesh *meshes[] = {&coarse, &fine};
  checker *checks[] = {check_coarse, check_fine};
  for (size_t i = 0; i < COUNT_OF(checks); i++) {
    assert_shifts_caught("triangles", checks[i], (abel_values){ABEL_U32, meshes[i]->triangles},
                         3 * (size_t)meshes[i]->triangle_count);
    assert_shifts_caught("points", checks[i], (abel_values){ABEL_F64, meshes[i]->points},
                         2 * COUNT_OF(corners));
  }
  abel_mesh_release(&coarse);
  abel_mesh_release(&fine);
}
