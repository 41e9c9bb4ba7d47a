/* What the ways to pull share. */
#ifndef ABEL_ENGINES_EDGES_PULL_H
#define ABEL_ENGINES_EDGES_PULL_H

#include "engines/edges/frontier.h"

enum { BLOCK = BATCH /* nodes */ };

/* An aligned group of 64 nodes with too many edges for one task. */
typedef struct hub_group {
  abel_node first;
  abel_spinlock lock; /* over its values and its word of the next frontier */
  uint64_t first_slice;
} hub_group;

typedef struct pull_job {
  const dense_round *round;
  const abel_csr *const *lists; /* by side: for each node, those that send to it */
  uint64_t grain;               /* the edges and nodes of a task */
  hub_group *hubs;              /* NULL: lists cannot be cut */
  uint64_t hub_count;
} pull_job;

/* One thread's work on a block, for one side. */
typedef struct puller {
  const dense_round *round;
  edge_scratch *scratch;
  abel_csr in;
  abel_node first;
  size_t count;
  uint8_t *woken; /* by distance from `first` */
  hub_group *hub; /* if set, the flags mark the nodes that have a sum waiting */
} puller;

/* Gives the message in flight at that place the edge's weight. */
ABEL_INLINE void copy_weight(const puller *self, size_t place, uint64_t edge) {
  void *weights = self->scratch->stored_weights;
  if (self->scratch->job->stored_weight_size == 4)
    copy_element(weights, place, self->in.weights.data, edge, 4);
  else
    copy_element(weights, place, self->in.weights.data, edge, 8);
}

/* Takes those of the block's edges, which may cut the lists at both ends. */
void abel_pull_edges(const puller *self, uint64_t first_edge, uint64_t end_edge);

abel_status abel_pull_hubs(pull_job *pull);

/* Has the flagged ones of `count` nodes of a hub group receive their sums, which are the messages
 * of the scratch's sources. */
void abel_receive_sums(const puller *self, size_t first, size_t count);

/* For an operator with `done`. */
void abel_pull_until_done(const puller *self);

#endif
