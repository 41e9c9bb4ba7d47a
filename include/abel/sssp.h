/* Single-source shortest paths. */
#ifndef ABEL_SSSP_H
#define ABEL_SSSP_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_sssp_algorithm {
  ABEL_SSSP_AUTO = 0,
  ABEL_SSSP_DELTA_STEP,
  ABEL_SSSP_DELTA_STEP_BARRIER,
  ABEL_SSSP_BELLMAN_FORD,
  ABEL_SSSP_DIJKSTRA /* serial */
} abel_sssp_algorithm;

typedef struct abel_sssp_options {
  abel_sssp_algorithm algorithm;
  double delta; /* bucket width, rounded down to a power of two for integer weights; 0: automatic */
} abel_sssp_options;

/* Distances are ABEL_F64 for float weights, and otherwise ABEL_U32 or ABEL_U64: they never wrap.
 * Unreachable nodes get infinity. A negative or NaN weight is an error, and so is a distance
 * beyond 64 bits. An edge of infinite weight leads nowhere. */
ABEL_API abel_status abel_sssp(abel_values *distances, abel_runtime *runtime,
                               const abel_graph *graph, abel_node source,
                               const abel_sssp_options *options);

/* Proves the distances right, with no code of the search, or returns ABEL_ERROR_CHECK. */
ABEL_API abel_status abel_sssp_check(abel_runtime *runtime, const abel_graph *graph,
                                     abel_node source, abel_values distances);

/* A shortest path's nodes, source first; none if the target is unreachable. Use abel_free. */
ABEL_API abel_status abel_sssp_path(abel_node **path, size_t *length, abel_runtime *runtime,
                                    const abel_graph *graph, abel_node source, abel_node target,
                                    abel_values distances);

ABEL_END_DECLS
#endif
