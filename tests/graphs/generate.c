#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

static abel_graph *generated(unsigned team, abel_shape shape, unsigned scale,
                             abel_generate_options options) {
  abel_graph *graph;
  ASSERT_OK(abel_graph_generate(&graph, team_runtime(team), shape, scale, &options));
  cr_assert_eq(abel_out_edges(graph)->nodes, 1U << scale);
  return graph;
}

static edge_list generated_edges(abel_shape shape, unsigned scale, abel_generate_options options) {
  abel_graph *graph = generated(0, shape, scale, options);
  edge_list list = edges_of(abel_out_edges(graph));
  abel_graph_destroy(graph);
  return list;
}

Test(generate, a_seed_gives_one_graph_at_any_thread_count) {
  const abel_generate_options options = {.seed = 5};
  for (abel_shape shape = ABEL_KRONECKER; shape <= ABEL_ROAD; shape++) {
    edge_list expected = generated_edges(shape, 11, options);
    for (unsigned team = 1; team < TEAMS; team++) {
      abel_graph *graph = generated(team, shape, 11, options);
      assert_edges(abel_out_edges(graph), expected);
      abel_graph_destroy(graph);
    }
    free(expected.edges);
  }
}

Test(generate, another_seed_gives_other_edges) {
  for (abel_shape shape = ABEL_KRONECKER; shape <= ABEL_ROAD; shape++) {
    abel_graph *one = generated(0, shape, 8, (abel_generate_options){.seed = 1});
    abel_graph *other = generated(0, shape, 8, (abel_generate_options){.seed = 2});
    cr_assert_arr_neq(abel_out_edges(one)->offsets, abel_out_edges(other)->offsets,
                      256 * sizeof(uint64_t));
    abel_graph_destroy(one);
    abel_graph_destroy(other);
  }
}

Test(generate, graphs_are_simple_and_symmetric) {
  for (abel_shape shape = ABEL_KRONECKER; shape <= ABEL_ROAD; shape++)
    for (unsigned scale = 0; scale <= 9; scale++) {
      abel_graph *graph = generated(1, shape, scale, (abel_generate_options){.seed = scale});
      edge_list list = edges_of(abel_out_edges(graph));
      edge_list backwards = {list.nodes, list.weight_type};
      size_t faults = 0;
      for (size_t i = 0; i < list.count; i++) {
        const listed_edge *edge = &list.edges[i];
        faults += edge->source == edge->destination;
        faults +=
            i > 0 && edge[-1].source == edge->source && edge[-1].destination >= edge->destination;
        add_edge(&backwards, edge->destination, edge->source, edge->weight);
      }
      cr_assert_eq(faults, 0);
      assert_edge_set(abel_out_edges(graph), backwards);
      abel_graph_destroy(graph);
      free(list.edges);
      free(backwards.edges);
    }
}

static void assert_weight_range(abel_shape shape, abel_generate_options options, uint32_t most) {
  edge_list list = generated_edges(shape, 11, options);
  long double lightest = INFINITY;
  long double heaviest = 0;
  for (size_t i = 0; i < list.count; i++) {
    lightest = fminl(lightest, list.edges[i].weight);
    heaviest = fmaxl(heaviest, list.edges[i].weight);
  }
  cr_assert_eq(list.weight_type, options.no_weights ? ABEL_NONE : ABEL_U32);
  cr_assert(lightest >= 1 && lightest <= 1 + 0.01 * most, "%Lg", lightest);
  cr_assert(heaviest <= most && heaviest >= 0.99 * most, "%Lg", heaviest);
  free(list.edges);
}

Test(generate, weights_fill_their_range) {
  assert_weight_range(ABEL_KRONECKER, (abel_generate_options){0}, 255);
  assert_weight_range(ABEL_ROAD, (abel_generate_options){0}, 10000);
  assert_weight_range(ABEL_UNIFORM, (abel_generate_options){.max_weight = 3}, 3);
  assert_weight_range(ABEL_ROAD, (abel_generate_options){.max_weight = UINT32_MAX}, UINT32_MAX);
  assert_weight_range(ABEL_ROAD, (abel_generate_options){.no_weights = true}, 1);
}

static uint64_t largest_degree(const abel_csr *csr) {
  uint64_t largest = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    largest = max_u64(largest, abel_degree(csr, node));
  return largest;
}

Test(generate, kronecker_has_its_main_hub_at_node_0) {
  abel_graph *graph = generated(1, ABEL_KRONECKER, 12, (abel_generate_options){0});
  const abel_csr *csr = abel_out_edges(graph);
  cr_assert_eq(abel_degree(csr, 0), largest_degree(csr));
  cr_assert_gt(abel_degree(csr, 0), 20 * csr->edges / csr->nodes);
  abel_graph_destroy(graph);
}

Test(generate, uniform_has_even_degrees_of_the_size_asked) {
  abel_graph *graph = generated(1, ABEL_UNIFORM, 12, (abel_generate_options){.degree = 5});
  const abel_csr *csr = abel_out_edges(graph);
  cr_assert(csr->edges <= 10 * 4096 && csr->edges > 10 * 4096 * 99 / 100);
  cr_assert_lt(largest_degree(csr), 30);
  abel_graph_destroy(graph);
}

Test(generate, road_is_a_thinned_grid_with_a_whole_first_row) {
  enum { WIDTH = 64, LINKS = 2 * WIDTH * (WIDTH - 1) };
  edge_list list = generated_edges(ABEL_ROAD, 12, (abel_generate_options){0});
  size_t in_first_row = 0;
  size_t in_grid = 0;
  for (size_t i = 0; i < list.count; i++) {
    int a = (int)list.edges[i].source;
    int b = (int)list.edges[i].destination;
    in_grid += abs(a / WIDTH - b / WIDTH) + abs(a % WIDTH - b % WIDTH) == 1;
    in_first_row += a < WIDTH && b < WIDTH;
  }
  cr_assert_eq(in_grid, list.count);
  cr_assert_eq(in_first_row, 2 * (WIDTH - 1));
  cr_assert_float_eq((double)list.count / (2 * LINKS), 0.6, 0.03);
  free(list.edges);
}

Test(generate, impossible_graphs_are_refused) {
  abel_graph *graph;
  ASSERT_FAILS(abel_graph_generate(&graph, any_runtime(), ABEL_ROAD, 32, NULL), ABEL_ERROR_ARGUMENT,
               "scale 32");
  ASSERT_FAILS(abel_graph_generate(&graph, any_runtime(), (abel_shape)3, 4, NULL),
               ABEL_ERROR_ARGUMENT, "3 is no graph shape");
  const abel_generate_options vast = {.degree = UINT32_MAX};
  ASSERT_FAILS(abel_graph_generate(&graph, any_runtime(), ABEL_UNIFORM, 31, &vast),
               ABEL_ERROR_MEMORY, "GB of memory");
}
