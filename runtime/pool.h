/* The inside of a runtime, and how a loop is put on its threads. */
#ifndef ABEL_RUNTIME_POOL_H
#define ABEL_RUNTIME_POOL_H

#include "runtime/barrier.h"
#include "runtime/progress.h"
#include "runtime/status.h"
#include "runtime/topology.h"

#include <abel/memory.h>

#include <pthread.h>

typedef enum abel_team_kind {
  ABEL_PLAIN_TEAM,
  ABEL_MEETING_TEAM, /* it may use abel_barrier */
  ABEL_WHOLE_TEAM    /* it runs on when the runtime is cancelled */
} abel_team_kind;

/* What the threads of one loop share. */
struct abel_team {
  atomic_bool stopped;
  atomic_bool failed;
  abel_team_kind kind;
  /* Set when a thread has left while others were at a barrier. Those then count themselves out. */
  atomic_bool broken;
  atomic_uint stragglers_out;
  abel_status status; /* with `message`, written by whoever sets `failed` */
  char message[ABEL_MESSAGE_SIZE];
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order keeps writers apart. */
struct abel_runtime {
  pthread_mutex_t turn; /* held while a loop runs */
  pthread_mutex_t stats_lock;
  struct abel_stat *stats;
  abel_watch watch;
  abel_barrier_tree barrier; /* its alignment keeps those off the lines of what is only read: */
  abel_runtime_options options;
  atomic_bool cancelled;
  abel_topology topology;
  struct abel_pool_thread *threads;
  unsigned threads_started;
  struct abel_trace *trace; /* NULL unless one is being taken */
  abel_slots *meters;       /* likewise; see runtime/meter.h */
  bool whole_teams;         /* for tests, whose work is too small to earn many threads */
  abel_slots *block_ranges; /* by thread, for do_all */
  abel_slots *spare_slabs;  /* by socket, for the chunk pool */
};

/* abel_on_each on the first threads, at most abel_next_team_size, but without abel_barrier. The
 * name is for the trace. */
abel_status abel_run_team(abel_runtime *runtime, const char *name, unsigned team_size,
                          abel_thread_fn *body, void *context);

abel_status abel_run_team_of_kind(abel_runtime *runtime, const char *name, unsigned team_size,
                                  abel_thread_fn *body, void *context, abel_team_kind kind);

/* This thread's worker in the innermost loop that it is inside, or NULL. */
const abel_worker *abel_current_worker(void);
static inline bool abel_is_inside_loop(void) { return abel_current_worker() != NULL; }

/* Between these, a loop that this thread starts has a whole team, so its runtime must be one that
 * no loop around it holds. The first gives NULL outside any loop. */
const void *abel_step_out_of_loops(void);
void abel_step_back_into_loops(const void *loops);

/* How many threads a loop started now by this thread would get. */
unsigned abel_next_team_size(const abel_runtime *runtime);

/* How many of those to use for work that is worth that many threads. Never more than the machine
 * has CPUs, since the others could only take turns. */
unsigned abel_team_for(const abel_runtime *runtime, uint64_t shares);

abel_slots *abel_slots_create(abel_runtime *runtime, unsigned count, size_t size);

/* Stops the loop, unless it is to run whole. Returns whether it did. */
bool abel_stop_as_cancelled(const abel_worker *worker);

static inline bool abel_team_stopped(const abel_worker *worker) {
  /* Relaxed: the status and message are read only after the team has joined. */
  return atomic_load_explicit(&worker->team->stopped, memory_order_relaxed) ||
         (ABEL_UNLIKELY(atomic_load_explicit(&worker->runtime->cancelled, memory_order_relaxed)) &&
          abel_stop_as_cancelled(worker));
}

#endif
