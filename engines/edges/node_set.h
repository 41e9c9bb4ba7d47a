/* The active nodes: always a bitset and, while they are few, a list too. */
#ifndef ABEL_ENGINES_EDGES_NODE_SET_H
#define ABEL_ENGINES_EDGES_NODE_SET_H

#include "engines/edges/job.h"

/* An array that grows, with BATCH_SLACK to spare. Zero is empty; release `data` with abel_free. */
typedef struct edge_array {
  void *data;
  size_t count;
  size_t capacity;
} edge_array;

/* Makes room for `count` in all, and returns false if memory runs out. */
bool abel_array_grow(edge_array *array, abel_runtime *runtime, size_t count, size_t size);

static inline bool reserve(edge_array *array, abel_runtime *runtime, size_t count, size_t size) {
  return count < array->capacity || abel_array_grow(array, runtime, count, size);
}

typedef struct node_set {
  uint64_t *bits;
  edge_array list;
  bool listed;
  bool counts_only_nodes; /* of a set that is given as bits */
  node_tally size;
} node_set;

/* An empty one. Release it after a failure too. */
abel_status abel_node_set_init(node_set *set, const edge_job *job);
void abel_node_set_release(node_set *set);

/* After a failure it is empty. */
abel_status abel_node_set_assign(node_set *set, const edge_job *job, abel_nodes nodes);

abel_status abel_node_set_list(node_set *set, const edge_job *job);

/* Of a list, and of some words of a bitset. */
node_tally abel_tally_list(const edge_job *job, const abel_node *nodes, size_t count);
node_tally abel_tally_words(const edge_job *job, const uint64_t *bits, size_t begin, size_t end);

/* For threads that add at once. */
void abel_add_tally(node_tally *total, node_tally part);

/* Adds each node to the bitset, and keeps in the list only those that were not in it. */
size_t abel_keep_new_nodes(uint64_t *bits, abel_node *nodes, size_t count);

#endif
