/* The thread pool: starting and ending it, and running one function on all of it. */
#include "runtime/pool.h"

#include "runtime/chunk_pool.h"
#include "runtime/meter.h"
#include "runtime/no_unwinding.h"
#include "runtime/stats.h"
#include "runtime/trace.h"
#include "runtime/util.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { WAKE_FAN_OUT = 4 };

/* What a team is to do. */
typedef struct team_job {
  abel_thread_fn *body; /* NULL tells the threads to exit */
  void *context;
  struct abel_team *team;
  unsigned size;
} team_job;

/* Each thread waits on a line of its own, so that a small team does not disturb the others. */
struct ABEL_CACHE_ALIGNED abel_pool_thread {
  abel_gate gate;
  team_job job;
  abel_runtime *runtime;
  pthread_t handle;
};

/* The loops that this thread is inside, innermost first. */
typedef struct frame {
  abel_worker worker;
  const struct frame *outer;
} frame;

static _Thread_local const frame *innermost;

static void enter(abel_runtime *runtime, unsigned thread, unsigned team_size,
                  struct abel_team *team, abel_thread_fn *body, void *context) {
  frame here = {.worker = {.runtime = runtime,
                           .thread = thread,
                           .socket = runtime->topology.socket_of[thread],
                           .rank = team_size > 1 ? thread : 0,
                           .team_size = team_size,
                           .team = team},
                .outer = innermost};
  innermost = &here;
  trace_activity(&here.worker, ABEL_IS_BUSY);
  abel_call_without_unwinding(body, &here.worker, context);
  trace_activity(&here.worker, ABEL_IS_IDLE);
  innermost = here.outer;
}

/* The team wakes as a tree, so that no thread has a step for every other. */
static void wake_children(abel_runtime *runtime, unsigned thread, team_job job) {
  unsigned first = WAKE_FAN_OUT * thread + 1;
  for (unsigned child = first; child < first + WAKE_FAN_OUT && child < job.size; child++) {
    runtime->threads[child].job = job;
    abel_gate_open(&runtime->threads[child].gate);
  }
}

static void *serve(void *argument) {
  struct abel_pool_thread *self = argument;
  abel_runtime *runtime = self->runtime;
  unsigned thread = (unsigned)(self - runtime->threads);
  for (unsigned seen = 0;; seen++) {
    abel_gate_wait(&self->gate, seen, runtime);
    const team_job job = self->job;
    wake_children(runtime, thread, job);
    if (!job.body) return NULL;
    enter(runtime, thread, job.size, job.team, job.body, job.context);
    /* Release: as an arrival would, it publishes all that this thread did in the loop. */
    if (atomic_load_explicit(&job.team->broken, memory_order_relaxed))
      atomic_fetch_add_explicit(&job.team->stragglers_out, 1, memory_order_release);
    else
      abel_barrier_arrive(&runtime->barrier, thread, job.size,
                          (abel_tally){.flags = ABEL_HAS_LEFT});
  }
}

static void run_together(abel_runtime *runtime, team_job job) {
  abel_topology_go_home(&runtime->topology);
  wake_children(runtime, 0, job);
  enter(runtime, 0, job.size, job.team, job.body, job.context);
  /* If the last barrier mixed threads that left with threads that go on, those are still to come.
   */
  bool straggles = atomic_load_explicit(&job.team->broken, memory_order_relaxed);
  if (!straggles)
    abel_barrier_combine(&(abel_worker){.runtime = runtime, .team_size = job.size},
                         (abel_tally){.flags = ABEL_HAS_LEFT});
  uint64_t awaited = runtime->barrier.release.tally.sum - straggles;
  for (abel_backoff backoff = {0};
       atomic_load_explicit(&job.team->stragglers_out, memory_order_acquire) < awaited;)
    abel_back_off(&backoff, runtime);
}

