/* The inside of a morph graph, and the slots that its nodes live in.
 *
 * A slot never moves and is never given back, so its guard may be touched at any time. Its
 * generation counts the nodes that have come and gone there, and a handle has that number too. So a
 * stale handle is known by one comparison, and a slot can be used again at once. */
#ifndef ABEL_GRAPHS_MORPH_POOL_H
#define ABEL_GRAPHS_MORPH_POOL_H

#include "runtime/wait.h"

#include <abel/atomics.h>
#include <abel/memory.h>
#include <abel/morph.h>

enum {
  SEGMENT_BITS = 16,
  SEGMENT_SLOTS = 1 << SEGMENT_BITS,
  MOST_SEGMENTS = 1 << 15,
  LARGEST_EDGE_DATA = 256
};

struct abel_morph {
  abel_morph_layout layout;
  uint32_t slot_size;
  char **segments;
  abel_runtime *runtime;
  abel_morph_options options;
  abel_slots *stocks; /* of free slots, by thread */
  bool made_in_loop;
  bool has_ordered_births; /* a node was added outside a loop, or by a deterministic one */
  bool has_racing_births;  /* by any other */
  bool has_spilled;        /* any node's edges */
  char apart[ABEL_CACHE_LINE];
  abel_spinlock lock;       /* guards the rest, and the making of segments */
  uint32_t used;            /* slots that have been handed to a thread */
  abel_morph_node *batches; /* of free slots, which any thread may take */
};

ABEL_INLINE abel_morph_node *node_in(const abel_morph *morph, uint32_t slot) {
  return (abel_morph_node *)(morph->segments[slot >> SEGMENT_BITS] +
                             (size_t)(slot % SEGMENT_SLOTS) * morph->slot_size);
}

ABEL_INLINE bool is_alive(const abel_morph_node *node) { return node->generation % 2; }

/* Makes that many more slots usable. */
abel_status abel_morph_extend(abel_morph *morph, uint32_t slots);

/* A node without edges, and with data of zero; NULL after a failure. */
abel_morph_node *abel_morph_take_slot(abel_status *status, abel_morph *morph, unsigned thread);

/* For a node without edges. */
void abel_morph_free_slot(abel_morph *morph, unsigned thread, abel_morph_node *node);

#endif
