#include "tests/runtime/fixture.h"
#include "tests/support/await.h"

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

typedef struct record {
  abel_runtime *runtime;
  uint64_t cancel_at;
  unsigned reports;
  bool in_order;
  abel_progress first;
  abel_progress last;
} record;

static void keep_report(const abel_progress *progress, void *context) {
  record *seen = context;
  if (seen->reports++ == 0) seen->first = *progress;
  seen->in_order = seen->reports == 1 || (seen->in_order && progress->done > seen->last.done);
  seen->last = *progress;
  if (seen->cancel_at == seen->reports) abel_cancel(seen->runtime);
}

static void count_index(const abel_worker *worker, uint64_t index, void *count) {
  (void)worker, (void)index;
  abel_atomic_add_u64(count, 1);
}

TEAM_TEST(progress, a_task_is_reported_from_its_start_to_its_end) {
  record seen = {runtime};
  abel_watch_progress(runtime, keep_report, &seen);
  uint64_t count = 0;
  ASSERT_OK(abel_do_all(runtime, 50000, count_index, &count, NULL));
  cr_assert_eq(seen.reports, 0);
  ASSERT_OK(abel_do_all(runtime, 50000, count_index, &count, &(abel_do_all_options){.task = "t"}));
  cr_assert(seen.in_order && strcmp(seen.last.task, "t") == 0);
  cr_assert(seen.first.done == 0 && seen.first.total == 50000 && seen.first.seconds_left < 0);
  cr_assert(seen.last.done == 50000 && seen.last.seconds_left == 0);
}

SERIAL_TEST(progress, the_time_left_follows_from_the_pace_so_far) {
  record seen = {runtime};
  abel_watch_progress(runtime, keep_report, &seen);
  double start = abel_seconds();
  ASSERT_OK(abel_report_progress(runtime, "t", 10, 100));
  usleep(110000);
  ASSERT_OK(abel_report_progress(runtime, "t", 40, 100));
  cr_assert(seen.last.seconds_left >= 2 * 0.11 &&
            seen.last.seconds_left <= 2 * (abel_seconds() - start));
}

TEAM_TEST(progress, a_watcher_may_cancel_and_resuming_lets_calls_run_again) {
  record seen = {runtime, .cancel_at = 1};
  abel_watch_progress(runtime, keep_report, &seen);
  uint64_t count = 0;
  const abel_do_all_options watched = {.task = "t"};
  ASSERT_FAILS(abel_do_all(runtime, 9, count_index, &count, &watched), ABEL_ERROR_CANCELLED,
               "cancelled");
  ASSERT_FAILS(abel_do_all(runtime, 9, count_index, &count, NULL), ABEL_ERROR_CANCELLED,
               "cancelled");
  char bytes[3] = {0};
  abel_fill(runtime, bytes, 7, sizeof bytes); /* it has no status, so it has to finish */
  cr_assert(count == 0 && bytes[2] == 7);
  abel_resume(runtime);
  ASSERT_OK(abel_do_all(runtime, 9, count_index, &count, &watched));
  cr_assert_eq(count, 9);
}

static abel_runtime *interrupted;

static void cancel_on_signal(int number) {
  (void)number;
  abel_cancel(interrupted); // NOLINT(bugprone-signal-handler,cert-sig30-c): it is made for this
}

static void *cancel_once_begun(void *steps) {
  await_count(steps, 1);
  abel_cancel(interrupted);
  return NULL;
}

static void go_on_for_ever(abel_loop *loop, const void *item, void *steps) {
  if (abel_atomic_add_u64(steps, 1) == 1000) kill(getpid(), SIGALRM);
  abel_push(loop, item, sizeof(uint32_t));
}

static void wait_for_stop(const abel_worker *worker, void *steps) {
  abel_atomic_add_u64(steps, 1);
  while (!abel_stopped(worker)) usleep(100);
}

TEAM_TEST(progress, endless_loops_end_at_a_signal_or_for_another_thread) {
  const abel_work work = {sizeof(uint32_t), .range = true, .count = 100};
  interrupted = runtime;
  cr_assert(signal(SIGALRM, cancel_on_signal) != SIG_ERR);
  uint64_t steps = 0;
  ASSERT_FAILS(abel_for_each(runtime, abel_bulk_synchronous(NULL), work, go_on_for_ever, &steps),
               ABEL_ERROR_CANCELLED, "cancelled");
  for (int form = 0; form < 2; form++) {
    abel_resume(runtime);
    steps = 0;
    pthread_t other;
    cr_assert(pthread_create(&other, NULL, cancel_once_begun, &steps) == 0);
    cr_assert_eq(form ? abel_on_each(runtime, wait_for_stop, &steps)
                      : abel_do_all(runtime, UINT64_C(1) << 50, count_index, &steps, NULL),
                 ABEL_ERROR_CANCELLED);
    pthread_join(other, NULL);
  }
}
