/* Weakly connected components. */
#ifndef ABEL_COMPONENTS_H
#define ABEL_COMPONENTS_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_components_algorithm {
  ABEL_COMPONENTS_AFFOREST = 0,     /* fastest on a graph that is known to be symmetric */
  ABEL_COMPONENTS_LABEL_PROPAGATION /* builds the in-edges if it must */
} abel_components_algorithm;

typedef struct abel_components_options {
  abel_components_algorithm algorithm;
} abel_components_options;

/* Each node's label, an ABEL_U32, is the lowest node of its component. */
ABEL_API abel_status abel_components(abel_values *labels, abel_runtime *runtime,
                                     const abel_graph *graph,
                                     const abel_components_options *options);

/* Like every checker, it shares no code with the algorithm, and returns ABEL_ERROR_CHECK if that
 * was wrong. */
ABEL_API abel_status abel_components_check(abel_runtime *runtime, const abel_graph *graph,
                                           abel_values labels);

ABEL_END_DECLS
#endif
