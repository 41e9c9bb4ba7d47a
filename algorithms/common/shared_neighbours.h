/* Walks the neighbours that two nodes share, in a graph whose lists ascend. It gallops through the
 * longer list, so a hub costs only the logarithm of its degree. */
#ifndef ABEL_ALGORITHMS_COMMON_SHARED_NEIGHBOURS_H
#define ABEL_ALGORITHMS_COMMON_SHARED_NEIGHBOURS_H

#include <abel/graph.h>

typedef struct shared_walk {
  const abel_node *neighbours;
  abel_node ends[2]; /* which are left out, should they have loops */
  uint64_t next[2];  /* in the shorter list, and in the longer */
  uint64_t end[2];
  bool merges;
  uint64_t edges[2]; /* to the neighbour that was found */
} shared_walk;

ABEL_INLINE shared_walk walk_shared(const abel_csr *csr, abel_node one, abel_node other) {
  const abel_node small = abel_degree(csr, one) <= abel_degree(csr, other) ? one : other;
  const abel_node large = one ^ other ^ small;
  return (shared_walk){csr->neighbours,
                       {one, other},
                       {csr->offsets[small], csr->offsets[large]},
                       {csr->offsets[small + (size_t)1], csr->offsets[large + (size_t)1]},
                       abel_degree(csr, large) < 4 * abel_degree(csr, small)};
}

/* The first place from `at` on whose neighbour is not below the one wanted, or `end`. */
ABEL_INLINE uint64_t gallop(const abel_node *neighbours, uint64_t at, uint64_t end,
                            abel_node wanted) {
  uint64_t step = 1;
  for (; at + step <= end && neighbours[at + step - 1] < wanted; step *= 2) at += step;
  for (step /= 2; step > 0; step /= 2)
    at += at + step <= end && neighbours[at + step - 1] < wanted ? step : 0;
  return at;
}

/* Lists of like lengths are merged, without a branch, up to the next neighbour that both have. */
ABEL_INLINE void merge_to_match(shared_walk *walk) {
  uint64_t one = walk->next[0];
  uint64_t other = walk->next[1];
  while (one < walk->end[0] && other < walk->end[1] &&
         walk->neighbours[one] != walk->neighbours[other]) {
    const bool is_lower = walk->neighbours[one] < walk->neighbours[other];
    one += is_lower;
    other += !is_lower;
  }
  walk->next[0] = one;
  walk->next[1] = other;
}

ABEL_INLINE bool next_shared(shared_walk *walk) {
  for (;;) {
    if (walk->merges) merge_to_match(walk);
    if (walk->next[0] == walk->end[0]) return false;
    const abel_node wanted = walk->neighbours[walk->next[0]++];
    walk->next[1] = gallop(walk->neighbours, walk->next[1], walk->end[1], wanted);
    if (walk->next[1] == walk->end[1]) return false;
    if (walk->neighbours[walk->next[1]] != wanted || wanted == walk->ends[0] ||
        wanted == walk->ends[1])
      continue;
    walk->edges[0] = walk->next[0] - 1;
    walk->edges[1] = walk->next[1]++;
    return true;
  }
}

#endif
