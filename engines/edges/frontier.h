/* The loop in rounds. Before each, it looks at how many edges the frontier has, and chooses how the
 * messages travel: pushed, pulled, or through bins. */
#ifndef ABEL_ENGINES_EDGES_FRONTIER_H
#define ABEL_ENGINES_EDGES_FRONTIER_H

#include "engines/edges/push.h"

typedef enum round_way { PUSH, PULL, BINS, ROUND_WAYS, NO_ROUND } round_way;

/* All that the choice depends on and rounds change. */
typedef struct round_state {
  uint64_t round;
  uint64_t rounds_left;
  frontier_size size;    /* of the frontier */
  uint64_t nodes_before; /* in the round before */
  round_way way_before;
  uint64_t edges_left;   /* of nodes that have not sent since the frontier was set, or more */
  uint64_t probed_edges; /* in the last round that pulled until nodes were done; 0: none yet */
  uint64_t pushed_edges; /* in all rounds */
  uint64_t full_rounds;  /* in which every edge carried a message */
  uint64_t rounds_by_way[ROUND_WAYS];
} round_state;

struct abel_frontier {
  edge_job job;
  abel_frontier_options options;
  node_set active;
  round_state state;
  bool fixed;       /* this call leaves the frontier as it is */
  bool cannot_bin;  /* for want of memory, */
  bool cannot_pull; /* and likewise */
  bool known_to_end;
  bool was_set;
  /* Noted between rounds, since a loop on another thread may build them at any time. */
  bool has_in_edges;
  bool has_bins;
  bool bins_are_uneven;

  /* For pushing. */
  edge_push push;
  bool is_partitioned; /* the partitions hold the list of the active nodes */
  uint64_t step_in_round;

  /* For dense rounds, each made on first use. */
  void *messages;    /* by node, unless the options give them */
  uint64_t *next;    /* the bits of the next frontier */
  uint64_t *sending; /* the frontier less its silent nodes */
  void *bin_memory;
  size_t bin_bytes;
  bool bins_are_ready;
};

void abel_note_layouts(abel_frontier *frontier);
round_way abel_choose_way(const abel_frontier *frontier);

/* Counts a round that has left a frontier of that size. */
void abel_count_round(abel_frontier *frontier, round_way way, frontier_size next);

/* It goes on for as long as pushing is the choice. */
abel_status abel_push_rounds(abel_frontier *frontier);

/* The senders and messages of a dense round. */
typedef struct dense_round {
  abel_frontier *frontier;
  const void *table;       /* messages by node */
  const uint64_t *sending; /* those that have one */
  bool full;               /* every edge carries a message */
} dense_round;

/* Each gets what it needs, or fails before any node has sent. */
abel_status abel_prepare_pull(const abel_csr *lists[2], const abel_frontier *frontier);
bool abel_prepare_bins(abel_frontier *frontier);
/* For a graph whose in-edges are at hand. */
bool abel_bins_would_be_uneven(const edge_job *job);
bool abel_bins_are_built(const edge_job *job);

/* Each delivers the round's messages. */
abel_status abel_pull_round(const dense_round *round, const abel_csr *const lists[2]);
abel_status abel_bin_round(const dense_round *round);

/* The messages in flight have their nodes, senders and stored weights. This is the rest of
 * abel_step_receive_pulled. */
size_t abel_deliver_from_table(edge_scratch *scratch, const void *table, uint8_t *flags,
                               abel_node first, uint32_t *undone);

static inline void add_woken(edge_scratch *scratch, frontier_size more) {
  scratch->next.nodes += more.nodes;
  scratch->next.edges += more.edges;
}

#endif
