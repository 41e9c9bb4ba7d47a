/* A test of symmetry in one pass and no memory. Each edge adds the hash of its two ends and weight
 * if it leads up, and subtracts it if down, so a symmetric graph's edges add up to zero. */
#ifndef ABEL_GRAPHS_FINGERPRINT_H
#define ABEL_GRAPHS_FINGERPRINT_H

#include "graphs/weights.h"
#include "runtime/util.h"

#include <abel/graph.h>
#include <abel/stats.h>

/* A new one each time, so that no graph can be made to pass. */
static inline uint64_t fingerprint_key(void) { return scramble(bits_of_double(abel_seconds())); }

ABEL_INLINE uint64_t edge_fingerprint(uint64_t key, uint64_t from, uint64_t to, abel_values weights,
                                      uint64_t edge) {
  uint64_t hash = scramble(min_u64(from << 32 | to, to << 32 | from) ^ key);
  if (weights.type) hash = scramble(hash ^ weight_order(weights, edge));
  return hash * (uint64_t)((from < to) - (from > to));
}

/* Of the edges of the nodes from `first` on. */
uint64_t abel_fingerprint(abel_runtime *runtime, const abel_csr *csr, abel_node first,
                          uint64_t key);

#endif
