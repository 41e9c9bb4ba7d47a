#ifndef ABEL_ALGORITHMS_COMMON_DISTANCE_CHECK_H
#define ABEL_ALGORITHMS_COMMON_DISTANCE_CHECK_H

#include <abel/graph.h>

/* The checker of both SSSP and BFS, which passes no weights. */
abel_status abel_check_distances(abel_runtime *runtime, const abel_graph *graph,
                                 abel_values weights, abel_node source, abel_values distances);

/* Fails unless the distances are of a type that these weights can give. */
abel_status abel_require_distance_type(abel_values distances, abel_type weight_type);

#endif
