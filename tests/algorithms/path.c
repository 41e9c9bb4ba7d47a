#include "tests/algorithms/distance_oracle.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>

/* By the lightest edge of each step; INFINITY if a step has none. */
static long double weight_of_path(const abel_csr *csr, const abel_node *path, size_t length) {
  long double total = 0;
  for (size_t i = 1; i < length; i++) {
    long double lightest = INFINITY;
    for (uint64_t edge = csr->offsets[path[i - 1]]; edge < csr->offsets[path[i - 1] + 1]; edge++)
      if (csr->neighbours[edge] == path[i])
        lightest = fminl(lightest, value_at(csr->weights, edge));
    total = add_weight(csr->weights.type, total, lightest);
  }
  return total;
}

static void assert_paths_are_shortest(edge_list list) {
  abel_graph *graph = graph_of(any_runtime(), list);
  long double *expected = true_distances(list, 0);
  abel_values distances;
  ASSERT_OK(abel_sssp(&distances, any_runtime(), graph, 0, NULL));
  for (abel_node target = 0; target < list.nodes; target += 1 + list.nodes / 7) {
    abel_node *path;
    size_t length;
    ASSERT_OK(abel_sssp_path(&path, &length, any_runtime(), graph, 0, target, distances));
    if (isinf(expected[target]))
      cr_assert_eq(length, 0);
    else
      cr_assert(length > 0 && path[0] == 0 && path[length - 1] == target &&
                weight_of_path(abel_out_edges(graph), path, length) == expected[target]);
    abel_free(path);
  }
  abel_free(distances.data);
  free(expected);
  abel_graph_destroy(graph);
}

Test(path, is_real_and_shortest) {
  const sample_shape shapes[] = {ONE_NODE, SPARSE, GRID};
  for (size_t i = 0; i < COUNT_OF(shapes); i++)
    for (sample_weights weights = 0; weights < SAMPLE_WEIGHTS; weights++) {
      edge_list list = sample_graph(shapes[i], weights);
      assert_paths_are_shortest(list);
      free(list.edges);
    }
}

static abel_status find_path(abel_node target, abel_type type, void *distances) {
  abel_graph *graph = graph_of(any_runtime(), EDGES(2, ABEL_U32, {0, 1, 5}));
  abel_node *path;
  size_t length;
  abel_status status = abel_sssp_path(&path, &length, any_runtime(), graph, 0, target,
                                      (abel_values){type, distances});
  abel_free(path);
  abel_graph_destroy(graph);
  return status;
}

Test(path, wrong_calls_are_refused) {
  ASSERT_FAILS(find_path(2, ABEL_U32, (uint32_t[]){0, 5}), ABEL_ERROR_ARGUMENT, "target is node 2");
  ASSERT_FAILS(find_path(1, ABEL_F64, (double[]){0, 5}), ABEL_ERROR_ARGUMENT, "float64 distances");
  ASSERT_FAILS(find_path(1, ABEL_U32, (uint32_t[]){0, 4}), ABEL_ERROR_CHECK, "no path");
}
