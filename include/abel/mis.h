/* A maximal independent set of the simple undirected graph: no two members are neighbours, and
 * every other node has a member for a neighbour. */
#ifndef ABEL_MIS_H
#define ABEL_MIS_H

#include <abel/graph.h>

ABEL_BEGIN_DECLS

typedef enum abel_mis_algorithm {
  ABEL_MIS_AUTO = 0,     /* the same set at any thread count */
  ABEL_MIS_SERIAL,       /* takes each node in order if it can */
  ABEL_MIS_ORDERED,      /* that set, on all threads */
  ABEL_MIS_SPECULATIVE,  /* under conflict detection; the set differs from run to run */
  ABEL_MIS_DETERMINISTIC /* the same operator in deterministic rounds */
} abel_mis_algorithm;

typedef struct abel_mis_options {
  abel_mis_algorithm algorithm;
} abel_mis_options;

/* An ABEL_U32 for each node: 1 for a member, and otherwise 0. */
ABEL_API abel_status abel_mis(abel_values *members, abel_runtime *runtime, const abel_graph *graph,
                              const abel_mis_options *options);

ABEL_API abel_status abel_mis_check(abel_runtime *runtime, const abel_graph *graph,
                                    abel_values members);

ABEL_END_DECLS
#endif
