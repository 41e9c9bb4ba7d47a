/* Facts about a graph, for graph-convert -info. */
#ifndef ABEL_GRAPHS_SUMMARY_H
#define ABEL_GRAPHS_SUMMARY_H

#include <abel/graph.h>

enum { ABEL_DEGREE_CLASSES = 65 };

typedef struct abel_summary {
  uint64_t loops;
  uint64_t duplicates; /* edges beyond the first between the same ends */
  uint64_t largest_degree;
  uint64_t lightest_edge; /* UINT64_MAX if no weight is a number */
  uint64_t heaviest_edge;
  uint64_t nan_weights;
  uint64_t nodes_by_degree[ABEL_DEGREE_CLASSES]; /* by the bit width of the out-degree */
} abel_summary;

abel_status abel_summarize(abel_summary *summary, abel_runtime *runtime, const abel_csr *csr);

#endif
