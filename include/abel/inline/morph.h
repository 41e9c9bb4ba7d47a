/* Only for inlining: how a morph graph's nodes lie in memory. */
#ifndef ABEL_INLINE_MORPH_H
#define ABEL_INLINE_MORPH_H

#include <abel/morph.h>

#include <string.h>

ABEL_BEGIN_DECLS

/* The user's data follows, and then the edges, or where they are if they are too many. */
struct abel_morph_node {
  abel_guard guard;
  uint32_t generation; /* of this slot: odd while it has a node */
  uint32_t slot;
  uint32_t degree;
  uint64_t birth; /* orders the nodes, and tells which iteration added this */
};

/* The start of an abel_morph. An edge is its other end's slot and this bit, and then the data. */
#define ABEL_MORPH_INCOMING 0x80000000U
typedef struct abel_morph_layout {
  uint32_t data_offset;
  uint32_t edges_offset;
  uint32_t edges_within;
  uint32_t edge_stride;
  uint32_t edge_data_offset;
} abel_morph_layout;

ABEL_INLINE abel_handle abel_morph_original(abel_node node) {
  const abel_handle handle = {UINT64_C(1) << 32 | node};
  return handle;
}

ABEL_INLINE abel_handle abel_morph_handle(const abel_morph_node *node) {
  const abel_handle handle = {(uint64_t)node->generation << 32 | node->slot};
  return handle;
}

ABEL_INLINE void *abel_morph_data(const abel_morph *morph, const abel_morph_node *node) {
  return (char *)node + ((const abel_morph_layout *)morph)->data_offset;
}

ABEL_INLINE uint32_t abel_morph_degree(const abel_morph_node *node) { return node->degree; }

ABEL_INLINE char *abel_morph_edge_at(const abel_morph *morph, const abel_morph_node *node,
                                     uint32_t edge) {
  const abel_morph_layout *layout = (const abel_morph_layout *)morph;
  void *edges = (char *)node + layout->edges_offset;
  if (ABEL_UNLIKELY(node->degree > layout->edges_within)) memcpy(&edges, edges, sizeof(void *));
  return (char *)edges + (size_t)edge * layout->edge_stride;
}

ABEL_INLINE const void *abel_morph_edge(const abel_morph *morph, const abel_morph_node *node,
                                        uint32_t edge) {
  return abel_morph_edge_at(morph, node, edge) +
         ((const abel_morph_layout *)morph)->edge_data_offset;
}

ABEL_INLINE bool abel_morph_leads_out(const abel_morph *morph, const abel_morph_node *node,
                                      uint32_t edge) {
  return !(*(const uint32_t *)abel_morph_edge_at(morph, node, edge) & ABEL_MORPH_INCOMING);
}

ABEL_END_DECLS
#endif
