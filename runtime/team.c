/* The caller's and the helpers' side of a loop.
 *
 * Thread 1 watches the posted loop: it spins for a while after its last work, then dozes, and in
 * the end sleeps. The other helpers wait to be called. A loop gets help in one of two ways:
 *  - The watcher sees that it has been open for JOIN_DELAY. That costs the caller nothing, and
 * works while the caller is deep in one long block.
 *  - The caller finds that it has gone without help for as long as a waking would take.
 * Each thread that joins calls the next few, so the wave ends with the loop, and passes over a
 * thread that does not come. */
#include "runtime/team.h"

#include "runtime/meter.h"
#include "runtime/no_unwinding.h"
#include "runtime/trace.h"
#include "runtime/util.h"

#include <abel/stats.h>

#include <sched.h>

#define JOIN_DELAY                                                                                 \
  2e-6                  /* seconds; about what it costs to share a loop with a thread that spins   \
                         */
#define WAKE_COST 50e-6 /* and with one that sleeps */
#define NAP 1e-3

enum { WATCHER = 1, CALL_FAN_OUT = 4, NAPS_BEFORE_SLEEP = 50 };

/* The loops that this thread is inside, innermost first. */
typedef struct frame {
  const abel_worker *worker;
  struct frame *outer;
  bool leaves_early; /* and so may join the loop again */
} frame;

static _Thread_local frame *innermost;

/* Returns whether the thread has left early. */
static bool enter(abel_runtime *runtime, unsigned thread, unsigned team_size,
                  struct abel_team *team, abel_thread_fn *body, void *context) {
  const abel_worker worker = {.runtime = runtime,
                              .thread = thread,
                              .socket = runtime->topology.socket_of[thread],
                              .rank = team_size > 1 ? thread : 0,
                              .team_size = team_size,
                              .team = team};
  frame here = {&worker, innermost};
  innermost = &here;
  if (team->kind == ABEL_MEETING_TEAM) trace_activity(&worker, ABEL_IS_BUSY);
  abel_call_without_unwinding(body, &worker, context);
  if (team->kind == ABEL_MEETING_TEAM) abel_barrier_leave(&worker);
  innermost = here.outer;
  return here.leaves_early;
}

static unsigned next_to_call(abel_posted_loop *loop) {
  if (loop->size <= WATCHER + CALL_FAN_OUT) return loop->size;
  /* Relaxed: it only deals out numbers. */
  return atomic_fetch_add_explicit(&loop->next_to_call, CALL_FAN_OUT, memory_order_relaxed);
}

/* For a member. Threads that rest look at the loop by themselves. */
static void call_threads_from(abel_runtime *runtime, unsigned first, unsigned self) {
  abel_posted_loop *loop = &runtime->posted;
  for (bool any = false; first < loop->size; first = next_to_call(loop)) {
    for (unsigned thread = first; thread < min_u64(first + CALL_FAN_OUT, loop->size); thread++) {
      abel_pool_thread *helper = &runtime->threads[thread];
      if (thread == self ||
          (is_resting(&helper->rest) && !(membership_peek(&loop->membership) & ABEL_REQUIRED)))
        continue;
      abel_gate_open(&helper->gate);
      any = true;
    }
    if (any) return;
  }
}

/* For a member. Returns whether it was the first to do so. */
static bool call_helpers(abel_runtime *runtime, unsigned self) {
  abel_membership *membership = &runtime->posted.membership;
  /* Relaxed: the gates publish the flag to those who are called. */
  if ((membership_peek(membership) & ABEL_CALLED) ||
      (atomic_fetch_or_explicit(&membership->word, ABEL_CALLED, memory_order_relaxed) &
       ABEL_CALLED))
    return false;
  call_threads_from(runtime, WATCHER, self);
  return true;
}

