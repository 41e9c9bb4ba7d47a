/* New numbers for a graph's nodes, as abel_graph_renumber takes them. Each fills `numbers`, which
 * has a place for every node. */
#ifndef ABEL_GRAPHS_ORDERS_H
#define ABEL_GRAPHS_ORDERS_H

#include <abel/graph.h>

/* Ascending by out-degree, and with `in` by both degrees; equals keep their order. */
abel_status abel_order_by_degree(abel_node *numbers, abel_runtime *runtime, const abel_csr *csr,
                                 const abel_csr *in);

/* As a serial breadth-first search finds them, and then the rest. */
abel_status abel_order_by_search(abel_node *numbers, abel_runtime *runtime, const abel_csr *csr,
                                 abel_node source);

void abel_order_at_random(abel_node *numbers, uint32_t nodes, uint64_t seed);

/* As they are, but without the nodes of a higher out-degree. */
void abel_order_up_to_degree(abel_node *numbers, const abel_csr *csr, uint64_t most);

#endif
