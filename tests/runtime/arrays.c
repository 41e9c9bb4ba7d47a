#include "tests/runtime/fixture.h"

/* Around the sizes of a sort block and a sum block, with odd and even numbers of merge passes. */
static const size_t counts[] = {0, 1, 2, 3, 100, 4095, 4096, 4097, 8193, 32768, 70001};

TEAM_TEST(arrays, fill_sets_exactly_its_range) {
  enum { WORDS = 1200001 };
  uint32_t *array = zeroed(runtime, WORDS + 2, sizeof *array);
  abel_fill(runtime, array, 0xff, 0);
  abel_fill(runtime, array + 1, 0xab, WORDS * sizeof *array);
  assert_all_equal(array + 1, WORDS, 0xabababab);
  cr_assert(array[0] == 0 && array[WORDS + 1] == 0);
  abel_free(array);
}

static uint64_t *random_values(abel_runtime *runtime, size_t count) {
  uint64_t *values = zeroed(runtime, count, sizeof *values);
  for (size_t i = 0; i < count; i++) values[i] = scramble(i);
  return values;
}

TEAM_TEST(arrays, prefix_sums_match_a_running_total) {
  for (size_t i = 0; i < COUNT_OF(counts); i++) {
    uint64_t *values = random_values(runtime, counts[i]);
    uint64_t total = 1;
    ASSERT_OK(abel_prefix_sum(runtime, values, counts[i], &total));
    uint64_t sum = 0;
    size_t right = 0;
    while (right < counts[i] && values[right] == sum) sum += scramble(right++);
    cr_assert_eq(right, counts[i]);
    cr_assert_eq(total, sum);
    ASSERT_OK(abel_prefix_sum(runtime, values, counts[i], NULL));
    abel_free(values);
  }
}

static int by_value(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left;
  uint64_t b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

TEAM_TEST(arrays, integers_sort_as_qsort_does) {
  for (size_t i = 0; i < COUNT_OF(counts); i++) {
    uint64_t *values = random_values(runtime, counts[i]);
    uint64_t *expected = random_values(runtime, counts[i]);
    qsort(expected, counts[i], sizeof *expected, by_value);
    ASSERT_OK(abel_sort_u64(runtime, values, counts[i]));
    cr_assert_eq(memcmp(values, expected, counts[i] * sizeof *values), 0, "%zu", counts[i]);
    abel_free(expected);
    abel_free(values);
  }
}

typedef struct record {
  uint32_t key;
  uint32_t position;
  uint32_t padding; /* so that the size is no power of two */
} record;

static int by_remainder(const void *left, const void *right, void *context) {
  uint32_t modulus = *(const uint32_t *)context;
  return (int)(((const record *)left)->key % modulus) -
         (int)(((const record *)right)->key % modulus);
}

TEAM_TEST(arrays, equal_items_keep_their_order) {
  uint32_t modulus = 7;
  for (size_t i = 0; i < COUNT_OF(counts); i++) {
    record *records = zeroed(runtime, counts[i], sizeof *records);
    record *expected = zeroed(runtime, counts[i], sizeof *expected);
    for (uint32_t at = 0; at < counts[i]; at++) records[at] = (record){(uint32_t)scramble(at), at};
    for (size_t remainder = 0, placed = 0; remainder < modulus; remainder++)
      for (size_t at = 0; at < counts[i]; at++)
        if (records[at].key % modulus == remainder) expected[placed++] = records[at];
    ASSERT_OK(abel_sort(runtime, records, counts[i], sizeof *records, by_remainder, &modulus));
    cr_assert_eq(memcmp(records, expected, counts[i] * sizeof *records), 0, "%zu", counts[i]);
    abel_free(expected);
    abel_free(records);
  }
}

SERIAL_TEST(arrays, sorting_needs_a_size_and_a_comparison) {
  ASSERT_FAILS(abel_sort(runtime, NULL, 2, 0, by_remainder, NULL), ABEL_ERROR_ARGUMENT, "size");
  ASSERT_FAILS(abel_sort(runtime, NULL, 2, 4, NULL, NULL), ABEL_ERROR_ARGUMENT, "comparison");
}
