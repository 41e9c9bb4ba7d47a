/* What the parts of the shortest-path search share. */
#ifndef ABEL_LONESTAR_SSSP_SEARCH_H
#define ABEL_LONESTAR_SSSP_SEARCH_H

#include "algorithms/common/length.h"

#include <abel/sssp.h>

/* A sum of 32 bits stops one short of infinity. It is then taken like any other, and so gets
 * noticed without a test on every edge. */
#define TOO_FAR (UINT32_MAX - 1)

ABEL_INLINE uint64_t too_long_for(abel_type distance) {
  return distance == ABEL_U32 ? TOO_FAR : infinite_length(distance);
}

/* Nodes that have a distance but have not been scanned, as a binary heap that may hold outdated
 * entries. */
typedef struct abel_sssp_frontier {
  struct abel_reached {
    uint64_t length;
    abel_node node;
  } * entries; /* use free */
  size_t count;
  size_t capacity;
  uint64_t scanned;
} abel_sssp_frontier;

/* For distances of ABEL_U32, ABEL_U64 or ABEL_F64. */
abel_status abel_make_infinite(abel_values distances, abel_runtime *runtime, uint32_t nodes);

/* The searches set `overflowed` if they may have met a length that the distances' type cannot hold.
 * It counts as TOO_FAR in 32 bits, and otherwise as infinite. */

/* From distances that are all infinite. Returns how many scans it took, or 0 if it gave up part
 * way. */
uint64_t abel_search_small(abel_values distances, bool *overflowed, abel_runtime *runtime,
                           const abel_csr *csr, abel_node source);

/* From distances that are all infinite, and an empty frontier. It stops before that would pass
 * `widest`. */
abel_status abel_dijkstra(abel_values distances, bool *overflowed, abel_sssp_frontier *frontier,
                          abel_runtime *runtime, const abel_csr *csr, abel_node source,
                          size_t widest);

/* Goes on from the frontier. */
abel_status abel_delta_step(abel_values distances, bool *overflowed, abel_runtime *runtime,
                            const abel_graph *graph, const abel_sssp_frontier *frontier,
                            const abel_sssp_options *options);

#endif
