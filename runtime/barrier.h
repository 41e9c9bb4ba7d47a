/* A combining-tree barrier. Neighbouring ranks share a socket, so they meet at the same leaf. */
#ifndef ABEL_RUNTIME_BARRIER_H
#define ABEL_RUNTIME_BARRIER_H

#include "runtime/wait.h"

/* What a thread brings to the barrier; all leave with the team's. */
typedef struct abel_tally {
  uint64_t least;
  uint64_t sum;
  unsigned flags; /* ored */
} abel_tally;

typedef struct abel_barrier_tree {
  struct abel_barrier_node *nodes;
  struct ABEL_CACHE_ALIGNED {
    abel_gate gate;
    abel_tally tally;
  } release;
} abel_barrier_tree;

abel_status abel_barrier_init(abel_barrier_tree *tree, unsigned threads);
void abel_barrier_free(abel_barrier_tree *tree);

/* Arrives without waiting. The last thread to do so opens the release gate. */
void abel_barrier_arrive(abel_barrier_tree *tree, unsigned rank, unsigned team_size,
                         abel_tally tally);

/* Forgets the arrivals of a team that has been given up. */
void abel_barrier_clear(abel_barrier_tree *tree, unsigned team_size);

/* For each thread at the end of abel_on_each. Rank 0 waits for the others to have started. */
void abel_barrier_leave(const abel_worker *worker);

#endif
