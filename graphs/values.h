/* The "id value" lines of a result, for writers that have only a part of it at a time. */
#ifndef ABEL_GRAPHS_VALUES_H
#define ABEL_GRAPHS_VALUES_H

#include "graphs/io/text_output.h"

#include <abel/graph.h>

typedef struct abel_value_lines {
  const abel_graph *graph; /* for its ids */
  abel_values values;      /* of the nodes from `first` on */
  abel_node first;
  bool labels; /* the values are nodes */
} abel_value_lines;

abel_format_fn abel_format_value_lines;

#endif
