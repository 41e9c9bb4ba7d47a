/* Which partition a node belongs to.
 *
 * Blocks of consecutive nodes are dealt to the partitions by their edges. A block with a large part
 * of one partition's share is "crowded": others scan its nodes' edges, and combine their messages
 * to it. */
#ifndef ABEL_ENGINES_EDGES_OWNERS_H
#define ABEL_ENGINES_EDGES_OWNERS_H

#include "engines/edges/job.h"

enum { CROWDED = 1 << 15 };
_Static_assert(ABEL_MAX_THREADS <= CROWDED, "a rank leaves room for the flag");

/* Zero has no partitions. Release `blocks` with abel_free. */
typedef struct edge_owners {
  uint16_t *blocks; /* a rank, plus CROWDED */
  unsigned shift;
  unsigned count; /* of partitions */
  bool any_crowded;
} edge_owners;

/* Replaces the owners that there are. */
abel_status abel_deal_owners(edge_owners *owners, const edge_job *job, unsigned count);

ABEL_INLINE unsigned owner_of(const edge_owners *owners, uint64_t node) {
  return owners->blocks[node >> owners->shift] % (unsigned)CROWDED;
}

ABEL_INLINE bool is_crowded(const edge_owners *owners, uint64_t node) {
  return owners->blocks[node >> owners->shift] >= CROWDED;
}

#endif
