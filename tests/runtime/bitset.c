#include "tests/runtime/fixture.h"

SERIAL_TEST(bitset, follows_an_array_of_flags) {
  enum { BITS = 200 };
  bool flags[BITS] = {0};
  uint64_t *set = abel_bitset_create(runtime, BITS);
  for (uint64_t step = 0; step < 1000; step++) {
    uint64_t bit = scramble(step) % BITS;
    bool adding = scramble(~step) & 1;
    cr_assert_eq(adding ? abel_bit_set(set, bit) : abel_bit_clear(set, bit), flags[bit]);
    flags[bit] = adding;
  }
  uint64_t members = 0;
  for (uint64_t bit = 0; bit < BITS; members += flags[bit++]) {
    cr_assert_eq(abel_bit_test(set, bit), flags[bit]);
    cr_assert_eq(abel_bitset_count(runtime, set, bit), members);
  }
  abel_free(set);
}

Test(bitset, words_round_up_without_overflow) {
  cr_assert_eq(abel_bitset_words(0), 0);
  cr_assert_eq(abel_bitset_words(64), 1);
  cr_assert_eq(abel_bitset_words(65), 2);
  cr_assert_eq(abel_bitset_words(UINT64_MAX), UINT64_C(1) << 58);
}

enum { LARGE_SET = 3000001 };

/* Neighbouring bits go to different threads, so that they contend for each word. */
static void set_every_fifth(const abel_worker *worker, void *set) {
  for (uint64_t bit = 5 * worker->rank; bit < LARGE_SET; bit += 5 * worker->team_size)
    abel_bit_set(set, bit);
}

TEAM_TEST(bitset, threads_lose_no_bit_of_a_shared_word) {
  uint64_t *set = abel_bitset_create(runtime, LARGE_SET);
  ASSERT_OK(abel_on_each(runtime, set_every_fifth, set));
  cr_assert_eq(abel_bitset_count(runtime, set, LARGE_SET), LARGE_SET / 5 + 1);
  abel_free(set);
}
