/* What the parts of the shortest-path search share. */
#ifndef ABEL_LONESTAR_SSSP_SEARCH_H
#define ABEL_LONESTAR_SSSP_SEARCH_H

#include <abel/sssp.h>

/* Lengths in the units of the weights, estimated from a sample of the edges. */
typedef struct abel_sssp_scales {
  double least_delta;      /* narrower buckets would spare almost no work */
  double typical_distance; /* most distances are below this, if the graph has a small diameter */
} abel_sssp_scales;

abel_sssp_scales abel_sssp_estimate(const abel_csr *csr);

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

/* Both treat a length that the distances' type cannot hold as infinite, and set `overflowed` if
 * they may have met one. */

/* From distances that are all infinite, and an empty frontier. It stops before that would pass
 * `widest`. */
abel_status abel_dijkstra(abel_values distances, bool *overflowed, abel_sssp_frontier *frontier,
                          const abel_csr *csr, abel_node source, size_t widest);

/* Goes on from the frontier. */
abel_status abel_delta_step(abel_values distances, bool *overflowed, abel_runtime *runtime,
                            const abel_csr *csr, const abel_sssp_frontier *frontier,
                            const abel_sssp_options *options);

#endif
