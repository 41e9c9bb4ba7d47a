#include "tests/runtime/fixture.h"

#include <math.h>
#include <time.h>
#include <unistd.h>

SERIAL_TEST(stats, the_table_lists_numbers_in_order_and_then_parameters) {
  ASSERT_OK(abel_stat_param(runtime, NULL, "Input", "old"));
  ASSERT_OK(abel_stat_add(runtime, "Loop", "Items", 40));
  ASSERT_OK(abel_stat_time(runtime, NULL, "Timer_0", 0.0006));
  ASSERT_OK(abel_stat_time(runtime, NULL, "Timer_0", 1.0006));
  ASSERT_OK(abel_stat_add(runtime, "Loop", "Items", 2));
  ASSERT_OK(abel_stat_param(runtime, NULL, "Input", "new"));
  char table[256] = "";
  FILE *stream = fmemopen(table, sizeof table, "w");
  ASSERT_OK(abel_stats_write(runtime, stream));
  fclose(stream);
  cr_assert_str_eq(table, "STAT_TYPE, REGION, CATEGORY, TOTAL_TYPE, TOTAL\n"
                          "STAT, Loop, Items, TSUM, 42\n"
                          "STAT, (NULL), Timer_0, TMAX, 1001\n"
                          "PARAM, (NULL), Input, SINGLE, new\n");
  cr_assert_eq(abel_stat_value(runtime, NULL, "Timer_0"), 1001);
  cr_assert_eq(abel_stat_value(runtime, "Loop", "Timer_0"), 0);
}

SERIAL_TEST(stats, a_row_keeps_its_kind) {
  ASSERT_OK(abel_stat_add(runtime, "Loop", "Items", 5));
  ASSERT_FAILS(abel_stat_time(runtime, "Loop", "Items", 1), ABEL_ERROR_ARGUMENT, "Loop, Items");
  ASSERT_FAILS(abel_stat_param(runtime, "Loop", "Items", "x"), ABEL_ERROR_ARGUMENT, "Loop, Items");
  cr_assert_eq(abel_stat_value(runtime, "Loop", "Items"), 5);
}

SERIAL_TEST(stats, absurd_times_saturate) {
  ASSERT_OK(abel_stat_time(runtime, NULL, "Time", -1));
  ASSERT_OK(abel_stat_time(runtime, NULL, "Time", NAN));
  cr_assert_eq(abel_stat_value(runtime, NULL, "Time"), 0);
  ASSERT_OK(abel_stat_time(runtime, NULL, "Time", INFINITY));
  ASSERT_OK(abel_stat_time(runtime, NULL, "Time", 1));
  cr_assert_eq(abel_stat_value(runtime, NULL, "Time"), UINT64_MAX / 1000000);
}

SERIAL_TEST(stats, a_full_device_is_reported) {
  FILE *full = fopen("/dev/full", "w");
  cr_assert_not_null(full);
  ASSERT_FAILS(abel_stats_write(runtime, full), ABEL_ERROR_SYSTEM, "cannot write statistics");
  fclose(full);
}

static void count_index(const abel_worker *worker, uint64_t index, void *context) {
  abel_stat_add(worker->runtime, context, "Sum", index);
}

TEAM_TEST(stats, any_thread_may_record) {
  ASSERT_OK(abel_do_all(runtime, 1001, count_index, "Loop", NULL));
  cr_assert_eq(abel_stat_value(runtime, "Loop", "Sum"), 500500);
}

Test(stats, the_clock_counts_seconds) {
  double start = abel_seconds();
  nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
  cr_assert_geq(abel_seconds() - start, 0.019);
}

static void nap_if_first(const abel_worker *worker, uint64_t index, void *microseconds) {
  (void)worker;
  if (index == 0) usleep(*(const useconds_t *)microseconds);
}

static void nap(abel_loop *loop, const void *item, void *context) {
  nap_if_first(loop->worker, *(const uint8_t *)item, context);
}

/* One of four threads does all the work, which ideally makes 300 and 75. */
static bool shows_one_busy_thread(bool on_list, useconds_t microseconds) {
  abel_runtime *runtime = runtime_of(4);
  ASSERT_OK(on_list
                ? abel_for_each(runtime, abel_bulk_synchronous(NULL),
                                (abel_work){1, &(uint8_t){0}, 1, .name = "Nap"}, nap, &microseconds)
                : abel_do_all(runtime, 4, nap_if_first, &microseconds,
                              &(abel_do_all_options){.name = "Nap"}));
  uint64_t imbalance = abel_stat_value(runtime, "Nap", "ImbalancePercent");
  uint64_t idle = abel_stat_value(runtime, "Nap", "IdlePercent");
  cr_assert(imbalance <= 300 && idle < 100);
  abel_runtime_destroy(runtime);
  return imbalance > 50 && idle > 30;
}

/* A thread that is kept off its CPU counts as busy, so the nap grows until it dwarfs such delays.
 */
Test(stats, a_named_loop_shows_its_imbalance_and_idle_share) {
  for (int on_list = 0; on_list < 2; on_list++)
    for (useconds_t microseconds = 20000; !shows_one_busy_thread(on_list, microseconds);
         microseconds *= 2)
      cr_assert_lt(microseconds, 20000000, "on a work list: %d", on_list);
}
