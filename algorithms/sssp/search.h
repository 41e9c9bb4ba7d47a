/* What the parts of the shortest-path search share. */
#ifndef ABEL_ALGORITHMS_SSSP_SEARCH_H
#define ABEL_ALGORITHMS_SSSP_SEARCH_H

#include "algorithms/common/length.h"

#include <abel/sssp.h>

/* A sum of 32 bits stops one short of infinity. It is then taken like any other, and so gets
 * noticed without a test on every edge. */
#define TOO_FAR (UINT32_MAX - 1)

/* For distances of ABEL_U32, ABEL_U64 or ABEL_F64. */
abel_status abel_make_infinite(abel_values distances, abel_runtime *runtime, uint32_t nodes);

/* The searches set `overflowed` if they may have met a length that the distances' type cannot hold.
 * It counts as TOO_FAR in 32 bits, and otherwise as infinite. */

/* Both start from distances that are infinite but for the source's. */
abel_status abel_dijkstra(abel_values distances, bool *overflowed, abel_runtime *runtime,
                          const abel_csr *csr, abel_node source);
abel_status abel_delta_step(abel_values distances, bool *overflowed, abel_runtime *runtime,
                            const abel_graph *graph, abel_node source,
                            const abel_sssp_options *options);

#endif
