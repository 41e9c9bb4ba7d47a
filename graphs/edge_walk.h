/* Walking a range of a CSR's edges with their sources, so that work can be split by edges and a hub
 * holds nobody up:
 *
 *   for (edge_walk at = walk_from(csr, begin); at.edge < end; walk_on(csr, &at)) ...
 */
#ifndef ABEL_GRAPHS_EDGE_WALK_H
#define ABEL_GRAPHS_EDGE_WALK_H

#include "graphs/graph.h"

typedef struct edge_walk {
  uint64_t edge;
  abel_node source;
  uint64_t source_end;
} edge_walk;

/* The edge must exist. */
static inline edge_walk walk_from(const abel_csr *csr, uint64_t edge) {
  abel_node source = abel_edge_source_node(csr, edge);
  return (edge_walk){edge, source, csr->offsets[source + 1]};
}

ABEL_INLINE void walk_on(const abel_csr *csr, edge_walk *at) {
  at->edge++;
  while (at->edge == at->source_end && at->edge < csr->edges)
    at->source_end = csr->offsets[++at->source + 1];
}

#endif
