/* Directed graphs in compressed sparse row form. Loops and parallel edges are allowed. Any number
 * of threads may use a graph through the calls that take it as const. */
#ifndef ABEL_GRAPH_H
#define ABEL_GRAPH_H

#include <abel/runtime.h>
#include <abel/values.h>

ABEL_BEGIN_DECLS

/* A node's position, from 0. The id that it has in its file may differ: see abel_graph_find_node.
 */
typedef uint32_t abel_node;
#define ABEL_NO_NODE UINT32_MAX

typedef struct abel_graph abel_graph;

/* Node n has the edges offsets[n] to offsets[n + 1] - 1. */
typedef struct abel_csr {
  uint32_t nodes;
  uint64_t edges;
  const uint64_t *offsets;
  const abel_node *neighbours; /* by edge */
  abel_values weights;         /* by edge; read-only */
} abel_csr;

ABEL_INLINE uint64_t abel_degree(const abel_csr *csr, abel_node node) {
  return csr->offsets[(size_t)node + 1] - csr->offsets[node];
}

typedef struct abel_edge_arrays {
  uint32_t nodes;
  uint64_t edges;
  const abel_node *sources;
  const abel_node *destinations;
  const void *weights;
  abel_type weight_type;
} abel_edge_arrays;

/* Copies the edges. Those of one source keep their order, whatever the thread count. */
ABEL_API abel_status abel_graph_from_edges(abel_graph **graph, abel_runtime *runtime,
                                           const abel_edge_arrays *edges);

/* Checks a CSR of yours, and uses its arrays in place. They must outlive the graph, and not change;
 * the library never writes to them. Its loops read up to 64 elements past the last edge, so an
 * array that ends so near the end of a page is copied after all. */
ABEL_API abel_status abel_graph_borrow(abel_graph **graph, abel_runtime *runtime,
                                       const abel_csr *csr);

ABEL_API void abel_graph_destroy(abel_graph *graph);

/* Views last until the graph is changed or destroyed. */
ABEL_API const abel_csr *abel_out_edges(const abel_graph *graph);

/* The in-edges, built on first use and kept. A symmetric graph is noticed, and gives its out-edges
 * again at no cost in memory. */
ABEL_API abel_status abel_in_edges(const abel_csr **in, abel_runtime *runtime,
                                   const abel_graph *graph);

/* The in-edges if they are at hand, or NULL. */
ABEL_API const abel_csr *abel_known_in_edges(const abel_graph *graph);

/* Whether each edge occurs as often as its reverse of the same weight. It compares 64-bit
 * fingerprints, with a new key each time, in one pass and no memory. */
ABEL_API bool abel_graph_is_symmetric(abel_runtime *runtime, const abel_graph *graph);

/* Takes the caller's word for it, which spares abel_in_edges that pass. If it is false, results are
 * wrong, and abel_maxflow may not end. */
ABEL_API void abel_graph_assume_symmetric(abel_graph *graph);

/* The node that has this id or name in the graph's file. */
ABEL_API abel_status abel_graph_find_node(abel_node *node, const abel_graph *graph, const char *id);

/* The reverse. The text is in `buffer`, or in the graph. */
ABEL_API const char *abel_graph_node_id(const abel_graph *graph, abel_node node,
                                        char buffer[ABEL_VALUE_TEXT_SIZE]);

ABEL_END_DECLS
#endif
