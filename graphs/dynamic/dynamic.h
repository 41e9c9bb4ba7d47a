/* The inside of a dynamic graph. */
#ifndef ABEL_GRAPHS_DYNAMIC_DYNAMIC_H
#define ABEL_GRAPHS_DYNAMIC_DYNAMIC_H

#include "graphs/dynamic/edge_set.h"

typedef enum edge_side { OUT, IN } edge_side;

struct abel_dynamic {
  abel_runtime *runtime;
  uint32_t nodes;
  uint32_t capacity;
  abel_edge_set *sets[2]; /* by side and node */
  uint32_t *first_slots;  /* of all the sets that loading made */
  abel_type weight_type;
  bool broken;
};

/* Gives insertions for the edges from `begin` on. Several threads call it, each from first to last.
 */
typedef void abel_fetch_fn(abel_update *edges, uint64_t begin, size_t count, const void *context);

typedef struct abel_dynamic_source {
  uint32_t nodes;
  uint64_t edges;
  abel_type weight_type;
  abel_fetch_fn *fetch;
  const void *context;
} abel_dynamic_source;

/* Its context is an abel_csr. */
abel_fetch_fn abel_fetch_from_csr;

abel_status abel_dynamic_load(abel_dynamic **dynamic, abel_runtime *runtime,
                              const abel_dynamic_source *source);

/* Fails if the update is malformed. Raises `nodes` to what it needs. */
abel_status abel_check_update(const abel_update *update, uint32_t *nodes);

/* For an update between nodes that exist. It is all or nothing. */
abel_status abel_dynamic_apply_one(abel_dynamic *dynamic, const abel_update *update, bool *applied);

/* An array by node with room for `capacity`, holding the first `kept` of the old one. A failure
 * leaves that in place. */
abel_status abel_grow_array(void *array_pointer, abel_runtime *runtime, size_t kept,
                            size_t capacity, size_t size);

/* In a parallel pass, each task serves one side of a share of the nodes, so it needs no lock and
 * keeps the order of the updates. */
typedef struct abel_share {
  edge_side side;
  unsigned index;
  unsigned count;
} abel_share;

unsigned abel_share_count(const abel_runtime *runtime);
abel_share abel_share_at(const abel_runtime *runtime, uint64_t task);

enum { ABEL_SHARE_BLOCK = 2048 };

/* Lists which of at most ABEL_SHARE_BLOCK updates concern the share. */
size_t abel_share_select(uint16_t *chosen, const abel_dynamic *dynamic, abel_share share,
                         const abel_update *updates, size_t count);

ABEL_INLINE abel_node near_end(const abel_update *update, edge_side side) {
  return side == OUT ? update->source : update->destination;
}
ABEL_INLINE abel_node far_end(const abel_update *update, edge_side side) {
  return side == OUT ? update->destination : update->source;
}

ABEL_INLINE abel_edge_set *set_for(const abel_dynamic *dynamic, const abel_update *update,
                                   edge_side side) {
  return &dynamic->sets[side][near_end(update, side)];
}

ABEL_INLINE bool joins_nodes(const abel_dynamic *dynamic, const abel_update *update) {
  return update->source < dynamic->nodes && update->destination < dynamic->nodes;
}

#endif
