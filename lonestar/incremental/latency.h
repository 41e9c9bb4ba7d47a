/* A histogram of durations, to about 3%. */
#ifndef ABEL_LONESTAR_INCREMENTAL_LATENCY_H
#define ABEL_LONESTAR_INCREMENTAL_LATENCY_H

#include <abel/base.h>

#include <stdio.h>

enum { LATENCY_STEP_BITS = 5, LATENCY_BINS = 64 << LATENCY_STEP_BITS };

typedef struct latencies {
  uint64_t count;
  uint64_t by_bin[LATENCY_BINS];
} latencies;

void latencies_add(latencies *into, double seconds, uint64_t count);
void latencies_merge(latencies *into, const latencies *part);

/* A line for each of the usual percentiles. */
void latencies_print(FILE *out, const char *title, const latencies *all);

/* The share that took at most so long. */
double latencies_within(const latencies *all, double seconds);

#endif
