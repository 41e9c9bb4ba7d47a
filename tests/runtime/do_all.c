#include "tests/runtime/fixture.h"
#include "tests/support/await.h"

static void visit(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  abel_atomic_add_u32((uint32_t *)context + index, 1);
}

ABEL_DEFINE_DO_ALL(visit_all, visit)

TEAM_TEST(do_all, every_index_runs_once_in_both_forms) {
  const uint64_t counts[] = {0, 1, 2, 7, 8, 9, 1000, 20011};
  const uint64_t block_sizes[] = {0, 1, 3, 1000, UINT64_MAX};
  for (size_t i = 0; i < COUNT_OF(counts); i++)
    for (size_t j = 0; j < COUNT_OF(block_sizes); j++) {
      uint32_t *visits = zeroed(runtime, counts[i] + 1, sizeof *visits);
      abel_do_all_options options = {.block_size = block_sizes[j]};
      ASSERT_OK(abel_do_all(runtime, counts[i], visit, visits, &options));
      ASSERT_OK(visit_all(runtime, counts[i], visits, &options));
      assert_all_equal(visits, counts[i], 2);
      cr_assert_eq(visits[counts[i]], 0);
      abel_free(visits);
    }
}

static void note_end(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  ((uint64_t *)context)[begin >> 60] += end;
}

TEAM_TEST(do_all, blocks_tile_the_largest_range) {
  uint64_t ends[16] = {0};
  abel_do_all_options options = {.block_size = UINT64_C(1) << 60};
  ASSERT_OK(abel_do_all_blocks(runtime, UINT64_MAX, note_end, ends, &options));
  for (uint64_t block = 0; block < 15; block++) cr_assert_eq(ends[block], (block + 1) << 60);
  cr_assert_eq(ends[15], UINT64_MAX);
}

static void note_team(const abel_worker *worker, uint64_t index, void *context) {
  ((uint32_t *)context)[index] = worker->team_size;
}

TEAM_TEST(do_all, one_block_wakes_no_thread) {
  uint32_t team_sizes[10] = {0};
  ASSERT_OK(
      abel_do_all(runtime, 10, note_team, team_sizes, &(abel_do_all_options){.block_size = 10}));
  assert_all_equal(team_sizes, 10, 1);
}

typedef struct hold_up {
  uint64_t caller_indices;
  uint64_t finished;
} hold_up;

enum { HELD_COUNT = 100 };

/* The caller's first index waits for all the rest, which the other thread starts only then. */
static void hold_first_index(const abel_worker *worker, uint64_t index, void *context) {
  (void)index;
  hold_up *progress = context;
  const bool holds = worker->thread == 0 && abel_atomic_add_u64(&progress->caller_indices, 1) == 0;
  if (holds ? await_count(&progress->finished, HELD_COUNT - 1)
            : await_count(&progress->caller_indices, 1))
    abel_atomic_add_u64(&progress->finished, 1);
}

Test(do_all, a_blocked_threads_indices_are_stolen) {
  abel_runtime *runtime = runtime_of(2);
  hold_up progress = {0};
  ASSERT_OK(abel_do_all(runtime, HELD_COUNT, hold_first_index, &progress,
                        &(abel_do_all_options){.block_size = 1}));
  cr_assert_eq(progress.finished, HELD_COUNT);
  abel_runtime_destroy(runtime);
}

static void stop_at_once(const abel_worker *worker, uint64_t index, void *context) {
  (void)index;
  abel_atomic_add_u32(context, 1);
  abel_stop(worker, ABEL_OK);
}

TEAM_TEST(do_all, a_stop_finishes_the_block_and_leaves_nothing_for_the_next_loop) {
  const uint64_t counts[] = {10000, UINT64_C(1) << 50};
  for (size_t i = 0; i < COUNT_OF(counts); i++) {
    uint32_t ran = 0;
    abel_do_all_options options = {.block_size = 10};
    ASSERT_OK(abel_do_all(runtime, counts[i], stop_at_once, &ran, &options));
    cr_assert(ran > 0 && ran % 10 == 0 && ran <= 10 * abel_thread_count(runtime), "%u ran", ran);
    uint32_t visits[1000] = {0};
    ASSERT_OK(visit_all(runtime, COUNT_OF(visits), visits, NULL));
    assert_all_equal(visits, COUNT_OF(visits), 1);
  }
}

TEAM_TEST(do_all, a_named_loop_adds_up_its_iterations) {
  uint32_t visits[777] = {0};
  for (int i = 0; i < 2; i++)
    ASSERT_OK(visit_all(runtime, 777, visits, &(abel_do_all_options){.name = "Visit"}));
  cr_assert_eq(abel_stat_value(runtime, "Visit", "Iterations"), 2 * 777);
}

SERIAL_TEST(do_all, an_operator_is_required) {
  ASSERT_FAILS(abel_do_all(runtime, 1, NULL, NULL, NULL), ABEL_ERROR_ARGUMENT, "operator");
  ASSERT_FAILS(abel_do_all_blocks(runtime, 1, NULL, NULL, NULL), ABEL_ERROR_ARGUMENT, "operator");
}