bool abel_call_helpers_when_due(abel_runtime *runtime) {
  if (membership_peek(&runtime->posted.membership) & ABEL_CALLED) return false;
  abel_caller_clock *clock = &runtime->clock;
  clock->latest = abel_seconds();
  const double age = clock->latest - clock->began;
  if (age < JOIN_DELAY) return true;
  if (clock->unshared + age >= WAKE_COST) call_helpers(runtime, 0);
  return false;
}

/* More threads than CPUs keep each other waiting, and counts must not depend on the load. */
static bool heeds_contention(const abel_runtime *runtime) {
  return !runtime->topology.crowded && !runtime->fine_grained && !runtime->meters;
}

static void start_clock(abel_caller_clock *clock) {
  clock->began = abel_seconds();
  if (clock->began - clock->latest > NAP) clock->unshared = 0;
  clock->latest = clock->began;
}

static void run_with_helpers(abel_runtime *runtime, abel_team_plan plan, struct abel_team *team,
                             abel_thread_fn *body, void *context) {
  abel_posted_loop *loop = &runtime->posted;
  abel_caller_clock *clock = &runtime->clock;
  const uint64_t flags = plan.needs_all                           ? ABEL_CALLED | ABEL_REQUIRED
                         : plan.is_large || runtime->fine_grained ? ABEL_CALLED
                                                                  : 0;
  start_clock(clock);
  abel_topology_go_home(&runtime->topology);
  const int cpu = sched_getcpu();
  const unsigned emptied = abel_gate_generation(&loop->emptied);
  loop->body = body;
  loop->context = context;
  loop->team = team;
  loop->size = plan.size;
  loop->caller_cpu = cpu;
  atomic_store_explicit(&loop->next_to_call, WATCHER + CALL_FAN_OUT, memory_order_relaxed);
  if (membership_open(&loop->membership, flags) & ABEL_UNWATCHED)
    abel_gate_open(&runtime->threads[WATCHER].gate);
  if (flags) call_threads_from(runtime, WATCHER, 0);
  if (runtime->fine_grained && runtime->topology.crowded) sched_yield(); /* or none would come */

  enter(runtime, 0, plan.size, team, body, context);

  const uint64_t word = membership_close(&loop->membership);
  if (word & ABEL_MEMBERS) abel_gate_wait(&loop->emptied, emptied, runtime);
  /* A for_each that is stopped leaves at once, with some ranks at the barrier. */
  if (atomic_load_explicit(&team->stopped, memory_order_relaxed))
    abel_barrier_clear(&runtime->barrier, plan.size);
  if (word & ABEL_CALLED) {
    clock->unshared = 0;
    if (heeds_contention(runtime)) abel_watch_contention(runtime, 0, clock->began);
  } else if (clock->latest - clock->began >= JOIN_DELAY) {
    clock->unshared += clock->latest - clock->began;
  }
}

abel_status abel_run_team(abel_runtime *runtime, abel_team_plan plan, abel_thread_fn *body,
                          void *context) {
  if (plan.kind == ABEL_PLAIN_TEAM && abel_runs_whole()) plan.kind = ABEL_WHOLE_TEAM;
  if (plan.kind != ABEL_WHOLE_TEAM && abel_heed_cancel(runtime)) return ABEL_ERROR_CANCELLED;
  struct abel_team team; /* the message stays unwritten unless the loop fails */
  atomic_init(&team.stopped, false);
  atomic_init(&team.failed, false);
  atomic_init(&team.broken, false);
  team.kind = plan.kind;
  team.status = ABEL_OK;

  const frame *within = innermost;
  while (within && within->worker->runtime != runtime) within = within->outer;
  if (within) {
    enter(runtime, within->worker->thread, 1, &team, body, context);
  } else {
    /* Any other loop can do without the threads that could not be started. */
    abel_status status = abel_recover_from_fork(runtime);
    if (status && plan.needs_all) return status;
    pthread_mutex_lock(&runtime->turn);
    if (runtime->trace) abel_trace_begin_loop(runtime, plan.name, plan.size);
    if (plan.size > 1)
      run_with_helpers(runtime, plan, &team, body, context);
    else
      enter(runtime, 0, 1, &team, body, context);
    if (runtime->trace) abel_trace_end_loop(runtime, plan.size);
    if (runtime->meters) abel_meter_end_loop(runtime, plan.size);
    pthread_mutex_unlock(&runtime->turn);
  }
  return team.status ? abel_fail(team.status, "%s", team.message) : ABEL_OK;
}

