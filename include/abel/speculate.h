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

/* Zero before a loop, and after it. So is that of an object made during the loop, also if it is a
 * copy of one that is held; any other value ends the loop with an error, though a deterministic
 * loop may not notice one that was copied.
 *
 * The runtime writes to a guard after the operator that acquired it has returned. So an operator
 * must never free or move an object that has one: it retires it. */
typedef struct abel_guard {
  uint32_t holder;
} abel_guard;

typedef struct abel_iteration abel_iteration;

ABEL_API bool abel_acquire(abel_iteration *iteration, abel_guard *guard);

/* Whether a call has returned false, so that the operator must return. */
ABEL_API bool abel_abandoned(const abel_iteration *iteration);

/* After it has returned true, acquiring a further guard is an error. */
ABEL_API bool abel_commit(abel_iteration *iteration);

/* Takes effect when the operator has returned, unless it was abandoned. */
ABEL_API void abel_iteration_push(abel_iteration *iteration, uint64_t priority, const void *item);

/* For an object that the operator has removed, after its commit. `release`, which may be `free`, is
 * called with it when the loop has ended, however it ends. Until then other items may still name it
 * and acquire its guard, so mark it as removed for them. Retire it once: each call releases it. */
typedef void abel_release_fn(void *object);
ABEL_API void abel_retire(abel_iteration *iteration, void *object, abel_release_fn *release);

/* Memory that lasts until the operator returns, aligned for any type and not zeroed. If none is
 * left, it stops the loop with that error and returns NULL. */
ABEL_API void *abel_scratch(abel_iteration *iteration, size_t bytes);

ABEL_API const abel_worker *abel_iteration_worker(const abel_iteration *iteration);

typedef void abel_operator_fn(abel_iteration *iteration, const void *item, void *context);

typedef struct abel_speculate_options {
  /* The same result at any thread count, run after run. Items go in rounds: each is run up to its
   * commit to see what it acquires, and those that meet no rival are run again, whole. The work
   * list and its priorities order only the first items; pushed ones follow in turn, and sent ones
   * may run on any thread. */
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

/* Only for inlining. */
ABEL_REFUSE_NOT_PLAIN(abel_iteration_push, abel_iteration *, uint64_t, const T *)

#endif
