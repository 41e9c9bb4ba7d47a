/* The active nodes: always a bitset and, while they are few, a list too. */
#ifndef ABEL_ENGINES_EDGES_NODE_SET_H
#define ABEL_ENGINES_EDGES_NODE_SET_H

#include "engines/edges/job.h"

typedef struct node_set {
  uint64_t *bits;
  abel_node *list; /* with BATCH_SLACK to spare */
  size_t count;
  size_t capacity;
  bool listed;
  frontier_size size;
} node_set;

/* An empty one. Release it after a failure too. */
abel_status abel_node_set_init(node_set *set, const edge_job *job);
void abel_node_set_release(node_set *set);

/* After a failure it is empty. */
abel_status abel_node_set_assign(node_set *set, const edge_job *job, abel_nodes nodes);

/* Room in the list for so many in all. */
bool abel_node_set_reserve(node_set *set, const edge_job *job, size_t count);

abel_status abel_node_set_list(node_set *set, const edge_job *job);

/* Of a list, and of some words of a bitset. */
frontier_size abel_size_of_list(const edge_job *job, const abel_node *nodes, size_t count);
frontier_size abel_size_of_words(const edge_job *job, const uint64_t *bits, size_t begin,
                                 size_t end);

static inline void mark_nodes(uint64_t *bits, const abel_node *nodes, size_t count) {
  for (size_t i = 0; i < count; i++) bits[nodes[i] / 64] |= UINT64_C(1) << nodes[i] % 64;
}

/* Adds each node to the bitset, and keeps in the list only those that were not in it. */
size_t abel_keep_new_nodes(uint64_t *bits, abel_node *nodes, size_t count);

#endif
