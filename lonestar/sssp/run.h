/* The vector scans first copy the edges of many nodes into one run, so that short lists waste no
 * lane, and then filter the run. */
#ifndef ABEL_LONESTAR_SSSP_RUN_H
#define ABEL_LONESTAR_SSSP_RUN_H

#include "lonestar/sssp/scan.h"

enum { RUN = 1024, RUN_STEP = 16, RUN_AHEAD = 6 * RUN_STEP };

/* A length that does not fit is UINT32_MAX. A step of zero nodes follows the last. */
typedef struct run {
  size_t count;
  ABEL_CACHE_ALIGNED uint32_t nodes[RUN + 2 * RUN_STEP];
  uint32_t lengths[RUN + 2 * RUN_STEP];
} run;

/* A gather overlaps only its own misses. */
ABEL_INLINE void prefetch_step(const run *edges, size_t first, const uint8_t *bounds,
                               const uint32_t *distances) {
  for (size_t lane = 0; lane < RUN_STEP && first < edges->count; lane++) {
    abel_node node = edges->nodes[first + lane];
    __builtin_prefetch(bounds ? (const void *)&bounds[node] : &distances[node]);
  }
}

#endif
