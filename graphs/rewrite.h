/* Changes to a graph's edges, for graph-convert. A failure leaves the graph as it was. */
#ifndef ABEL_GRAPHS_REWRITE_H
#define ABEL_GRAPHS_REWRITE_H

#include "graphs/sort_edges.h"

/* Adds a reverse for every edge but the loops, whether it has one or not. */
abel_status abel_graph_mirror(abel_runtime *runtime, abel_graph *graph);

/* Keeps the edges whose source is not above their destination. */
abel_status abel_graph_keep_upper(abel_runtime *runtime, abel_graph *graph);

/* Unlike abel_graph_transpose, it orders even a symmetric graph's edges by their former source. */
abel_status abel_graph_reverse(abel_runtime *runtime, abel_graph *graph);

abel_status abel_graph_sort_edges(abel_runtime *runtime, abel_graph *graph, abel_edge_order order);

/* Gives node n the number `numbers[n]`, or with ABEL_NO_NODE removes it. The numbers become ids. */
abel_status abel_graph_renumber(abel_runtime *runtime, abel_graph *graph, const abel_node *numbers);

/* Draws each weight evenly from the range, as Galois does. */
abel_status abel_graph_draw_weights(abel_runtime *runtime, abel_graph *graph, abel_type type,
                                    int32_t least, int32_t most);

#endif
