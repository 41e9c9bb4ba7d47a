/* The inner loop of pulling: summing what a node's in-neighbours pass on. A node's "share" is its
 * rank over its out-degree, or its whole rank if it has no out-edge and so is never read. */
#ifndef ABEL_ALGORITHMS_PAGERANK_GATHER_H
#define ABEL_ALGORITHMS_PAGERANK_GATHER_H

#include "graphs/graph.h"
#include "runtime/util.h"

#include <abel/atomics.h>

ABEL_INLINE double share_divisor(uint64_t degree) {
  return (double)(int64_t)(degree + (degree == 0));
}

/* Relaxed: sweeps update shares in place, and an old or a new value will do. */
ABEL_INLINE double load_share(abel_type type, const void *shares, uint64_t node) {
  return type == ABEL_F32 ? abel_atomic_load_f32((const float *)shares + node)
                          : abel_atomic_load_f64((const double *)shares + node);
}

ABEL_INLINE void store_share(abel_type type, void *shares, uint64_t node, double share) {
  float single = (float)share;
  if (type == ABEL_F32)
    __atomic_store((float *)shares + node, &single, __ATOMIC_RELAXED);
  else
    __atomic_store((double *)shares + node, &share, __ATOMIC_RELAXED);
}

/* Prefetching runs on across the ends of lists, so misses overlap whatever the degrees. */
ABEL_INLINE double gather_shares(abel_type type, bool prefetch, const void *shares,
                                 const abel_node *neighbours, uint64_t begin, uint64_t end) {
  double sum = 0;
  for (uint64_t edge = begin; edge < end; edge++) {
    if (prefetch)
      abel_prefetch_far((const char *)shares +
                        abel_type_size(type) * neighbours[edge + ABEL_EDGE_PADDING]);
    sum += load_share(type, shares, neighbours[edge]);
  }
  return sum;
}

enum { SHORT_LIST = 4 };

/* SHORT_LIST factors, of which the first `count` are 1 and the rest 0. */
ABEL_INLINE const double *short_window(uint64_t count) {
  static const double window[2 * SHORT_LIST] = {1, 1, 1, 1, 0, 0, 0, 0};
  return window + SHORT_LIST - min_u64(count, SHORT_LIST);
}

/* Where degrees are low, the end of each list is a mispredicted branch. So this always reads
 * SHORT_LIST edges, which must exist, and weighs by zero those that belong to later nodes. */
ABEL_INLINE double gather_few_shares(abel_type type, const void *shares,
                                     const abel_node *neighbours, uint64_t begin, uint64_t end) {
  const double *counts = short_window(end - begin);
  const abel_node *first = neighbours + begin;
  double sum = (counts[0] * load_share(type, shares, first[0]) +
                counts[1] * load_share(type, shares, first[1])) +
               (counts[2] * load_share(type, shares, first[2]) +
                counts[3] * load_share(type, shares, first[3]));
  if (ABEL_UNLIKELY(end - begin > SHORT_LIST))
    sum += gather_shares(type, false, shares, neighbours, begin + SHORT_LIST, end);
  return sum;
}

/* Both of those, by weight. `few` promises that SHORT_LIST edges can be read. */
ABEL_INLINE double gather_weighted(abel_type type, bool few, const void *shares,
                                   const abel_node *neighbours, abel_values weights, uint64_t begin,
                                   uint64_t end) {
  double sum = 0;
  for (uint64_t edge = begin; few && edge < begin + SHORT_LIST; edge++)
    sum += short_window(end - begin)[edge - begin] * abel_value_f64(weights, edge) *
           load_share(type, shares, neighbours[edge]);
  for (uint64_t edge = few ? begin + SHORT_LIST : begin; edge < end; edge++) {
    abel_prefetch_far((const char *)shares +
                      abel_type_size(type) * neighbours[edge + ABEL_EDGE_PADDING]);
    sum += abel_value_f64(weights, edge) * load_share(type, shares, neighbours[edge]);
  }
  return sum;
}

#endif
