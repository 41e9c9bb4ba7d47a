/* Pushing, with the owner computing: the asynchronous loop, and the sparse rounds.
 *
 * Blocks of nodes belong to threads, and only a node's owner touches its value. One kind of item, a
 * node and a message, plays two parts:
 *  - Sent, it is a message for the node, and goes to its owner.
 *  - Pushed, it is the node's turn: its edges are to be scanned. Any thread can do that if the
 *    message is already made.
 *
 * A number past the last node names a tile of a hub's edges, so that several threads share them, or
 * else a crowded node's whole list. Items are worked in stages, a batch at a time, each prefetching
 * for itself, so that cache misses overlap and the loops over edges have no data-dependent branch.
 */
#ifndef ABEL_ENGINES_EDGES_PUSH_H
#define ABEL_ENGINES_EDGES_PUSH_H

#include "engines/edges/horizon.h"
#include "engines/edges/owners.h"

#include <abel/policy.h>

enum {
  TURNS = 512, /* at a time */
  SPARSE_CHUNK_SIZE = 256,
  TILE = 1024 /* edges */
};

/* What happens to a node that becomes active. */
typedef enum wake_rule {
  SEND_IN_TURN, /* it is pushed, and its owner makes its message when the turn comes */
  SEND_AT_ONCE, /* the same, but the message as it is now goes with it, for a thief to send */
  SEND_NEXT_ROUND,
  STAY_ASLEEP
} wake_rule;

typedef struct edge_push {
  edge_job *job;
  wake_rule rule;
  node_set *active;  /* its bits: the nodes that wait to send */
  const void *table; /* NULL, or what each node sends */
  edge_bounds bounds;
  edge_horizon horizon;
  bool first_turns_unordered;
  bool skips_leaves;   /* whose one edge leads back to where their message came from */
  edge_owners owners;  /* these two while a team runs */
  abel_slots *held;    /* NULL, or each thread's combined messages to crowded nodes */
  uint64_t side_tiles; /* how many numbers each side's tiles take; 0: there are not enough */
  uint64_t first_list; /* the number that stands for all of node 0's edges; 0: likewise */
} edge_push;

/* One thread's part in it. */
typedef struct pusher {
  const edge_push *push;
  edge_bench *bench;
  abel_loop *loop;      /* NULL: it works alone, and owns every node */
  uint64_t bucket;      /* of the turns */
  edge_array *woken;    /* for SEND_NEXT_ROUND */
  const abel_node *hub; /* where leaves are skipped: NULL, or the sender of all the arrivals */
} pusher;

void abel_push_init(edge_push *push, edge_job *job, wake_rule rule, node_set *active);

static inline bool is_asynchronous(const edge_push *push) {
  return push->rule == SEND_AT_ONCE || push->rule == SEND_IN_TURN;
}

/* Items have room for a second node in place of the message. */
ABEL_INLINE size_t item_size(size_t message_size) {
  return sizeof(abel_node) + max_u64(message_size, sizeof(abel_node));
}

/* The chunk size for a work list. */
uint32_t abel_turns_per_chunk(const edge_job *job);

/* A team's loop over a work list. */
typedef struct push_loop {
  edge_push *push;
  abel_worklist worklist;
  unsigned team_size;
  const char *name;
  abel_seed_fn *seed; /* with an index for each thread */
  abel_chunk_fn *run;
  void *context; /* of these four */
  /* Optional, in place of the work list's own. */
  bool (*propose_round)(void *context, abel_loop *loop, uint64_t *key);
  void (*start_round)(void *context, abel_loop *loop, const abel_round *round);
} push_loop;

abel_status abel_run_push_loop(const push_loop *plan);

/* Calls `take` with the active nodes that this thread owns, some at a time in the bench's turns. */
void abel_visit_own_nodes(pusher *self, void (*take)(pusher *self));

/* Adds each of the batch's nodes and messages to the work list, at its priority or at 0. */
void abel_push_batch(const pusher *self, const abel_edge_batch *batch, bool by_priority);

void abel_run_items(pusher *self, const abel_chunk *chunk);

/* Sends at most TURNS messages along their nodes' edges. */
void abel_scan_turns(pusher *self, const abel_edge_batch *turns);

/* Passes the bench's arrivals on to their nodes. */
void abel_deliver_arrivals(pusher *self);

/* Takes out of the arrivals what goes by mail, from their sender or from a relay. */
void abel_mail_arrivals(const pusher *self);
void abel_relay_arrivals(const pusher *self);

/* The bytes that a thread needs to hold messages back, and sending those on. */
size_t abel_held_bytes(const edge_job *job);
void abel_mail_held(const pusher *self);

/* Takes the crowded nodes out of the turns, and deals them to other threads. */
void abel_share_crowded_turns(const pusher *self);

/* Sends other threads a hub's whole tiles of one side, from `first` to before `end`. */
void abel_share_tiles(const pusher *self, unsigned side, uint64_t first, uint64_t end,
                      const void *message);

/* In rounds. After so many, the caller looks whether the loop is cancelled. */
enum { ABEL_LONGEST_TRICKLE = 1 << 20 };

/* Runs rounds on this thread while the listed nodes and their edges are very few. Sites
 * count them if they are `numbered`. */
abel_trickled abel_trickle(edge_bench *bench, node_set *active, uint64_t most_rounds,
                           bool numbered);

#endif
