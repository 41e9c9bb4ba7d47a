/* The rows that named loops add to the statistics. */
#ifndef ABEL_RUNTIME_STATS_H
#define ABEL_RUNTIME_STATS_H

#include <abel/runtime.h>

struct abel_stat;
void abel_stats_free(struct abel_stat *rows);

/* The rows of a named for_each. A loop that abandons iterations adds those itself. */
abel_status abel_report_loop(abel_runtime *runtime, const char *name, uint64_t commits,
                             uint64_t pushes, double seconds);

/* The seconds that a team's threads were busy. Start it at zero. */
typedef struct abel_load {
  double busy;
  double busiest;
} abel_load;

/* Each thread calls it once. */
void abel_add_busy_time(abel_load *load, double seconds);

/* The imbalance and idle share of a loop that took that many seconds. */
abel_status abel_report_load(abel_runtime *runtime, const char *name, abel_load load,
                             unsigned team_size, double seconds);

#endif
