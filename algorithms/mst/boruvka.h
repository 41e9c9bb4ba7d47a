#ifndef ABEL_ALGORITHMS_MST_BORUVKA_H
#define ABEL_ALGORITHMS_MST_BORUVKA_H

#include <abel/mst.h>

/* An edge between two trees, named by their roots. */
typedef struct abel_link {
  abel_node ends[2];
  uint64_t edge;
} abel_link;

/* Links in segments, each of which shrinks in place. */
typedef struct abel_links {
  abel_link *links;
  uint64_t *starts; /* by segment */
  uint32_t *counts;
  size_t segments;
} abel_links;

typedef struct abel_boruvka {
  abel_values weights;
  abel_node *parents;
  uint64_t *best;   /* by root; zero between rounds */
  uint64_t *chosen; /* a bit for each edge of the forest */
  abel_links links;
} abel_boruvka;

/* Joins trees until no link is left between two. There must be fewer than 2^32 links. */
abel_status abel_join_trees(abel_runtime *runtime, abel_boruvka *job);

#endif
