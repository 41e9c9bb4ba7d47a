/* Synthetic graphs: simple, symmetric, and the same for a given seed at any thread count. */
#ifndef ABEL_GENERATE_H
#define ABEL_GENERATE_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_shape {
  ABEL_KRONECKER, /* Graph500's skewed degrees; ids are shuffled, but node 0 is the main hub */
  ABEL_UNIFORM,   /* both ends of an edge drawn evenly */
  ABEL_ROAD       /* a grid whose first row is whole and whose other links are kept at 60% */
} abel_shape;

typedef struct abel_generate_options {
  uint64_t seed;
  uint32_t degree;     /* undirected edges drawn a node, except for roads; 0: 16 */
  uint32_t max_weight; /* weights are uint32 from 1 to this; 0: 255, or 10000 for roads */
  bool no_weights;
} abel_generate_options;

/* The graph has 2^scale nodes, for a scale up to 31. */
ABEL_API abel_status abel_graph_generate(abel_graph **graph, abel_runtime *runtime,
                                         abel_shape shape, unsigned scale,
                                         const abel_generate_options *options);

ABEL_END_DECLS
#endif
