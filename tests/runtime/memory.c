#include "tests/runtime/fixture.h"

static void assert_fresh_array(abel_runtime *runtime, size_t count, abel_placement placement) {
  uint32_t *array = abel_alloc(runtime, count, sizeof *array, placement);
  cr_assert_not_null(array);
  cr_assert_eq((uintptr_t)array % ABEL_CACHE_LINE, 0);
  assert_all_equal(array, count, 0);
  memset(array, 0xff, count * sizeof *array);
  abel_free(array);
}

Test(memory, arrays_are_zeroed_and_aligned_under_every_placement) {
  setenv("HWLOC_SYNTHETIC", "package:2 numa:1 core:2 pu:1", 1);
  const size_t counts[] = {0, 1, 1000, (1 << 18) - 1, 1 << 18, (1 << 20) + 1};
  for (int plain = 0; plain < 2; plain++) {
    abel_runtime *runtime;
    abel_runtime_options options = {.threads = 4, .no_numa = plain, .no_huge_pages = plain};
    ASSERT_OK(abel_runtime_create(&runtime, &options));
    for (size_t i = 0; i < COUNT_OF(counts); i++)
      for (abel_placement placement = ABEL_INTERLEAVED; placement <= ABEL_LOCAL; placement++)
        assert_fresh_array(runtime, counts[i], placement);
    abel_runtime_destroy(runtime);
  }
}

Test(memory, an_array_outlives_its_runtime) {
  abel_runtime *runtime = runtime_of(2);
  uint32_t *array = zeroed(runtime, 1 << 20, sizeof *array);
  abel_fill(runtime, array, 1, sizeof *array << 20);
  abel_runtime_destroy(runtime);
  assert_all_equal(array, 1 << 20, 0x01010101);
  abel_free(array);
}

SERIAL_TEST(memory, impossible_sizes_are_reported) {
  cr_assert_null(abel_alloc(runtime, SIZE_MAX / 8 + 2, 8, ABEL_LOCAL));
  cr_assert_not_null(strstr(abel_error(), "times 8 bytes"));
  cr_assert_null(abel_alloc(runtime, SIZE_MAX, 1, ABEL_LOCAL));
  cr_assert_null(abel_alloc(runtime, SIZE_MAX / 4, 1, ABEL_LOCAL));
  cr_assert_null(abel_per_thread(runtime, SIZE_MAX));
  abel_free(NULL);
}

static void assert_separate_slots(abel_slots *slots, unsigned count, size_t words) {
  cr_assert_eq(slots->count, count);
  for (unsigned index = 0; index < count; index++) {
    uint32_t *slot = abel_slot(slots, index);
    cr_assert_eq((uintptr_t)slot % ABEL_CACHE_LINE, 0);
    assert_all_equal(slot, words, 0);
    memset(slot, 0xff, words * sizeof *slot);
  }
  abel_free(slots);
}

TEAM_TEST(memory, slots_share_no_cache_line) {
  for (size_t words = 1; words < 100; words += 16) {
    size_t size = words * sizeof(uint32_t);
    assert_separate_slots(abel_per_thread(runtime, size), abel_thread_count(runtime), words);
    assert_separate_slots(abel_per_socket(runtime, size), abel_socket_count(runtime), words);
  }
}
