#include "tests/runtime/fixture.h"

enum { EACH = 3000 };

static void add_own_range(const abel_worker *worker, void *bag) {
  for (uint32_t item = worker->thread * EACH; item < (worker->thread + 1) * EACH; item += 3) {
    abel_bag_add(bag, worker, (uint32_t[]){item, item + 1, item + 2}, 3);
    abel_bag_add(bag, worker, NULL, 0);
  }
}

TEAM_TEST(bag, holds_what_each_thread_added_until_cleared) {
  size_t total = (size_t)abel_thread_count(runtime) * EACH;
  abel_bag *bag = abel_bag_create(runtime, sizeof(uint32_t));
  for (int pass = 0; pass < 2; pass++) {
    cr_assert_eq(abel_bag_count(bag), 0);
    ASSERT_OK(abel_bag_copy(bag, NULL));
    ASSERT_OK(abel_on_each(runtime, add_own_range, bag));
    cr_assert_eq(abel_bag_count(bag), total);
    for (unsigned thread = 0; thread < abel_thread_count(runtime); thread++) {
      size_t count;
      const uint32_t *part = abel_bag_part(bag, thread, &count);
      size_t in_order = 0;
      while (in_order < count && part[in_order] == (size_t)thread * EACH + in_order) in_order++;
      cr_assert(count == EACH && in_order == EACH);
    }
    uint32_t *copy = zeroed(runtime, total, sizeof *copy);
    uint32_t *copies = zeroed(runtime, total, sizeof *copies);
    ASSERT_OK(abel_bag_copy(bag, copy));
    for (size_t i = 0; i < total; i++) copies[copy[i]]++;
    assert_all_equal(copies, total, 1);
    abel_free(copies);
    abel_free(copy);
    abel_bag_clear(bag);
  }
  abel_bag_destroy(bag);
  abel_bag_destroy(NULL);
}

static void double_own_part(const abel_worker *worker, void *bag) {
  abel_bag_add(bag, worker, &(uint32_t){7}, 1);
  for (int i = 0; i < 20; i++) {
    size_t count;
    const void *part = abel_bag_part(bag, worker->thread, &count);
    abel_bag_add(bag, worker, part, count);
  }
}

SERIAL_TEST(bag, items_may_come_from_the_bag_itself) {
  abel_bag *bag = abel_bag_create(runtime, sizeof(uint32_t));
  ASSERT_OK(abel_on_each(runtime, double_own_part, bag));
  size_t count;
  const uint32_t *part = abel_bag_part(bag, 0, &count);
  cr_assert_eq(count, 1 << 20);
  assert_all_equal(part, count, 7);
  abel_bag_destroy(bag);
}

static void add_too_many(const abel_worker *worker, void *bag) {
  if (abel_bag_add(bag, worker, "", SIZE_MAX / 2)) abel_stop(worker, ABEL_ERROR_CHECK);
}

TEAM_TEST(bag, running_out_of_memory_stops_the_loop) {
  abel_bag *bag = abel_bag_create(runtime, 8);
  ASSERT_FAILS(abel_on_each(runtime, add_too_many, bag), ABEL_ERROR_MEMORY, "out of memory");
  cr_assert_eq(abel_bag_count(bag), 0);
  abel_bag_destroy(bag);
}
