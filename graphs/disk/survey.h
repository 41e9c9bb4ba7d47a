/* What one pass over a feed's records can tell about its graph. */
#ifndef ABEL_GRAPHS_DISK_SURVEY_H
#define ABEL_GRAPHS_DISK_SURVEY_H

#include "graphs/disk/feed.h"
#include "runtime/wait.h"

typedef struct abel_survey {
  uint64_t key;
  uint64_t balance;  /* 0 if the graph is symmetric */
  uint64_t negative; /* the least source and destination of an edge that is negative or NaN, or all
                        ones */
  abel_spinlock lock;
  double negative_weight;
} abel_survey;

void abel_survey_start(abel_survey *survey);

/* Threads may add at once. */
void abel_survey_add(abel_survey *survey, const uint32_t *records, size_t count,
                     abel_type weight_type);

#endif
