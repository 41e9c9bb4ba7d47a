/* The filter of bounds, for operators that drop.
 *
 * On a dense graph nearly all messages are useless, and finding that out is the main cost. The
 * node's value may be in another core's cache, and only its owner may read it. So each partition
 * keeps a byte a node: a coarse bound on the best message that it has sent there. In a large team,
 * neighbours share these bytes and race on them, which is harmless, because any value that was ever
 * stored remains a true bound.
 *
 * A message's grade is its priority on a scale of 1 to 255, where higher is better. It can be of
 * use only if its grade is above the node's bound, so zeroed memory lets everything pass. */
#ifndef ABEL_ENGINES_EDGES_BOUNDS_H
#define ABEL_ENGINES_EDGES_BOUNDS_H

#include "engines/edges/scales.h"

enum { BEST_GRADE = 255 };

/* Zero has no rows. Release `rows` with abel_free. */
typedef struct edge_bounds {
  uint8_t *rows;
  size_t stride;
  unsigned copies;
  uint64_t base; /* the priority of the best grade */
  unsigned shift;
  uint8_t floor; /* if not 0, messages of this grade or worse are left out, useful or not */
} edge_bounds;

abel_status abel_bounds_create(edge_bounds *bounds, const edge_job *job, edge_scales scales);

/* Sets the floor just below the grade of `passing`, while threads filter, unless `failing` would
 * pass then too. */
void abel_bounds_set_floor(edge_bounds *bounds, uint64_t passing, uint64_t failing);

/* Flags those of `count` nodes to which a message under the floor might have been of use. */
void abel_flag_below_floor(uint8_t *flags, const edge_bounds *bounds, abel_node first,
                           size_t count);

/* Keeps the messages in flight that may be of use, by priority, and raises their nodes' bounds. */
void abel_filter_messages(const edge_bounds *shared, edge_scratch *scratch, unsigned rank,
                          unsigned partitions);

/* Lists the places of the messages whose grade is above the bound in `row`, and returns how many.
 * These exist only on x86-64, and need node numbers below 2^31. */
size_t abel_find_useful_avx2(uint32_t *places, const edge_bounds *bounds, const uint8_t *row,
                             const abel_edge_batch *in_flight);
size_t abel_find_useful_avx512(uint32_t *places, const edge_bounds *bounds, const uint8_t *row,
                               const abel_edge_batch *in_flight);

/* Likewise, the places of those whose priority is below the limit. */
size_t abel_find_urgent_avx2(uint32_t *places, const abel_edge_batch *in_flight, uint64_t limit);
size_t abel_find_urgent_avx512(uint32_t *places, const abel_edge_batch *in_flight, uint64_t limit);

#endif
