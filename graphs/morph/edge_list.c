#include "graphs/morph/edge_list.h"

#include <stdlib.h>

static spilled_edges *spilled_of(const abel_morph *morph, abel_morph_node *node) {
  return (spilled_edges *)((char *)node + morph->layout.edges_offset);
}

bool abel_morph_grow_list(abel_morph *morph, abel_morph_node *node) {
  spilled_edges *spilled = spilled_of(morph, node);
  const size_t stride = morph->layout.edge_stride;
  const bool within = node->degree == morph->layout.edges_within;
  if (node->degree == UINT32_MAX) return false;
  if (within || node->degree == spilled->capacity) {
    const uint64_t capacity = 2 * (uint64_t)node->degree;
    char *grown = realloc(within ? NULL : spilled->edges, capacity * stride);
    if (!grown) return false;
    if (within) memcpy(grown, spilled, node->degree * stride);
    *spilled = (spilled_edges){grown, capacity};
    if (!ABEL_LOAD(&morph->has_spilled)) ABEL_STORE(&morph->has_spilled, true);
  }
  node->degree++;
  return true;
}

void abel_morph_shrink_list(const abel_morph *morph, abel_morph_node *node) {
  spilled_edges *spilled = spilled_of(morph, node);
  const size_t stride = morph->layout.edge_stride;
  char *edges = spilled->edges;
  if (--node->degree == morph->layout.edges_within) {
    memcpy(spilled, edges, node->degree * stride);
    free(edges);
  } else if (node->degree <= spilled->capacity / 4) {
    char *shrunk = realloc(edges, spilled->capacity / 2 * stride);
    if (shrunk) *spilled = (spilled_edges){shrunk, spilled->capacity / 2};
  }
}
