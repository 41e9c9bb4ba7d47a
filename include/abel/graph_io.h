/* Graphs and results in files. The path "-" is standard input or output. A file that is written
 * appears whole or not at all. */
#ifndef ABEL_GRAPH_IO_H
#define ABEL_GRAPH_IO_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef struct abel_read_options {
  const char *format;    /* default: found from the content */
  abel_type weight_type; /* default: what the file says or holds */
  bool no_weights;       /* leave the weights unread */
} abel_read_options;

/* A .gr file is checked and then used in place: do not shorten it while the graph lives. */
ABEL_API abel_status abel_graph_read(abel_graph **graph, abel_runtime *runtime, const char *path,
                                     const abel_read_options *options);

typedef struct abel_write_options {
  const char *format; /* default: found from the path's suffix */
} abel_write_options;

ABEL_API abel_status abel_graph_write(abel_runtime *runtime, const abel_graph *graph,
                                      const char *path, const abel_write_options *options);

/* One "id value" line a node, in id order, with "inf" for infinity. */
ABEL_API abel_status abel_values_write(abel_runtime *runtime, const abel_graph *graph,
                                       abel_values values, const char *path);

ABEL_END_DECLS
#endif
