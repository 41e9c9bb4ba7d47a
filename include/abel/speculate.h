/* for_each for operators whose neighbourhoods overlap. Give each shared object a guard. An operator
 * acquires the guard of all that it will read or write, asks to commit, and only then writes:
 *
 *   if (!abel_acquire(iteration, &a->guard) || !abel_acquire(iteration, &b->guard) ||
 *       !abel_commit(iteration))
 *     return;
 *
 * After a false it must return at once. Its pushes are then dropped and its guards released, and it
 * runs again later. The loop has the effect of running its items one at a time, in some order, and
 * makes progress under any contention. */
#ifndef ABEL_SPECULATE_H
#define ABEL_SPECULATE_H

#include <abel/for_each.h>

ABEL_BEGIN_DECLS

/* Zero before a loop, and after it. */
typedef struct abel_guard {
  uint32_t holder;
} abel_guard;

typedef struct abel_iteration abel_iteration;

ABEL_API bool abel_acquire(abel_iteration *iteration, abel_guard *guard);

/* After it has returned true, acquiring a further guard is an error. */
ABEL_API bool abel_commit(abel_iteration *iteration);

/* Takes effect when the operator has returned, unless it was abandoned. */
ABEL_API void abel_iteration_push(abel_iteration *iteration, uint64_t priority, const void *item);

/* Memory that lasts until the operator returns, aligned for any type and not zeroed. If none is
 * left, it stops the loop with that error and returns NULL. */
ABEL_API void *abel_scratch(abel_iteration *iteration, size_t bytes);

ABEL_API const abel_worker *abel_iteration_worker(const abel_iteration *iteration);

typedef void abel_operator_fn(abel_iteration *iteration, const void *item, void *context);

typedef struct abel_speculate_options {
  /* The same result at any thread count, run after run. Items go in rounds: each is run up to its
   * commit to see what it acquires, and those that meet no rival are run again, whole. Priorities
   * are ignored. */
  bool deterministic;
  /* Ends the loop, dropping its items, after about this many commits; 0: no limit. Unlike
   * abel_stop, it keeps a deterministic loop so. */
  uint64_t most_commits;
} abel_speculate_options;

/* Under work.name, Iterations counts the Commits and the Conflicts. */
ABEL_API abel_status abel_speculate(abel_runtime *runtime, abel_worklist worklist, abel_work work,
                                    abel_operator_fn *body, void *context,
                                    const abel_speculate_options *options);

ABEL_END_DECLS
#endif
