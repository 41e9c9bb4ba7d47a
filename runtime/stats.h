#ifndef ABEL_RUNTIME_STATS_H
#define ABEL_RUNTIME_STATS_H

struct abel_stat;
void abel_stats_free(struct abel_stat *rows);

#endif
