/* A file's edges in the order in which it stores them. */
#ifndef ABEL_GRAPHS_FORMATS_SEQUENCE_H
#define ABEL_GRAPHS_FORMATS_SEQUENCE_H

#include "graphs/graph.h"

#include <abel/graph_io.h>

/* Edge i is at index i * stride of each array. */
typedef struct abel_sequence {
  uint64_t count;
  size_t stride;
  abel_values sources;
  abel_values destinations;
  abel_values weights;
  abel_mapping file; /* holds the arrays, if they are raw records */
} abel_sequence;

/* The graph gets the nodes and their ids, and no edge. Release both after a failure too. */
abel_status abel_sequence_read(abel_sequence *sequence, abel_graph **graph, abel_runtime *runtime,
                               const char *path, const abel_read_options *options);

/* Moves a graph's edges into a sequence, node by node. */
abel_status abel_sequence_take(abel_sequence *sequence, abel_runtime *runtime, abel_graph *graph);

/* Arrays for a reader to fill. */
abel_status abel_sequence_create(abel_sequence *sequence, abel_runtime *runtime, uint64_t count,
                                 abel_type weight_type);
void abel_sequence_release(abel_sequence *sequence);

/* Says that these edges will not be needed soon, so a file's pages can leave memory. */
void abel_sequence_forget(const abel_sequence *sequence, uint64_t begin, uint64_t end);

#endif
