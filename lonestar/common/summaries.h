/* The result lines of distances, ranks and components. A summary can be made piece by piece, for
 * values that are never all in one place. */
#ifndef ABEL_LONESTAR_COMMON_SUMMARIES_H
#define ABEL_LONESTAR_COMMON_SUMMARIES_H

#include "cli/app.h"

#include <abel/abel.h>

typedef enum summary_kind { DISTANCES, RANKS, COMPONENTS } summary_kind;

enum { TOP_RANKS = 20, SUM_TEXT_SIZE = 40 };

/* 2^32 distances of 64 bits each. */
__extension__ typedef unsigned __int128 wide_sum;

typedef struct ranked_node {
  double rank;
  abel_node node;
} ranked_node;

/* Start it with only its kind set. */
typedef struct summary {
  summary_kind kind;
  abel_type type;
  uint64_t count;    /* of the nodes reached or ranked, or of components */
  uint64_t farthest; /* a length: see distances/length.h */
  wide_sum integer_sum;
  long double real_sum;
  double least_rank;
  size_t listed;
  ranked_node top[TOP_RANKS + 1];
} summary;

/* The values are those of the nodes from `first` on. */
void summary_add(summary *into, abel_values values, abel_node first, size_t count);
void summary_merge(summary *into, const summary *part);
void summary_print(const app_run *run, const summary *all);

const char *summary_sum_text(const summary *all, char text[SUM_TEXT_SIZE]);

/* The size and weight of a spanning forest. Start it with only the weights' type set. */
typedef struct forest_sum {
  abel_type type;
  uint32_t edges;
  __extension__ __int128 whole;
  long double real;
} forest_sum;

void forest_add(forest_sum *sum, abel_values weights, uint64_t edge);
void forest_print(const app_run *run, const forest_sum *sum, uint32_t nodes);

/* All three steps, for the run's result. */
abel_status report_summary(const app_run *run, summary_kind kind);

/* For a result of labels: "Total THINGS: n", and the size of the largest. */
abel_status report_labels(const app_run *run, const char *things);
void print_label_counts(const app_run *run, const char *things, uint32_t count, uint32_t largest);

#endif