abel_status abel_run_team_of_kind(abel_runtime *runtime, const char *name, unsigned team_size,
                                  abel_thread_fn *body, void *context, abel_team_kind kind) {
  if (kind == ABEL_PLAIN_TEAM && abel_runs_whole()) kind = ABEL_WHOLE_TEAM;
  if (kind != ABEL_WHOLE_TEAM && abel_heed_cancel(runtime)) return ABEL_ERROR_CANCELLED;
  struct abel_team team; /* the message stays unwritten unless the loop fails */
  atomic_init(&team.stopped, false);
  atomic_init(&team.failed, false);
  atomic_init(&team.broken, false);
  atomic_init(&team.stragglers_out, 0);
  team.kind = kind;
  team.status = ABEL_OK;

  const frame *within = innermost;
  while (within && within->worker.runtime != runtime) within = within->outer;
  if (within) {
    enter(runtime, within->worker.thread, 1, &team, body, context);
  } else {
    pthread_mutex_lock(&runtime->turn);
    if (runtime->trace) abel_trace_begin_loop(runtime, name, team_size);
    if (team_size > 1)
      run_together(runtime, (team_job){body, context, &team, team_size});
    else
      enter(runtime, 0, 1, &team, body, context);
    if (runtime->trace) abel_trace_end_loop(runtime, team_size);
    if (runtime->meters) abel_meter_end_loop(runtime, team_size);
    pthread_mutex_unlock(&runtime->turn);
  }
  return team.status ? abel_fail(team.status, "%s", team.message) : ABEL_OK;
}

abel_status abel_run_team(abel_runtime *runtime, const char *name, unsigned team_size,
                          abel_thread_fn *body, void *context) {
  return abel_run_team_of_kind(runtime, name, team_size, body, context, ABEL_PLAIN_TEAM);
}

const abel_worker *abel_current_worker(void) { return innermost ? &innermost->worker : NULL; }

const void *abel_step_out_of_loops(void) {
  const frame *loops = innermost;
  innermost = NULL;
  return loops;
}

void abel_step_back_into_loops(const void *loops) { innermost = loops; }

unsigned abel_next_team_size(const abel_runtime *runtime) {
  return innermost ? 1 : runtime->topology.threads;
}

unsigned abel_team_for(const abel_runtime *runtime, uint64_t shares) {
  if (runtime->whole_teams) return abel_next_team_size(runtime);
  uint64_t useful = min_u64(abel_next_team_size(runtime), runtime->topology.cpus);
  return (unsigned)clamp_u64(shares, 1, useful);
}

abel_status abel_on_each(abel_runtime *runtime, abel_thread_fn *body, void *context) {
  if (!body) return abel_fail(ABEL_ERROR_ARGUMENT, "on_each needs a function to run");
  return abel_run_team_of_kind(runtime, "on_each", abel_next_team_size(runtime), body, context,
                               ABEL_MEETING_TEAM);
}

void abel_stop(const abel_worker *worker, abel_status status) {
  struct abel_team *team = worker->team;
  /* Relaxed: the exchange only picks the writer, and joining the team publishes what it wrote. */
  if (status && !atomic_exchange_explicit(&team->failed, true, memory_order_relaxed)) {
    team->status = status;
    memcpy(team->message, abel_error(), sizeof team->message);
  }
  atomic_store_explicit(&team->stopped, true, memory_order_relaxed);
}

bool abel_stop_as_cancelled(const abel_worker *worker) {
  if (worker->team->kind == ABEL_WHOLE_TEAM) return false;
  abel_stop(worker, abel_fail_cancelled());
  return true;
}

bool abel_stopped(const abel_worker *worker) { return abel_team_stopped(worker); }

/* The threads block every signal that is not their own fault, so the caller's handlers run where
 * the caller expects. */
