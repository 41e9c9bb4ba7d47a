#include "tests/algorithms/distance_oracle.h"

#include <math.h>
#include <stdlib.h>

long double add_weight(abel_type type, long double distance, long double weight) {
  return abel_type_is_float(type) ? (double)distance + (double)weight : distance + weight;
}

long double *true_distances(edge_list list, abel_node source) {
  long double *distances = test_array(list.nodes, sizeof *distances);
  bool *reached = test_array(list.nodes, sizeof *reached); /* infinite long doubles are slow */
  reached[source] = true;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = 0; i < list.count; i++) {
      const listed_edge *edge = &list.edges[i];
      if (!reached[edge->source] || isinf(edge->weight)) continue;
      long double offer = add_weight(list.weight_type, distances[edge->source], edge->weight);
      if (reached[edge->destination] && offer >= distances[edge->destination]) continue;
      distances[edge->destination] = offer;
      changed = reached[edge->destination] = true;
    }
  }
  for (abel_node node = 0; node < list.nodes; node++)
    if (!reached[node]) distances[node] = INFINITY;
  free(reached);
  return distances;
}

abel_node first_wrong_distance(abel_values found, const long double *expected, uint32_t nodes) {
  for (abel_node node = 0; node < nodes; node++)
    if (result_at(found, node) != expected[node]) return node;
  return ABEL_NO_NODE;
}
