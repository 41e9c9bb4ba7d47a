/* What the parts of the breadth-first search share. */
#ifndef ABEL_ALGORITHMS_BFS_SEARCH_H
#define ABEL_ALGORITHMS_BFS_SEARCH_H

#include <abel/bfs.h>

#define UNREACHED UINT32_MAX

typedef struct bfs_search {
  abel_runtime *runtime;
  const abel_csr *out;
  const abel_csr *in; /* NULL: never go bottom-up */
  uint32_t *depths;
  uint32_t depth; /* of the frontier */
  uint32_t alpha;
  uint32_t beta;
  bool samples;        /* before it turns, as a graph with locality may be far from a small world */
  uint64_t edges_left; /* of nodes not yet expanded, or more */
  uint64_t *frontier;  /* as a bitset, where bottom-up steps hand it back */
  bool scattered;      /* as abel_is_scattered says */
  bool finished;
} bfs_search;

/* Expands levels from the source, or from `frontier` if there is one, until the search is finished
 * or the frontier is better served bottom-up. */
abel_status abel_bfs_top_down(bfs_search *search, abel_node source);

/* Whether a sample of the unreached nodes shows that they would find their parents sooner than a
 * frontier of that size would find them. */
bool abel_bottom_up_pays(const bfs_search *search, uint64_t frontier_nodes,
                         uint64_t frontier_edges);

/* The reverse: it finds the frontier in `depths`, and leaves the last one in `frontier`. */
abel_status abel_bfs_bottom_up(bfs_search *search);

#endif
