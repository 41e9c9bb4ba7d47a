/* Breadth-first search. */
#ifndef ABEL_BFS_H
#define ABEL_BFS_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_bfs_algorithm {
  ABEL_BFS_AUTO = 0, /* direction-optimising if the in-edges are at hand, else by level */
  ABEL_BFS_DIRECTION_OPTIMISING, /* builds the in-edges if it must */
  ABEL_BFS_LEVELS,
  ABEL_BFS_ASYNC
} abel_bfs_algorithm;

typedef struct abel_bfs_options {
  abel_bfs_algorithm algorithm;
  uint32_t alpha; /* turn bottom-up when the frontier has 1/alpha of the edges left; 0: 15 */
  uint32_t beta;  /* turn back when it shrinks below 1/beta of the nodes; 0: 18 */
} abel_bfs_options;

/* Depths are ABEL_U32, and infinity for unreachable nodes. */
ABEL_API abel_status abel_bfs(abel_values *depths, abel_runtime *runtime, const abel_graph *graph,
                              abel_node source, const abel_bfs_options *options);

/* Proves the depths right, with no code of the search, or returns ABEL_ERROR_CHECK. */
ABEL_API abel_status abel_bfs_check(abel_runtime *runtime, const abel_graph *graph,
                                    abel_node source, abel_values depths);

ABEL_END_DECLS
#endif