bool abel_leaves_between_rounds(const abel_worker *worker) {
  abel_runtime *runtime = worker->runtime;
  if (heeds_contention(runtime)) abel_watch_contention(runtime, worker->thread, abel_seconds());
  if (worker->thread > 0)
    return innermost->leaves_early = is_resting(&runtime->threads[worker->thread].rest);
  /* So a thread that rests joins only a round that is long. Relaxed: it publishes nothing. */
  if (abel_resting_count(runtime))
    atomic_fetch_add_explicit(&runtime->posted.membership.word, ABEL_SERIAL, memory_order_relaxed);
  return false;
}

typedef struct helper {
  abel_runtime *runtime;
  unsigned thread;
  uint64_t served;  /* the serial of the last loop that it has finished with */
  uint64_t watched; /* that of the last that it has seen open, and since when */
  double watched_since;
} helper;

static bool is_open_to(const helper *self, uint64_t word) {
  return (word & ABEL_OPEN) && membership_serial(word) != self->served;
}

/* Whether that loop has been open for so many seconds. */
static bool has_lasted(helper *self, uint64_t word, double seconds) {
  const double now = abel_seconds();
  if (membership_serial(word) != self->watched) {
    self->watched = membership_serial(word);
    self->watched_since = now;
  }
  return now - self->watched_since >= seconds;
}

static void help(helper *self, uint64_t word) {
  abel_runtime *runtime = self->runtime;
  abel_posted_loop *loop = &runtime->posted;
  if (!membership_join(&loop->membership, word)) return;
  bool left_early = false;
  if (self->thread < loop->size) {
    abel_topology_avoid_cpu(&runtime->topology, self->thread, loop->caller_cpu);
    if (!call_helpers(runtime, self->thread))
      call_threads_from(runtime, next_to_call(loop), self->thread);
    left_early = enter(runtime, self->thread, loop->size, loop->team, loop->body, loop->context);
  }
  const bool watches = heeds_contention(runtime); /* the caller may change that after the loop */
  word = membership_leave(&loop->membership);
  if (membership_was_last(word)) abel_gate_open(&loop->emptied);
  if (!left_early) self->served = membership_serial(word);
  self->watched = 0;
  if (watches) abel_watch_contention(runtime, self->thread, abel_seconds());
}

/* Returns whether there was a loop to join. After a nap, the watcher stays until it knows. */
static bool watch(helper *self) {
  const abel_membership *membership = &self->runtime->posted.membership;
  uint64_t word = membership_peek(membership);
  for (const uint64_t serial = membership_serial(word);
       is_open_to(self, word) && membership_serial(word) == serial;
       word = membership_peek(membership)) {
    if ((word & ABEL_CALLED) || has_lasted(self, word, JOIN_DELAY)) {
      help(self, word);
      return true;
    }
    abel_relax_cpu();
  }
  return false;
}

/* Returns when it has helped or been called, or is to rest or end. */
static void wait_as_watcher(helper *self, abel_pool_thread *own) {
  abel_runtime *runtime = self->runtime;
  abel_membership *membership = &runtime->posted.membership;
  for (abel_backoff backoff = {0}; abel_spin(&backoff, runtime);)
    if (atomic_load(&runtime->ending) || is_resting(&own->rest) || watch(self)) return;
  const unsigned seen = abel_gate_generation(&own->gate);
  uint64_t last = membership_peek(membership);
  for (unsigned quiet_naps = 0;;) {
    if (atomic_load(&runtime->ending) || is_resting(&own->rest) || watch(self)) return;
    /* Relaxed: whoever opens the next loop finds the flag in the word, or this fails. */
    const bool sleeps =
        quiet_naps >= NAPS_BEFORE_SLEEP && !is_open_to(self, last) &&
        atomic_compare_exchange_strong_explicit(&membership->word, &last, last | ABEL_UNWATCHED,
                                                memory_order_relaxed, memory_order_relaxed);
    if (abel_gate_sleep(&own->gate, seen, sleeps ? 0 : NAP)) return;
    const uint64_t word = membership_peek(membership);
    quiet_naps = word == last ? quiet_naps + 1 : 0;
    last = word;
  }
}

