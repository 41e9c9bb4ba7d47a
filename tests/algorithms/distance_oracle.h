#ifndef ABEL_TESTS_LONESTAR_DISTANCE_ORACLE_H
#define ABEL_TESTS_LONESTAR_DISTANCE_ORACLE_H

#include "tests/support/edge_list.h"

/* Floats add as doubles, and integers exactly. */
long double add_weight(abel_type type, long double distance, long double weight);

/* Textbook Bellman-Ford, with INFINITY for unreachable nodes. Release the result with free. */
long double *true_distances(edge_list list, abel_node source);

/* The first node whose distance is not the expected one, or ABEL_NO_NODE. */
abel_node first_wrong_distance(abel_values found, const long double *expected, uint32_t nodes);

#endif
