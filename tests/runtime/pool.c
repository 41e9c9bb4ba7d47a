#include "tests/runtime/fixture.h"

#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

typedef struct roll_call {
  abel_worker workers[MOST_THREADS];
  pthread_t handles[MOST_THREADS];
  sigset_t blocked[MOST_THREADS];
  uint32_t calls[MOST_THREADS];
} roll_call;

static void answer(const abel_worker *worker, void *context) {
  roll_call *roll = context;
  roll->workers[worker->thread] = *worker;
  roll->handles[worker->thread] = pthread_self();
  pthread_sigmask(SIG_BLOCK, NULL, &roll->blocked[worker->thread]);
  abel_atomic_add_u32(&roll->calls[worker->thread], 1);
}

TEAM_TEST(pool, on_each_runs_once_a_thread_with_the_caller_first) {
  unsigned threads = abel_thread_count(runtime);
  roll_call roll = {0};
  ASSERT_OK(abel_on_each(runtime, answer, &roll));
  assert_all_equal(roll.calls, threads, 1);
  for (unsigned thread = 0; thread < threads; thread++) {
    cr_assert_eq(roll.workers[thread].runtime, runtime);
    cr_assert_eq(roll.workers[thread].rank, thread);
    cr_assert_eq(roll.workers[thread].team_size, threads);
    cr_assert_lt(roll.workers[thread].socket, abel_socket_count(runtime));
    cr_assert_eq(pthread_equal(roll.handles[thread], pthread_self()) != 0, thread == 0);
  }
}

TEAM_TEST(pool, workers_wake_after_a_long_pause) {
  roll_call roll = {0};
  for (int i = 0; i < 2; i++) {
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    ASSERT_OK(abel_on_each(runtime, answer, &roll));
  }
  assert_all_equal(roll.calls, abel_thread_count(runtime), 2);
}

TEAM_TEST(pool, workers_take_only_the_signals_that_they_cause) {
  roll_call roll = {0};
  ASSERT_OK(abel_on_each(runtime, answer, &roll));
  const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS};
  for (unsigned thread = 0; thread < abel_thread_count(runtime); thread++) {
    cr_assert_eq(sigismember(&roll.blocked[thread], SIGINT), thread > 0);
    for (size_t i = 0; i < COUNT_OF(faults); i++)
      cr_assert_not(sigismember(&roll.blocked[thread], faults[i]), "signal %d", faults[i]);
  }
}

SERIAL_TEST(pool, wrong_calls_are_refused) {
  ASSERT_FAILS(abel_on_each(runtime, NULL, NULL), ABEL_ERROR_ARGUMENT, "function");
  abel_runtime *refused = runtime;
  const abel_runtime_options too_many = {.threads = ABEL_MAX_THREADS + 1};
  ASSERT_FAILS(abel_runtime_create(&refused, &too_many), ABEL_ERROR_ARGUMENT, "4097 threads");
  cr_assert_null(refused);
  abel_runtime_destroy(refused);
}

static void count_around_barrier(const abel_worker *worker, void *context) {
  uint32_t *counts = context; /* what each rank saw, and then the count itself */
  abel_atomic_add_u32(&counts[MOST_THREADS], 1);
  abel_barrier(worker);
  counts[worker->rank] = counts[MOST_THREADS];
}

TEAM_TEST(pool, nobody_leaves_a_barrier_before_all_arrive) {
  uint32_t counts[MOST_THREADS + 1] = {0};
  ASSERT_OK(abel_on_each(runtime, count_around_barrier, counts));
  assert_all_equal(counts, abel_thread_count(runtime), abel_thread_count(runtime));
}

static void fail_twice(const abel_worker *worker, void *context) {
  uint32_t *saw_stop = context;
  if (worker->rank == worker->team_size - 1)
    abel_stop(worker, abel_fail(ABEL_ERROR_INPUT, "the first"));
  abel_barrier(worker);
  saw_stop[worker->rank] = abel_stopped(worker);
  abel_stop(worker, abel_fail(ABEL_ERROR_CHECK, "a later one"));
}

static void note_stop(const abel_worker *worker, void *context) {
  ((uint32_t *)context)[worker->rank] = abel_stopped(worker);
}