static void wait_for_call(helper *self, abel_pool_thread *own) {
  const unsigned seen = abel_gate_generation(&own->gate);
  const uint64_t word = membership_peek(&self->runtime->posted.membership);
  if (is_open_to(self, word) && (word & ABEL_CALLED))
    help(self, word);
  else if (!atomic_load(&self->runtime->ending) && !is_resting(&own->rest))
    abel_gate_wait(&own->gate, seen, self->runtime);
}

/* A thread that rests would soon lose its CPU with work in hand, and stall the team. So it joins
 * only a loop that has already lasted longer than such a stall. */
static void rest(helper *self, abel_pool_thread *own) {
  const unsigned seen = abel_gate_generation(&own->gate);
  const uint64_t word = membership_peek(&self->runtime->posted.membership);
  if (is_open_to(self, word) &&
      ((word & ABEL_REQUIRED) || has_lasted(self, word, ABEL_LONGEST_STALL)))
    help(self, word);
  else if (!atomic_load(&self->runtime->ending))
    abel_gate_sleep(&own->gate, seen, ABEL_LONGEST_STALL / 2);
}

void *abel_help_with_loops(void *pool_thread) {
  abel_pool_thread *own = pool_thread;
  helper self = {own->runtime, (unsigned)(own - own->runtime->threads)};
  while (!atomic_load(&self.runtime->ending))
    if (abel_goes_on_resting(self.runtime, &own->rest))
      rest(&self, own);
    else if (self.thread == WATCHER)
      wait_as_watcher(&self, own);
    else
      wait_for_call(&self, own);
  return NULL;
}

const abel_worker *abel_current_worker(void) { return innermost ? innermost->worker : NULL; }
void abel_set_current_worker(const abel_worker *worker) { innermost->worker = worker; }

void *abel_step_out_of_loops(void) {
  frame *loops = innermost;
  innermost = NULL;
  return loops;
}

void abel_step_back_into_loops(void *loops) { innermost = loops; }

unsigned abel_next_team_size(const abel_runtime *runtime) {
  return innermost ? 1 : runtime->topology.threads;
}

unsigned abel_team_for(const abel_runtime *runtime, uint64_t work, uint64_t grain) {
  enum { FINER = 256 };
  const unsigned threads = abel_next_team_size(runtime);
  if (threads == 1) return 1;
  if (runtime->fine_grained) return (unsigned)clamp_u64(work / divide_up(grain, FINER), 1, threads);
  /* Counts must not depend on a rest that began before the meter did. */
  const unsigned resting = runtime->meters ? 0 : abel_resting_count(runtime);
  const uint64_t running = min_u64(threads - resting, runtime->topology.cpus);
  return (unsigned)clamp_u64(work / grain, 1, running);
}

abel_status abel_on_each(abel_runtime *runtime, abel_thread_fn *body, void *context) {
  if (!body) return abel_fail(ABEL_ERROR_ARGUMENT, "on_each needs a function to run");
  const abel_team_plan plan = {"on_each", abel_next_team_size(runtime), ABEL_MEETING_TEAM,
                               .needs_all = true};
  return abel_run_team(runtime, plan, body, context);
}

void abel_stop(const abel_worker *worker, abel_status status) {
  struct abel_team *team = worker->team;
  /* Relaxed: the exchange only picks the writer, and leaving the team publishes what it wrote. */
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
