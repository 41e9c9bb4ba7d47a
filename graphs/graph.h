/* The inside of a graph. */
#ifndef ABEL_GRAPHS_GRAPH_H
#define ABEL_GRAPHS_GRAPH_H

#include "graphs/ids.h"
#include "graphs/io/mapping.h"

#include <abel/graph.h>

#include <stdatomic.h>

/* This many edges past the last may be read, though they hold nothing of meaning. That lets
 * kernels prefetch, and move a vector at a time, with no test for the end. */
enum { ABEL_EDGE_PADDING = 64 };

/* A CSR with the memory behind it: arrays of its own, or a file. */
typedef struct abel_store {
  abel_csr csr;
  uint64_t *offsets;
  abel_node *neighbours;
  void *weights;
  abel_mapping file;
  /* What loops have found out or built, and keep here for the next. */
  _Atomic(struct abel_tiling *) tilings[2]; /* without weights, and with */
  atomic_int scattered;                     /* 1 or -1; 0: not known */
} abel_store;

/* For a CSR from abel_out_edges or abel_in_edges. */
static inline abel_store *abel_store_of(const abel_csr *csr) { return (abel_store *)csr; }

struct abel_graph {
  abel_store *out;
  _Atomic(abel_store *) in; /* NULL until needed; `out` itself in a symmetric graph */
  abel_ids ids;
  bool has_terminals;
  abel_node terminals[2]; /* a flow's source and sink */
  const char *format;     /* that it was read from */
  uint32_t unused_ids;    /* that became nodes, as it was read with its gaps */
  bool weights_unread;    /* its file had weights, or a third column, which the options left out */
};

/* Zeroed arrays of that size, or NULL. */
abel_store *abel_store_create(abel_runtime *runtime, uint32_t nodes, uint64_t edges,
                              abel_type weight_type);
void abel_store_destroy(abel_store *store);

/* Takes over the store, also when it fails. */
abel_status abel_graph_create(abel_graph **graph, abel_store *store);

/* Nodes without edges, which take no memory until they are looked at. */
abel_status abel_graph_create_edgeless(abel_graph **graph, abel_runtime *runtime, uint32_t nodes);

/* Takes over the store as the graph's new edges. */
void abel_graph_replace_edges(abel_graph *graph, abel_store *store);

/* The node that an edge leaves. */
abel_node abel_edge_source_node(const abel_csr *csr, uint64_t edge);

/* Fails unless the graph has that node. `role` names it in the message. */
abel_status abel_require_node(const abel_graph *graph, abel_node node, const char *role);

/* Fails with "edge A -> B has weight W; fault". */
abel_status abel_fail_at_edge(const abel_graph *graph, uint64_t edge, const char *fault);

enum { ABEL_CACHED_NODES = 1 << 16 };

/* Whether neighbours lie so far apart that reading their values misses the cache. */
bool abel_is_scattered(const abel_csr *csr);

/* The same, found only once. */
bool abel_store_is_scattered(abel_store *store);

#endif
