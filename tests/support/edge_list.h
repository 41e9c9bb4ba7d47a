/* A graph as a plain list of edges: what tests build graphs from, and what oracles work on. */
#ifndef ABEL_TESTS_SUPPORT_EDGE_LIST_H
#define ABEL_TESTS_SUPPORT_EDGE_LIST_H

#include <abel/graph.h>

#include <float.h>

_Static_assert(LDBL_MANT_DIG >= 64, "a long double must hold a weight of any type exactly");

typedef struct listed_edge {
  abel_node source;
  abel_node destination;
  long double weight; /* 1 in an unweighted graph */
} listed_edge;

typedef struct edge_list {
  uint32_t nodes;
  abel_type weight_type;
  size_t count;
  listed_edge *edges;
} edge_list;

/* A list of constant edges, as in EDGES(3, ABEL_U32, {0, 1, 5}, {1, 2, 7}). It needs no freeing. */
#define EDGES(nodes, weight_type, ...)                                                             \
  ((edge_list){nodes, weight_type, sizeof((listed_edge[]){__VA_ARGS__}) / sizeof(listed_edge),     \
               (listed_edge[]){__VA_ARGS__}})

/* Grows a list that began with no edges. Release it with free(list.edges). */
void add_edge(edge_list *list, abel_node source, abel_node destination, long double weight);
edge_list edges_of(const abel_csr *csr);

/* By source, destination and weight. */
void sort_edges(edge_list list);

abel_graph *graph_of(abel_runtime *runtime, edge_list list);

/* The CSR has just these edges, and those of each source in this order. */
void assert_edges(const abel_csr *csr, edge_list expected);
/* The same in any order. It sorts the list. */
void assert_edge_set(const abel_csr *csr, edge_list expected);

/* Elements of any type, exactly. An infinite result is INFINITY. */
long double value_at(abel_values values, uint64_t index);
long double result_at(abel_values values, uint64_t index);
void set_value(abel_values values, uint64_t index, long double value);

/* A zeroed array that is never NULL. Release it with free. */
void *test_array(size_t count, size_t size);

#endif