static abel_status start_threads(abel_runtime *runtime) {
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPROF};
  for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) sigdelset(&blocked, faults[i]);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  int error = 0;
  while (!error && runtime->threads_started + 1 < runtime->topology.threads) {
    struct abel_pool_thread *thread = &runtime->threads[runtime->threads_started + 1];
    thread->runtime = runtime;
    error = pthread_create(&thread->handle, NULL, serve, thread);
    /* From here, because hwloc crashes if its malloc fails, as a new thread's first may. */
    if (!error) abel_topology_pin(&runtime->topology, ++runtime->threads_started, thread->handle);
  }
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  if (!error) return ABEL_OK;
  abel_fail_errno("cannot start a thread", error);
  return abel_fail(ABEL_ERROR_SYSTEM, "%s (%u of %u are running; ask for fewer)", abel_error(),
                   runtime->threads_started + 1, runtime->topology.threads);
}

static abel_status init(abel_runtime *runtime) {
  abel_status status = abel_topology_init(&runtime->topology, &runtime->options);
  if (!status) status = abel_barrier_init(&runtime->barrier, runtime->topology.threads);
  if (status) return status;
  runtime->threads =
      abel_alloc(runtime, runtime->topology.threads, sizeof *runtime->threads, ABEL_LOCAL);
  runtime->block_ranges = abel_per_thread(runtime, sizeof(atomic_uint_least64_t));
  runtime->spare_slabs = abel_spare_slabs_create(runtime);
  if (!runtime->threads || !runtime->block_ranges || !runtime->spare_slabs)
    return abel_out_of_memory();
  return start_threads(runtime);
}

abel_status abel_runtime_create(abel_runtime **runtime, const abel_runtime_options *options) {
  *runtime = NULL;
  if (options && options->threads > ABEL_MAX_THREADS)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%u threads are more than the limit of %d",
                     options->threads, ABEL_MAX_THREADS);
  abel_runtime *made = aligned_alloc(ABEL_CACHE_LINE, sizeof *made);
  if (!made) return abel_out_of_memory();
  *made =
      (abel_runtime){.turn = PTHREAD_MUTEX_INITIALIZER, .stats_lock = PTHREAD_MUTEX_INITIALIZER};
  if (options) made->options = *options;
  abel_status status = init(made);
  if (status)
    abel_runtime_destroy(made);
  else
    *runtime = made;
  return status;
}

void abel_runtime_destroy(abel_runtime *runtime) {
  if (!runtime) return;
  wake_children(runtime, 0, (team_job){.size = runtime->threads_started + 1});
  for (unsigned thread = 1; thread <= runtime->threads_started; thread++)
    pthread_join(runtime->threads[thread].handle, NULL);
  abel_stats_free(runtime->stats);
  abel_trace_free(runtime->trace);
  abel_free(runtime->meters);
  abel_spare_slabs_destroy(runtime->spare_slabs);
  abel_free(runtime->block_ranges);
  abel_free(runtime->threads);
  abel_barrier_free(&runtime->barrier);
  abel_topology_free(&runtime->topology);
  pthread_mutex_destroy(&runtime->turn);
  pthread_mutex_destroy(&runtime->stats_lock);
  free(runtime);
}

unsigned abel_thread_count(const abel_runtime *runtime) { return runtime->topology.threads; }
unsigned abel_socket_count(const abel_runtime *runtime) { return runtime->topology.socket_count; }

unsigned abel_nearest_socket(const abel_worker *worker, unsigned step) {
  const abel_topology *topology = &worker->runtime->topology;
  return topology->nearest_sockets[(size_t)worker->socket * topology->socket_count + step];
}

unsigned abel_nearest_rank(const abel_worker *worker, unsigned step) {
  const abel_topology *topology = &worker->runtime->topology;
  /* A part of the pool is its first threads, whose numbers are near if they are. */
  if (worker->team_size < topology->threads) return (worker->rank + step) % worker->team_size;
  const abel_socket *home = &topology->sockets[worker->socket];
  if (step < home->threads)
    return home->first_thread + (worker->thread - home->first_thread + step) % home->threads;
  return topology->nearest_threads[(size_t)worker->socket * topology->threads + step];
}
