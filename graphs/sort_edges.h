/* Stable sorting within each node's edges. */
#ifndef ABEL_GRAPHS_SORT_EDGES_H
#define ABEL_GRAPHS_SORT_EDGES_H

#include "graphs/graph.h"

typedef enum abel_edge_order {
  ABEL_BY_DESTINATION = 1,
  ABEL_BY_WEIGHT = 2,
  ABEL_BY_DESTINATION_THEN_WEIGHT = 3
} abel_edge_order;

abel_status abel_sorted_copy(abel_store **sorted, abel_runtime *runtime, const abel_csr *csr,
                             abel_edge_order order);

#endif
