/* Finds how a table of edges is laid out, from its first rows: the delimiter, the title and header
 * rows, which columns matter, and whether nodes are numbers or names. */
#ifndef ABEL_GRAPHS_TEXT_TABLE_H
#define ABEL_GRAPHS_TEXT_TABLE_H

#include "graphs/text/headings.h"

typedef struct abel_table {
  abel_line body; /* at the first row of edges */
  uint64_t columns;
  uint64_t source;
  uint64_t destination;
  uint64_t weight;
  abel_field source_heading; /* empty without a header */
  const char *size_row;      /* a first row that gives the counts, or might; or NULL */
  uint64_t declared_nodes;
  uint64_t declared_edges;
} abel_table;

/* `names` forces the nodes to be names. Each row that it passes over gets a remark. */
abel_status abel_find_table(abel_table *table, const abel_input *input, bool names);

#endif