TEAM_TEST(pool, the_first_failure_reaches_the_caller_and_not_the_next_loop) {
  uint32_t saw_stop[MOST_THREADS] = {0};
  ASSERT_FAILS(abel_on_each(runtime, fail_twice, saw_stop), ABEL_ERROR_INPUT, "the first");
  assert_all_equal(saw_stop, abel_thread_count(runtime), true);
  ASSERT_OK(abel_on_each(runtime, note_stop, saw_stop));
  assert_all_equal(saw_stop, abel_thread_count(runtime), false);
}

Test(pool, parts_are_even_and_do_not_overflow) {
  const uint64_t counts[] = {0, 1, 7, 1000, UINT64_MAX};
  for (size_t i = 0; i < COUNT_OF(counts); i++)
    for (uint64_t part = 0; part <= 13; part++)
      cr_assert_eq(abel_part_begin(counts[i], 13, part), (__uint128_t)counts[i] * part / 13);
}

static void note_team(const abel_worker *worker, uint64_t index, void *sizes) {
  ((unsigned *)sizes)[index] = worker->thread < worker->team_size ? worker->team_size : 0;
}

static void note_team_of_item(abel_loop *loop, const void *item, void *sizes) {
  note_team(loop->worker, *(const unsigned *)item, sizes);
}

Test(pool, teams_of_every_size_follow_one_another) {
  enum { THREADS = 23 };
  abel_runtime *runtime = runtime_of(THREADS);
  unsigned items[THREADS];
  for (unsigned i = 0; i < THREADS; i++) items[i] = i;
  for (unsigned turn = 0; turn < 2 * THREADS; turn++) {
    unsigned size = turn * 7 % THREADS + 1;
    uint32_t sizes[2][THREADS];
    ASSERT_OK(abel_do_all(runtime, size, note_team, sizes[0], NULL));
    assert_all_equal(sizes[0], size, size > 1 ? THREADS : 1);
    ASSERT_OK(abel_for_each(runtime, abel_obim(&(abel_obim_options){.barrier = true}),
                            (abel_work){sizeof *items, items, THREADS, .threads = size},
                            note_team_of_item, sizes[1]));
    assert_all_equal(sizes[1], THREADS, size);
  }
  abel_runtime_destroy(runtime);
}

static void count_index(const abel_worker *worker, uint64_t index, void *count) {
  (void)worker, (void)index;
  abel_atomic_add_u64(count, 1);
}

static bool runs_every_kind_of_loop(abel_runtime *runtime) {
  roll_call roll = {0};
  uint64_t count = 0;
  return !abel_do_all(runtime, 1000, count_index, &count, NULL) && count == 1000 &&
         !abel_on_each(runtime, answer, &roll) && roll.calls[abel_thread_count(runtime) - 1] == 1;
}

TEAM_TEST(pool, the_child_of_a_fork_can_use_or_destroy_the_runtime) {
  for (int uses_it = 0; uses_it < 2; uses_it++) {
    cr_assert(runs_every_kind_of_loop(runtime));
    const pid_t child = fork();
    if (child == 0) {
      const bool works = !uses_it || runs_every_kind_of_loop(runtime);
      abel_runtime_destroy(runtime);
      _exit(!works);
    }
    int status;
    cr_assert(waitpid(child, &status, 0) == child && status == 0);
  }
}

static void note_stack(const abel_worker *worker, void *size) {
  pthread_attr_t attributes;
  if (worker->rank != 1 || pthread_getattr_np(pthread_self(), &attributes)) return;
  pthread_attr_getstacksize(&attributes, size);
  pthread_attr_destroy(&attributes);
}

static size_t helpers_stack(size_t asked) {
  abel_runtime *runtime;
  size_t size = 0;
  ASSERT_OK(abel_runtime_create(&runtime, &(abel_runtime_options){2, .stack_size = asked}));
  ASSERT_OK(abel_on_each(runtime, note_stack, &size));
  abel_runtime_destroy(runtime);
  return size;
}

Test(pool, helpers_get_a_large_stack_or_the_one_asked_for) {
  pthread_attr_t small; /* as under `ulimit -s unlimited` */
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, 2 << 20);
  cr_assert_eq(pthread_setattr_default_np(&small), 0);
  pthread_attr_destroy(&small);
  cr_assert_geq(helpers_stack(0), 8 << 20);
  cr_assert_geq(helpers_stack(40 << 20), 40 << 20);
  abel_runtime *runtime;
  ASSERT_FAILS(abel_runtime_create(&runtime, &(abel_runtime_options){.stack_size = 64}),
               ABEL_ERROR_ARGUMENT, "64 bytes");
}
