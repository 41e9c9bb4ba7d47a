/* Who owns a node, and how a message gets there.
 *
 * Blocks of nodes are dealt to the threads by their edges. A block with a large part of one
 * thread's share is "crowded": others scan its nodes' edges, and combine their messages to it.
 *
 * A large team stands in a grid. A message goes first to the owner's row, within the sender's
 * column, and then along that row. So a thread fills letters for about 2√T others rather than T,
 * and they are that much fuller. */
#ifndef ABEL_ENGINES_EDGES_OWNERS_H
#define ABEL_ENGINES_EDGES_OWNERS_H

#include "engines/edges/job.h"

enum { CROWDED = 1 << 15 };
_Static_assert(ABEL_MAX_THREADS <= CROWDED, "a rank leaves room for the flag");

/* Release `blocks` with abel_free. */
typedef struct edge_owners {
  uint16_t *blocks; /* a rank, plus CROWDED */
  unsigned shift;
  unsigned team_size;
  unsigned column_mask; /* all ones: messages go straight to their owners */
  bool any_crowded;
} edge_owners;

abel_status abel_deal_owners(edge_owners *owners, const edge_job *job, unsigned team_size);

/* How many threads one thread sends messages to. */
unsigned abel_route_count(const edge_owners *owners);

ABEL_INLINE unsigned owner_of(const edge_owners *owners, uint64_t node) {
  return owners->blocks[node >> owners->shift] % (unsigned)CROWDED;
}

ABEL_INLINE bool is_crowded(const edge_owners *owners, uint64_t node) {
  return owners->blocks[node >> owners->shift] >= CROWDED;
}

ABEL_INLINE bool has_relays(const edge_owners *owners) { return owners->column_mask != UINT32_MAX; }

ABEL_INLINE unsigned next_stop(const edge_owners *owners, unsigned rank, unsigned owner) {
  unsigned relay = (owner & ~owners->column_mask) | (rank & owners->column_mask);
  return relay == rank || relay >= owners->team_size ? owner : relay;
}

#endif
