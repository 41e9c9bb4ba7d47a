/* Putting a loop on the pool's threads.
 *
 * The caller starts on the work at once. Helpers join if and when they run, and only after the loop
 * has lasted long enough to repay that. So small work wakes nobody, and a loop waits for no thread
 * that holds none of its work. */
#ifndef ABEL_RUNTIME_TEAM_H
#define ABEL_RUNTIME_TEAM_H

#include "runtime/pool.h"

typedef enum abel_team_kind {
  ABEL_PLAIN_TEAM,
  ABEL_MEETING_TEAM, /* every thread comes, so it may use abel_barrier */
  ABEL_WHOLE_TEAM    /* it runs on when the runtime is cancelled */
} abel_team_kind;

/* What the threads of one loop share. */
struct abel_team {
  atomic_bool stopped;
  atomic_bool failed;
  atomic_bool broken; /* a thread has left while others were at a barrier */
  abel_team_kind kind;
  abel_status status; /* with `message`, written by whoever sets `failed` */
  char message[ABEL_MESSAGE_SIZE];
};

typedef struct abel_team_plan {
  const char *name; /* for the trace */
  unsigned size;    /* the first threads, at most abel_next_team_size */
  abel_team_kind kind;
  bool is_large;  /* known to be worth sharing, so helpers are called at once */
  bool needs_all; /* the body waits for every rank, so even threads that rest must come */
} abel_team_plan;

/* Runs `body` on the caller, as rank 0, and on each helper that joins before that has returned. */
abel_status abel_run_team(abel_runtime *runtime, abel_team_plan plan, abel_thread_fn *body,
                          void *context);

static inline abel_status abel_run_alone(abel_runtime *runtime, const char *name,
                                         abel_thread_fn *body, void *context) {
  return abel_run_team(runtime, (abel_team_plan){name, 1}, body, context);
}

/* For the caller of a team of several, between pieces of work: calls the helpers once that pays.
 * Returns whether the loop is still so young that none would join. */
bool abel_call_helpers_when_due(abel_runtime *runtime);

/* For each thread of a team of several, between two rounds of one loop. Returns whether this one, a
 * helper, is to leave the loop, since its CPU is wanted by others. It may join a later round. */
bool abel_leaves_between_rounds(const abel_worker *worker);

/* A pool thread's life. */
void *abel_help_with_loops(void *pool_thread);

/* This thread's worker in the innermost loop that it is inside, or NULL. */
const abel_worker *abel_current_worker(void);
static inline bool abel_is_inside_loop(void) { return abel_current_worker() != NULL; }

/* For a thread that stands in for another rank of its team, and for going back. */
void abel_set_current_worker(const abel_worker *worker);

/* Between these, a loop that this thread starts has a whole team, so its runtime must be one that
 * no loop around it holds. The first gives NULL outside any loop. */
void *abel_step_out_of_loops(void);
void abel_step_back_into_loops(void *loops);

/* How many threads a loop started now by this thread would get. */
unsigned abel_next_team_size(const abel_runtime *runtime);

/* How many of those to use, if each is to have at least a `grain` of the work. Never more than can
 * run at once, since the others could only take turns. */
unsigned abel_team_for(const abel_runtime *runtime, uint64_t work, uint64_t grain);

/* Stops the loop, unless it is to run whole. Returns whether it did. */
bool abel_stop_as_cancelled(const abel_worker *worker);

static inline bool abel_team_stopped(const abel_worker *worker) {
  /* Relaxed: the status and message are read only after the team has left. */
  return atomic_load_explicit(&worker->team->stopped, memory_order_relaxed) ||
         (ABEL_UNLIKELY(atomic_load_explicit(&worker->runtime->cancelled, memory_order_relaxed)) &&
          abel_stop_as_cancelled(worker));
}

#endif
