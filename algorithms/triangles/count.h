#ifndef ABEL_ALGORITHMS_TRIANGLES_COUNT_H
#define ABEL_ALGORITHMS_TRIANGLES_COUNT_H

#include <abel/triangles.h>

/* Each edge once, at its higher end: the first `lower[n]` neighbours of node n, in ascending order.
 */
typedef struct abel_oriented {
  const abel_csr *csr;
  const uint32_t *lower;
} abel_oriented;

/* `by_node` may be NULL. */
abel_status abel_count_triangles(uint64_t *count, uint64_t *by_node, abel_runtime *runtime,
                                 abel_oriented graph);

#endif
