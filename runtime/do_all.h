/* The library's own forms of do_all. */
#ifndef ABEL_RUNTIME_DO_ALL_H
#define ABEL_RUNTIME_DO_ALL_H

#include <abel/do_all.h>

/* One index for each partition of work that has been sized for that many threads. A partition goes
 * to the thread of its number if that is there in time, and so stays in one cache from loop to
 * loop. The name is for the trace. Under the meter the caller runs them in turn, so that counts
 * repeat. */
abel_status abel_do_partitions(abel_runtime *runtime, const char *name, unsigned count,
                               abel_index_fn *body, void *context);

/* abel_do_all_blocks for work that abel_team_for has found to be worth that team, which is called
 * at once. Ranks go up to its size plus abel_resting_count. */
abel_status abel_do_shared_blocks(abel_runtime *runtime, unsigned team, uint64_t count,
                                  abel_block_fn *body, void *context, uint64_t block_size);

/* abel_do_all_blocks on at most that many threads; 0: all. */
abel_status abel_do_blocks_on(abel_runtime *runtime, unsigned threads, uint64_t count,
                              abel_block_fn *body, void *context, uint64_t block_size);

/* abel_do_all and abel_do_all_blocks for one pass whose operator cannot fail, and on whose whole
 * result the caller goes on to rely. They run to their end even if the runtime is cancelled. */
void abel_do_whole(abel_runtime *runtime, uint64_t count, abel_index_fn *body, void *context,
                   const abel_do_all_options *options);
void abel_do_whole_blocks(abel_runtime *runtime, uint64_t count, abel_block_fn *body, void *context,
                          const abel_do_all_options *options);

#endif
