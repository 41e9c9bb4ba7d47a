/* The ids of a graph that gains nodes. Where ids are positions, as in a .gr file, a new one brings
 * all below it. Where the file's author chose them, it brings just itself, as the next node. */
#ifndef ABEL_GRAPHS_DYNAMIC_GROWING_IDS_H
#define ABEL_GRAPHS_DYNAMIC_GROWING_IDS_H

#include "graphs/graph.h"

#include <abel/dynamic.h>

typedef struct abel_growing_ids {
  const abel_graph *graph; /* with the first ids */
  uint32_t first_nodes;
  uint32_t nodes;
  struct late_id **late; /* by node, from first_nodes on */
  size_t late_capacity;
  void *search_tree;
} abel_growing_ids;

/* A name if the graph has names, and otherwise a number. */
typedef struct abel_id {
  uint64_t number;
  const char *name;
} abel_id;

abel_growing_ids abel_growing_ids_start(const abel_graph *graph);
void abel_growing_ids_release(abel_growing_ids *ids);

/* ABEL_NO_NODE if there is none. */
abel_node abel_growing_find(const abel_growing_ids *ids, abel_id id);
/* Fails if no node can have this id. */
abel_status abel_growing_admit(const abel_growing_ids *ids, abel_id id);
/* Finds the node of an admitted id, or adds it. */
abel_status abel_growing_add(abel_node *node, abel_growing_ids *ids, abel_id id);

/* Forgets the nodes from this one on, which must all be late. */
void abel_growing_truncate(abel_growing_ids *ids, uint32_t nodes);

abel_id abel_growing_id(const abel_growing_ids *ids, abel_node node);
const char *abel_id_text(abel_id id, char buffer[ABEL_VALUE_TEXT_SIZE]);

/* Whether one node's id is below the other's. */
bool abel_growing_precedes(const abel_growing_ids *ids, abel_node node, abel_node other);

/* Renumbers a graph of all the nodes in id order, and gives it the ids. Those that `dynamic` has
 * removed are left out, unless ids are positions. `numbers` gets each node's new number, or
 * ABEL_NO_NODE; use abel_free. */
abel_status abel_growing_settle(abel_node **numbers, const abel_growing_ids *ids,
                                const abel_dynamic *dynamic, abel_graph *graph);

#endif
