/* What the two ways to pull share. */
#ifndef ABEL_ENGINES_EDGES_PULL_H
#define ABEL_ENGINES_EDGES_PULL_H

#include "engines/edges/frontier.h"

enum { BLOCK = BATCH /* nodes */ };

/* One thread's work on a block, for one side. */
typedef struct puller {
  const dense_round *round;
  edge_bench *bench;
  abel_csr in;
  abel_node first;
  size_t count;
  uint8_t *woken; /* by distance from `first` */
} puller;

/* Gives the arrival at that place the edge's weight. */
ABEL_INLINE void copy_weight(const puller *self, size_t place, uint64_t edge) {
  void *weights = self->bench->stored_weights;
  if (self->bench->job->stored_weight_size == 4)
    copy_element(weights, place, self->in.weights.data, edge, 4);
  else
    copy_element(weights, place, self->in.weights.data, edge, 8);
}

/* For an operator with `done`. */
void abel_pull_until_done(const puller *self);

#endif
