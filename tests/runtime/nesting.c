/* Loops started inside loops. */
#include "tests/runtime/fixture.h"

typedef struct nest {
  abel_runtime *inner_runtime;
  abel_worker inner[MOST_THREADS]; /* all by outer rank */
  uint32_t statuses[MOST_THREADS];
  uint32_t outer_stopped[MOST_THREADS];
} nest;

static void record_and_fail(const abel_worker *worker, void *context) {
  abel_barrier(worker);
  *(abel_worker *)context = *worker;
  abel_stop(worker, abel_fail(ABEL_ERROR_INPUT, "inner"));
}

static void start_inner(const abel_worker *worker, void *context) {
  nest *seen = context;
  seen->statuses[worker->rank] =
      abel_on_each(seen->inner_runtime, record_and_fail, &seen->inner[worker->rank]);
  seen->outer_stopped[worker->rank] = abel_stopped(worker);
}

static void assert_inline(abel_runtime *outer, abel_runtime *inner) {
  nest seen = {.inner_runtime = inner};
  unsigned threads = abel_thread_count(outer);
  ASSERT_OK(abel_on_each(outer, start_inner, &seen));
  assert_all_equal(seen.statuses, threads, ABEL_ERROR_INPUT);
  assert_all_equal(seen.outer_stopped, threads, false);
  for (unsigned thread = 0; thread < threads; thread++) {
    cr_assert_eq(seen.inner[thread].runtime, inner);
    cr_assert_eq(seen.inner[thread].team_size, 1);
    cr_assert_eq(seen.inner[thread].rank, 0);
    cr_assert_eq(seen.inner[thread].thread, inner == outer ? thread : 0);
  }
}

TEAM_TEST(nesting, an_inner_loop_is_a_team_of_one_that_fails_alone) {
  assert_inline(runtime, runtime);
}

TEAM_TEST(nesting, a_loop_of_another_runtime_runs_inline_as_its_first_thread) {
  abel_runtime *other = runtime_of(3);
  assert_inline(runtime, other);
  abel_runtime_destroy(other);
}
