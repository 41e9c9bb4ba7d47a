/* Cores of the simple undirected graph. The k-core is what remains when nodes of degree below k are
 * removed until none is left. */
#ifndef ABEL_KCORE_H
#define ABEL_KCORE_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef struct abel_kcore_options {
  uint32_t
      only; /* finds just this core, which is faster: its nodes get this number, and the rest 0 */
} abel_kcore_options;

/* Each node's core number, an ABEL_U32: the highest k whose core has it. */
ABEL_API abel_status abel_kcore(abel_values *cores, abel_runtime *runtime, const abel_graph *graph,
                                const abel_kcore_options *options);

ABEL_API abel_status abel_kcore_check(abel_runtime *runtime, const abel_graph *graph,
                                      abel_values cores, const abel_kcore_options *options);

ABEL_END_DECLS
#endif
