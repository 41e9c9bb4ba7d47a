/* Path lengths for the plain code: the checker, path finding and Dijkstra. A length is an integer,
 * or the bits of a non-negative double, which order the same way. */
#ifndef ABEL_ALGORITHMS_COMMON_LENGTH_H
#define ABEL_ALGORITHMS_COMMON_LENGTH_H

#include "graphs/weights.h"

#include <math.h>

static inline uint64_t infinite_length(abel_type type) {
  return abel_type_is_float(type) ? bits_of_double(INFINITY) : UINT64_MAX;
}

ABEL_INLINE uint64_t length_at(abel_values distances, uint64_t node) {
  if (abel_type_is_float(distances.type)) return bits_of_double(abel_value_f64(distances, node));
  return abel_value_is_infinite(distances, node) ? UINT64_MAX : abel_value_u64(distances, node);
}

/* Saturates at infinity. */
ABEL_INLINE uint64_t extend_length(uint64_t length, abel_values weights, uint64_t edge) {
  if (abel_type_is_float(weights.type))
    return bits_of_double(double_of_bits(length) + abel_value_f64(weights, edge));
  uint64_t sum = length + abel_value_u64(weights, edge);
  return sum < length ? UINT64_MAX : sum;
}

#endif
