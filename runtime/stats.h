#ifndef ABEL_RUNTIME_STATS_H
#define ABEL_RUNTIME_STATS_H

#include <abel/runtime.h>

struct abel_stat;
void abel_stats_free(struct abel_stat *rows);

/* The rows of a named for_each. A loop that abandons iterations adds those itself. */
abel_status abel_report_loop(abel_runtime *runtime, const char *name, uint64_t commits,
                             uint64_t pushes, double seconds);

#endif
