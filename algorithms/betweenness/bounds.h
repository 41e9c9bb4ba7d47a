/* Bounds on the scores of many sources, from a recount of a few. None rests on chance. */
#ifndef ABEL_ALGORITHMS_BETWEENNESS_BOUNDS_H
#define ABEL_ALGORITHMS_BETWEENNESS_BOUNDS_H

#include "algorithms/betweenness/source.h"

/* What some of the job's sources contribute, not scaled. */
typedef struct recounted_sample {
  const abel_betweenness_options *options; /* with those sources */
  const double *by_node;
  const double *by_source;
} recounted_sample;

/* The graph's neighbours are sorted. Fails with ABEL_ERROR_CHECK if a score, or their total, is out
 * of bounds. */
abel_status abel_bound_betweenness(abel_runtime *runtime, const abel_graph *graph,
                                   const double *scores, const chosen_sources *all,
                                   const recounted_sample *sample);

#endif
