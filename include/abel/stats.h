/* Statistics, kept by the runtime and written as Galois' STAT table. Any thread may record them.
 * A NULL region is written as (NULL). A row keeps the kind it was first given, and sums saturate.
 *
 * A named do_all or for_each adds its balance, over all its runs. ImbalancePercent is how much
 * longer its busiest thread worked than the mean. IdlePercent is the share of its threads' time in
 * which they had no work. */
#ifndef ABEL_STATS_H
#define ABEL_STATS_H

#include <abel/runtime.h>

#include <stdio.h>

ABEL_BEGIN_DECLS

/* Seconds on a monotonic clock. */
ABEL_API double abel_seconds(void);

/* Adds to a counter, a TSUM row. */
ABEL_API abel_status abel_stat_add(abel_runtime *runtime, const char *region, const char *category,
                                   uint64_t amount);
/* Adds to a timer, a TMAX row in whole milliseconds. */
ABEL_API abel_status abel_stat_time(abel_runtime *runtime, const char *region, const char *category,
                                    double seconds);
/* Sets a PARAM row. */
ABEL_API abel_status abel_stat_param(abel_runtime *runtime, const char *region,
                                     const char *category, const char *value);

/* A row's number as the table shows it; 0 if there is no such row. */
ABEL_API uint64_t abel_stat_value(abel_runtime *runtime, const char *region, const char *category);

ABEL_API abel_status abel_stats_write(abel_runtime *runtime, FILE *stream);

ABEL_END_DECLS
#endif
