/* Seeded graphs of many shapes and weights, made without the library's generators. */
#ifndef ABEL_TESTS_SUPPORT_SAMPLES_H
#define ABEL_TESTS_SUPPORT_SAMPLES_H

#include "tests/support/edge_list.h"

typedef enum sample_shape {
  ONE_NODE,
  NO_EDGES,
  SPARSE,       /* directed, with loops, parallel edges, sinks and unreachable nodes */
  DENSE,        /* directed, of mean degree 40 */
  HUBS,         /* node 0 and two others have several tiles of edges each */
  PATH,         /* directed, from node 0 */
  GRID,         /* each link in both directions */
  DISCONNECTED, /* even and odd nodes never meet */
  SKEWED,       /* directed, with degrees from none to thousands */
  SAMPLE_SHAPES,
  /* Too slow to cross with every other choice: more nodes than any block or cache threshold. */
  LARGE
} sample_shape;

typedef enum sample_weights {
  UNWEIGHTED,
  SMALL_U32,
  ALL_ZERO,
  HALF_ZERO,
  HUGE_U32,   /* near 2^32, so that two of them pass it */
  SPREAD_U32, /* of every magnitude */
  LARGE_I32,
  SPREAD_U64, /* of every magnitude up to 2^54 */
  LARGE_I64,
  UNIT_F32,
  SPREAD_F64, /* from 2^-40 to 2^40, and some zero or infinite */
  SAMPLE_WEIGHTS
} sample_weights;

/* The same arguments give the same graph. Release it with free(list.edges). */
edge_list sample_graph(sample_shape shape, sample_weights weights);

#endif
