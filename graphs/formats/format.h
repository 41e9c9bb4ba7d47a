/* What each file format provides. */
#ifndef ABEL_GRAPHS_FORMATS_FORMAT_H
#define ABEL_GRAPHS_FORMATS_FORMAT_H

#include "graphs/graph.h"
#include "graphs/output.h"

#include <abel/graph_io.h>

typedef struct abel_input {
  abel_runtime *runtime;
  const char *name;
  abel_mapping bytes; /* a reader that keeps them leaves this empty */
  abel_read_options options;
} abel_input;

abel_status abel_read_gr(abel_graph **graph, abel_input *input);
void abel_write_gr(abel_output *output, const abel_csr *csr);

#endif
