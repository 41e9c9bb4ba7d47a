/* Public graphs, with answers computed by SciPy and NetworkX. */
#include "algorithms/triangles/count.h"
#include "tests/support/support.h"

typedef struct summary {
  uint64_t reached;
  uint64_t farthest;
  uint64_t sum;
} summary;

static abel_graph *public_graph(const char *name, uint32_t nodes, uint64_t edges) {
  const char *path = data_path_or_skip(name);
  abel_graph *graph;
  ASSERT_OK(abel_graph_read(&graph, any_runtime(), path, NULL));
  cr_assert(abel_out_edges(graph)->nodes == nodes && abel_out_edges(graph)->edges == edges);
  return graph;
}

/* Releases the distances. */
static void assert_summary(const abel_graph *graph, abel_values distances, summary expected) {
  summary found = {0};
  for (abel_node node = 0; node < abel_out_edges(graph)->nodes; node++) {
    if (abel_value_is_infinite(distances, node)) continue;
    uint64_t distance = abel_value_u64(distances, node);
    found = (summary){found.reached + 1, max_u64(found.farthest, distance), found.sum + distance};
  }
  cr_assert_eq(found.reached, expected.reached);
  cr_assert_eq(found.farthest, expected.farthest);
  cr_assert_eq(found.sum, expected.sum);
  abel_free(distances.data);
}

static void assert_sssp(const abel_graph *graph, summary expected) {
  for (unsigned team = 0; team < TEAMS; team++)
    for (abel_sssp_options options = {0}; options.algorithm <= ABEL_SSSP_DIJKSTRA;
         options.algorithm++) {
      abel_values distances;
      ASSERT_OK(abel_sssp(&distances, team_runtime(team), graph, 0, &options));
      assert_summary(graph, distances, expected);
    }
}

static void assert_bfs(const abel_graph *graph, summary expected) {
  for (unsigned team = 0; team < TEAMS; team++)
    for (abel_bfs_options options = {0}; options.algorithm <= ABEL_BFS_ASYNC; options.algorithm++) {
      abel_values depths;
      ASSERT_OK(abel_bfs(&depths, team_runtime(team), graph, 0, &options));
      assert_summary(graph, depths, expected);
    }
}

Test(known_answers, rome) {
  abel_graph *graph = public_graph("galois/rome99.gr", 3353, 8870);
  assert_sssp(graph, (summary){3353, 69102, 116006476});
  assert_bfs(graph, (summary){3353, 47, 92781});
  abel_graph_destroy(graph);
}

Test(known_answers, rome_with_an_odd_edge_count) {
  abel_graph *graph = public_graph("galois/srome99.gr", 3353, 8859);
  assert_sssp(graph, (summary){3353, 69102, 116007838});
  cr_assert_not(abel_graph_is_symmetric(any_runtime(), graph));
  abel_graph_destroy(graph);
}

Test(known_answers, rome_with_weights_near_32_bits) {
  abel_graph *graph = public_graph("galois/rome99.big.gr", 3353, 8870);
  assert_sssp(graph, (summary){3353, 78913601536, 147478392537088});
  abel_graph_destroy(graph);
}

Test(known_answers, torus_of_zero_weights) {
  abel_graph *graph = public_graph("galois/torus5.gr", 32, 128);
  assert_sssp(graph, (summary){32, 0, 0});
  assert_bfs(graph, (summary){32, 6, 96});
  abel_graph_destroy(graph);
}

static size_t count_above(abel_values ranks, uint32_t nodes, abel_node node) {
  size_t above = 0;
  for (abel_node other = 0; other < nodes; other++)
    above += abel_value_f64(ranks, other) > abel_value_f64(ranks, node);
  return above;
}

static void assert_astro_ph_top(unsigned team, abel_pagerank_options options, double slack) {
  enum { NODES = 16706 };
  const abel_node top[] = {6,  4,   205, 61,  18,  230, 206, 39, 30,  5,
                           42, 217, 19,  128, 207, 210, 20,  44, 223, 235};
  const double top_ranks[] = {87.679, 75.926, 74.451};
  abel_graph *graph = public_graph("newman/astro-ph-lower.gr", NODES, 121251);
  abel_values ranks;
  ASSERT_OK(abel_pagerank(&ranks, team_runtime(team), graph, &options));
  for (size_t place = 0; place < COUNT_OF(top); place++)
    cr_assert_eq(count_above(ranks, NODES, top[place]), place, "node %u is misplaced", top[place]);
  for (size_t place = 0; place < COUNT_OF(top_ranks); place++)
    cr_assert_float_eq(abel_value_f64(ranks, top[place]), top_ranks[place], slack);
  abel_free(ranks.data);
  abel_graph_destroy(graph);
}

Test(known_answers, astro_ph_top_twenty_by_default) {
  for (unsigned team = 0; team < TEAMS; team++)
    assert_astro_ph_top(team, (abel_pagerank_options){0}, 0.001);
}

/* Galois' tolerance of 1e-3 leaves errors of up to 0.12, as Galois itself does. Nodes 206 and 39
 * are 0.015 apart, so where threads race it takes a tighter one to be sure of their order. */
Test(known_answers, astro_ph_top_twenty_by_pushing) {
  for (abel_pagerank_algorithm algorithm = ABEL_PAGERANK_PUSH_ASYNC;
       algorithm <= ABEL_PAGERANK_PUSH_SYNC; algorithm++) {
    assert_astro_ph_top(0, (abel_pagerank_options){algorithm}, 0.12);
    for (unsigned team = 0; team < TEAMS; team++)
      assert_astro_ph_top(team, (abel_pagerank_options){algorithm, .tolerance = 1e-6}, 0.001);
  }
}

/* A clique whose nodes lie far apart, so that a list spans several of the counter's windows. */
Test(known_answers, triangles_of_a_clique_spread_over_millions_of_nodes) {
  enum { SIZE = 40, STRIDE = 120001 };
  edge_list list = {SIZE * STRIDE};
  for (abel_node a = 0; a < SIZE; a++)
    for (abel_node b = 0; b < SIZE; b++)
      if (a != b) add_edge(&list, a * STRIDE, b * STRIDE, 1);
  abel_graph *graph = graph_of(any_runtime(), list);
  abel_oriented oriented = {abel_out_edges(graph)};
  uint32_t *lower = test_array(list.nodes, sizeof *lower);
  for (abel_node a = 0; a < SIZE; a++) lower[a * STRIDE] = a;
  oriented.lower = lower;
  uint64_t count;
  ASSERT_OK(abel_count_triangles(&count, NULL, any_runtime(), oriented));
  cr_assert_eq(count, SIZE * (SIZE - 1) * (SIZE - 2) / 6);
  abel_graph_destroy(graph);
  free(lower);
  free(list.edges);
}
