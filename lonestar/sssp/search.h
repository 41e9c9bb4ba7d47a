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

/* Both take `distances` all infinite, and treat a length that their type cannot hold as infinite.
 * They set `overflowed` if they may have met one. */
abel_status abel_delta_step(abel_values distances, bool *overflowed, abel_runtime *runtime,
                            const abel_csr *csr, abel_node source,
                            const abel_sssp_options *options);
abel_status abel_dijkstra(abel_values distances, bool *overflowed, const abel_csr *csr,
                          abel_node source);

#endif
