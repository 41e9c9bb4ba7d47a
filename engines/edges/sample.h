/* A fixed random sample of a job's edges, from which a loop guesses how its messages will fare. It
 * is held in the scratch, as the batch in flight. */
#ifndef ABEL_ENGINES_EDGES_SAMPLE_H
#define ABEL_ENGINES_EDGES_SAMPLE_H

#include "engines/edges/job.h"

enum { SAMPLES = 512 /* at most */ };

/* The job must have edges. */
void abel_sample_edges(edge_scratch *scratch);

/* Sends the first source's message across each sampled edge, and finds their priorities. */
void abel_cross_sample(edge_scratch *scratch);

/* For qsort, on a priority or on a struct that starts with one. */
int abel_compare_priorities(const void *left, const void *right);

#endif
