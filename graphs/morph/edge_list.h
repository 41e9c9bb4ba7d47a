/* One node's edges. They lie within it while they fit, and otherwise all in an array of their own.
 */
#ifndef ABEL_GRAPHS_MORPH_EDGE_LIST_H
#define ABEL_GRAPHS_MORPH_EDGE_LIST_H

#include "graphs/morph/pool.h"

typedef struct spilled_edges {
  char *edges;
  uint64_t capacity;
} spilled_edges;

/* These two change the degree by one, where the edges are or will be spilled. */
bool abel_morph_grow_list(abel_morph *morph, abel_morph_node *node);
void abel_morph_shrink_list(const abel_morph *morph, abel_morph_node *node);

ABEL_INLINE uint32_t end_of(const char *edge) { return *(const uint32_t *)edge; }

ABEL_INLINE abel_morph_node *node_at_end(const abel_morph *morph, const char *edge) {
  return node_in(morph, end_of(edge) & ~ABEL_MORPH_INCOMING);
}

/* Where a new last edge goes, or NULL if memory runs out. */
ABEL_INLINE char *append_edge(abel_morph *morph, abel_morph_node *node) {
  if (node->degree < morph->layout.edges_within)
    node->degree++;
  else if (!abel_morph_grow_list(morph, node))
    return NULL;
  return abel_morph_edge_at(morph, node, node->degree - 1);
}

ABEL_INLINE void drop_edge(size_t stride, const abel_morph *morph, abel_morph_node *node,
                           char *edge) {
  memmove(edge, abel_morph_edge_at(morph, node, node->degree - 1), stride);
  if (node->degree <= morph->layout.edges_within)
    node->degree--;
  else
    abel_morph_shrink_list(morph, node);
}

#endif
