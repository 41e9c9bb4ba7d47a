/* How an operator's priorities are spread on a graph, estimated from a sample of the edges. */
#ifndef ABEL_ENGINES_EDGES_SCALES_H
#define ABEL_ENGINES_EDGES_SCALES_H

#include "engines/edges/node_set.h"

typedef struct edge_scales {
  unsigned bucket_shift; /* narrower buckets would spare almost no work */
  /* On a graph of small diameter, most nodes end between these priorities. */
  uint64_t low;
  uint64_t high;
} edge_scales;

/* For an operator that drops, from what the active nodes would send: by `table`, unless NULL. Fails
 * if the sample shows that the promise of its `drop` is false. */
abel_status abel_estimate_scales(edge_scales *scales, edge_job *job, const node_set *active,
                                 const void *table);

#endif
