#ifndef ABEL_ENGINES_PREGEL_PRINTING_H
#define ABEL_ENGINES_PREGEL_PRINTING_H

#include "graphs/io/text_output.h"

#include <abel/pregel.h>

/* The values of the vertices from `first` on. */
typedef struct abel_printing {
  const abel_graph *graph;
  abel_node first;
  const void *values;
  size_t value_size;
  abel_print_fn *print;
} abel_printing;

abel_format_fn abel_format_printed;

#endif
