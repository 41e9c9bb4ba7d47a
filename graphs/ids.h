/* The ids that a graph's nodes have in its file. Nodes are numbered in id order. */
#ifndef ABEL_GRAPHS_IDS_H
#define ABEL_GRAPHS_IDS_H

#include <abel/graph.h>

/* Zero means that each id is the node's own number. */
typedef struct abel_ids {
  uint64_t first; /* the id of node 0, where ids are consecutive */
} abel_ids;

#endif
