/* An edge list's edges in the order of the file, without building a graph. */
#ifndef ABEL_GRAPHS_FORMATS_EDGE_STREAM_H
#define ABEL_GRAPHS_FORMATS_EDGE_STREAM_H

#include <abel/graph_io.h>

/* Writes them as pairs32, and counts them. */
abel_status abel_edge_list_to_pairs(uint64_t *nodes, uint64_t *edges, abel_runtime *runtime,
                                    const char *from, const char *to,
                                    const abel_read_options *options);

#endif
