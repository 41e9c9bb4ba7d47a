#include "tests/support/edge_list.h"

#include "tests/support/status.h"

#include <math.h>
#include <stdlib.h>

void *test_array(size_t count, size_t size) {
  void *array = calloc(count * size + 1, 1);
  if (!array) abort();
  return array;
}

long double value_at(abel_values values, uint64_t index) {
  switch (values.type) {
  case ABEL_U32: return ((const uint32_t *)values.data)[index];
  case ABEL_I32: return ((const int32_t *)values.data)[index];
  case ABEL_U64: return ((const uint64_t *)values.data)[index];
  case ABEL_I64: return ((const int64_t *)values.data)[index];
  case ABEL_F32: return ((const float *)values.data)[index];
  case ABEL_F64: return ((const double *)values.data)[index];
  default: return 1;
  }
}

long double result_at(abel_values values, uint64_t index) {
  return abel_value_is_infinite(values, index) ? INFINITY : value_at(values, index);
}

void set_value(abel_values values, uint64_t index, long double value) {
  switch (values.type) {
  case ABEL_U32: ((uint32_t *)values.data)[index] = (uint32_t)fminl(value, UINT32_MAX); break;
  case ABEL_I32: ((int32_t *)values.data)[index] = (int32_t)value; break;
  case ABEL_U64: ((uint64_t *)values.data)[index] = (uint64_t)fminl(value, UINT64_MAX); break;
  case ABEL_I64: ((int64_t *)values.data)[index] = (int64_t)value; break;
  case ABEL_F32: ((float *)values.data)[index] = (float)value; break;
  case ABEL_F64: ((double *)values.data)[index] = (double)value; break;
  default: break;
  }
}

void add_edge(edge_list *list, abel_node source, abel_node destination, long double weight) {
  bool full = (list->count & (list->count - 1)) == 0; /* it doubles at each power of two */
  if (full) {
    listed_edge *grown = realloc(list->edges, (2 * list->count + 1) * sizeof *grown);
    if (!grown) abort();
    list->edges = grown;
  }
  list->edges[list->count++] = (listed_edge){source, destination, weight};
}

edge_list edges_of(const abel_csr *csr) {
  edge_list list = {csr->nodes, csr->weights.type};
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++)
      add_edge(&list, node, csr->neighbours[edge], value_at(csr->weights, edge));
  return list;
}

static int compare_edges(const void *left, const void *right) {
  const listed_edge *a = left;
  const listed_edge *b = right;
  if (a->source != b->source) return a->source < b->source ? -1 : 1;
  if (a->destination != b->destination) return a->destination < b->destination ? -1 : 1;
  return (a->weight > b->weight) - (a->weight < b->weight);
}

void sort_edges(edge_list list) {
  if (list.count > 0) qsort(list.edges, list.count, sizeof *list.edges, compare_edges);
}

abel_graph *graph_of(abel_runtime *runtime, edge_list list) {
  abel_node *sources = test_array(list.count, sizeof *sources);
  abel_node *destinations = test_array(list.count, sizeof *destinations);
  void *weights = test_array(list.count, abel_type_size(list.weight_type));
  for (size_t i = 0; i < list.count; i++) {
    sources[i] = list.edges[i].source;
    destinations[i] = list.edges[i].destination;
    set_value((abel_values){list.weight_type, weights}, i, list.edges[i].weight);
  }
  const abel_edge_arrays arrays = {
      list.nodes,      list.count, sources, destinations, list.weight_type ? weights : NULL,
      list.weight_type};
  abel_graph *graph;
  ASSERT_OK(abel_graph_from_edges(&graph, runtime, &arrays));
  free(sources);
  free(destinations);
  free(weights);
  return graph;
}

static void assert_same_size(const abel_csr *csr, edge_list expected) {
  cr_assert(csr->nodes == expected.nodes, "%u nodes, not %u", csr->nodes, expected.nodes);
  cr_assert(csr->edges == expected.count, "%zu edges, not %zu", (size_t)csr->edges, expected.count);
  cr_assert(csr->offsets[0] == 0 && csr->offsets[csr->nodes] == csr->edges);
  cr_assert(csr->weights.type == expected.weight_type, "weights are %s, not %s",
            abel_type_name(csr->weights.type), abel_type_name(expected.weight_type));
}

/* Criterion reports each assertion to another process, so loops assert only on a fault. */
void assert_edges(const abel_csr *csr, edge_list expected) {
  assert_same_size(csr, expected);
  uint64_t *seen = test_array(csr->nodes, sizeof *seen);
  for (size_t i = 0; i < expected.count; i++) {
    listed_edge wanted = expected.edges[i];
    uint64_t edge = csr->offsets[wanted.source] + seen[wanted.source]++;
    if (edge >= csr->offsets[wanted.source + 1] || csr->neighbours[edge] != wanted.destination ||
        value_at(csr->weights, edge) != wanted.weight)
      cr_assert_fail("edge %u -> %u of weight %Lg is missing or out of place", wanted.source,
                     wanted.destination, wanted.weight);
  }
  free(seen);
}

void assert_edge_set(const abel_csr *csr, edge_list expected) {
  assert_same_size(csr, expected);
  edge_list found = edges_of(csr);
  sort_edges(found);
  sort_edges(expected);
  for (size_t i = 0; i < found.count; i++)
    if (compare_edges(&found.edges[i], &expected.edges[i]) != 0)
      cr_assert_fail("found edge %u -> %u in place of %u -> %u", found.edges[i].source,
                     found.edges[i].destination, expected.edges[i].source,
                     expected.edges[i].destination);
  free(found.edges);
}
