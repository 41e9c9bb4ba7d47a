/* The inside of a dynamic graph. */
#ifndef ABEL_GRAPHS_DYNAMIC_DYNAMIC_H
#define ABEL_GRAPHS_DYNAMIC_DYNAMIC_H

#include "graphs/dynamic/edge_set.h"
#include "graphs/io/text_output.h"
#include "runtime/growable.h"

typedef enum edge_side { OUT, IN } edge_side;

/* What follows a graph's changes, such as its engines. The public calls then go through it. */
typedef struct abel_keeper {
  abel_status (*apply)(abel_dynamic *dynamic, const abel_update *updates, size_t count,
                       bool *applied);
  abel_status (*grow)(abel_dynamic *dynamic, uint32_t nodes);
  void (*release)(abel_dynamic *dynamic);
} abel_keeper;

struct abel_dynamic {
  abel_runtime *runtime;
  uint32_t nodes;
  uint32_t capacity;
  abel_edge_set *sets[2]; /* by side and node */
  uint32_t *first_slots;  /* of all the sets that loading made */
  abel_type weight_type;
  bool broken;
  abel_keeper *keeper; /* or NULL */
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

/* abel_dynamic_grow, unseen by a keeper. */
abel_status abel_add_nodes(abel_dynamic *dynamic, uint32_t nodes);

abel_status abel_require_whole_graph(const abel_dynamic *dynamic);

/* Applies checked updates to a graph that has grown for them from `nodes_before`, unseen by a
 * keeper. If they remove a node, `effects` gets an abel_update for each edge that came or went;
 * else it stays without data. */
abel_status abel_change_edges(abel_dynamic *dynamic, const abel_update *updates, size_t count,
                              uint32_t nodes_before, bool *applied, abel_text *effects);
abel_status abel_change_with_removals(abel_dynamic *dynamic, const abel_update *updates,
                                      size_t count, uint32_t nodes_before, bool *applied,
                                      abel_text *effects);

/* Lists a node's edges on one side as updates of that kind, in no order, and counts them. */
size_t abel_list_set(abel_update *edges, const abel_dynamic *dynamic, abel_node node,
                     edge_side side, abel_update_kind kind);

/* For an edge between nodes that exist. It is all or nothing. */
abel_status abel_dynamic_apply_one(abel_dynamic *dynamic, const abel_update *update, bool *applied);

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
