/* Parallel checks on arrays that come from outside. Each finds the first fault, or returns `count`.
 */
#ifndef ABEL_GRAPHS_VALIDATE_H
#define ABEL_GRAPHS_VALIDATE_H

#include <abel/graph.h>

/* The first id that is not below `nodes`. */
uint64_t abel_find_stray_node(abel_runtime *runtime, const abel_node *ids, uint64_t count,
                              uint32_t nodes);

/* The first weight that is negative or NaN. */
uint64_t abel_find_negative_weight(abel_runtime *runtime, abel_values weights, uint64_t count);

typedef struct abel_weight_range {
  long double least;
  long double most;
  bool whole; /* only integers */
} abel_weight_range;

abel_weight_range abel_range_of_type(abel_type type);

/* The first weight that is NaN or outside the range. It reads none if their type rules that out. */
uint64_t abel_find_weight_outside(abel_runtime *runtime, abel_values weights, uint64_t count,
                                  abel_weight_range range);

/* Fails unless a caller has given a known type and an array, or neither. */
abel_status abel_require_given_weights(abel_type type, const void *weights, uint64_t edges);

/* Fails unless the offsets go from 0 to `edges` and never fall. */
abel_status abel_require_offsets(abel_runtime *runtime, const uint64_t *offsets, uint64_t nodes,
                                 uint64_t edges);

#endif
