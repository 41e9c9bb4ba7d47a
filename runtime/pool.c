/* The thread pool: starting it, ending it, and starting it again after a fork. */
#include "runtime/pool.h"

#include "runtime/chunk_pool.h"
#include "runtime/stats.h"
#include "runtime/team.h"
#include "runtime/trace.h"
#include "runtime/util.h"

#include <signal.h>
#include <stdlib.h>

enum { LEAST_DEFAULT_STACK = 8 << 20 };

/* How many forks have led to this process. Only a child changes it, while it has one thread. */
static unsigned forks;
static pthread_mutex_t recovery = PTHREAD_MUTEX_INITIALIZER;

static void count_fork(void) {
  forks++;
  pthread_mutex_init(&recovery, NULL);
}

static void watch_forks(void) { pthread_atfork(NULL, NULL, count_fork); }

/* Under an unlimited stack size, the C library's default is small. */
static int set_stack_size(pthread_attr_t *attributes, size_t wanted) {
  size_t usual = 0;
  pthread_attr_getstacksize(attributes, &usual);
  return pthread_attr_setstacksize(attributes,
                                   wanted ? wanted : max_u64(usual, LEAST_DEFAULT_STACK));
}

/* The threads block every signal that is not their own fault, so the caller's handlers run where
 * the caller expects. */
static int create_threads(abel_runtime *runtime, const pthread_attr_t *attributes) {
  sigset_t blocked;
  sigset_t before;
  sigfillset(&blocked);
  const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPROF};
  for (size_t i = 0; i < COUNT_OF(faults); i++) sigdelset(&blocked, faults[i]);
  pthread_sigmask(SIG_BLOCK, &blocked, &before);
  int error = 0;
  while (!error && runtime->threads_started + 1 < runtime->topology.threads) {
    abel_pool_thread *thread = &runtime->threads[runtime->threads_started + 1];
    thread->runtime = runtime;
    error = pthread_create(&thread->handle, attributes, abel_help_with_loops, thread);
    /* From here, because hwloc crashes if its malloc fails, as a new thread's first may. */
    if (!error) abel_topology_pin(&runtime->topology, ++runtime->threads_started, thread->handle);
  }
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  return error;
}

static abel_status start_threads(abel_runtime *runtime) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes)) return abel_out_of_memory();
  const size_t stack = runtime->options.stack_size;
  const bool refused =
      (stack && stack < ABEL_LEAST_STACK_SIZE) || set_stack_size(&attributes, stack);
  const int error = refused ? 0 : create_threads(runtime, &attributes);
  pthread_attr_destroy(&attributes);
  if (refused)
    return abel_fail(ABEL_ERROR_ARGUMENT, "a stack of %zu bytes is below the least, %d", stack,
                     ABEL_LEAST_STACK_SIZE);
  if (!error) return ABEL_OK;
  abel_fail_errno("cannot start a thread", error);
  return abel_fail(ABEL_ERROR_SYSTEM, "%s (%u of %u are running; ask for fewer%s)", abel_error(),
                   runtime->threads_started + 1, runtime->topology.threads,
                   stack ? ", or for a smaller stack_size" : "");
}

static bool is_inherited(const abel_runtime *runtime) {
  /* Acquire: pairs with the store that ends a recovery. */
  return atomic_load_explicit(&runtime->forks, memory_order_acquire) != forks;
}

/* The fork may have come while other threads were in a loop, with any lock in hand. */
static void forget_threads(abel_runtime *runtime) {
  pthread_mutex_init(&runtime->turn, NULL);
  pthread_mutex_init(&runtime->stats_lock, NULL);
  abel_unlock(&runtime->watch.lock);
  memset(&runtime->posted, 0, sizeof runtime->posted);
  memset(runtime->threads, 0, runtime->topology.threads * sizeof *runtime->threads);
  atomic_store(&runtime->resting, 0);
  runtime->threads_started = 0;
  abel_barrier_clear(&runtime->barrier, runtime->topology.threads);
  abel_spare_slabs_recover(runtime->spare_slabs);
}

abel_status abel_recover_from_fork(abel_runtime *runtime) {
  if (ABEL_UNLIKELY(is_inherited(runtime))) {
    pthread_mutex_lock(&recovery);
    if (is_inherited(runtime)) {
      forget_threads(runtime);
      (void)start_threads(runtime);
      atomic_store_explicit(&runtime->forks, forks, memory_order_release);
    }
    pthread_mutex_unlock(&recovery);
  }
  if (runtime->threads_started + 1 == runtime->topology.threads) return ABEL_OK;
  return abel_fail(ABEL_ERROR_SYSTEM, "only %u of %u threads could be started again after a fork",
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
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, watch_forks);
  atomic_init(&made->forks, forks);
  abel_status status = init(made);
  if (status)
    abel_runtime_destroy(made);
  else
    *runtime = made;
  return status;
}

void abel_runtime_destroy(abel_runtime *runtime) {
  if (!runtime) return;
  if (is_inherited(runtime)) forget_threads(runtime);
  atomic_store(&runtime->ending, true);
  for (unsigned thread = 1; thread <= runtime->threads_started; thread++)
    abel_gate_open(&runtime->threads[thread].gate);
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
