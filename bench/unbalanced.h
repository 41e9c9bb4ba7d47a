/* The tree of the unbalanced tree search (Olivier and others, 2006), in its binomial form. A node
 * has eight children or none, by a hash of itself, and just under one on average. So most subtrees
 * end at once and a few are vast, and nothing tells them apart in advance. A cheap hash stands in
 * for the original's SHA-1, which would hide what the scheduling costs. */
#ifndef ABEL_BENCH_UNBALANCED_H
#define ABEL_BENCH_UNBALANCED_H

#include "runtime/util.h"

enum { ROOTS = 30000, CHILDREN = 8 };

static inline uint64_t root_at(uint64_t index) { return scramble(index); }
static inline bool has_children(uint64_t node) { return node < UINT64_MAX / 8008 * 1000; }

/* Lists the node's children that have children too, as a leaf is not worth scheduling. */
static inline size_t find_parents(uint64_t parents[CHILDREN], uint64_t node) {
  size_t count = 0;
  for (uint64_t i = 0; i < CHILDREN; i++)
    count += has_children(parents[count] = scramble(node + i));
  return count;
}

#endif
