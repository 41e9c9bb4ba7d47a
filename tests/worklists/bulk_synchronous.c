#include "tests/runtime/fixture.h"

enum { ROUNDS = 12 };

typedef struct rounds {
  uint32_t finished[ROUNDS];
  uint32_t early;
} rounds;

/* Round r has 2^r items. */
static void split(abel_loop *loop, uint32_t round, void *context) {
  rounds *seen = context;
  if (round > 0 && ABEL_LOAD(&seen->finished[round - 1]) != 1U << (round - 1))
    abel_atomic_add_u32(&seen->early, 1);
  for (int i = 0; i < 2 && round + 1 < ROUNDS; i++)
    abel_push(loop, &(uint32_t){round + 1}, sizeof round);
  abel_atomic_add_u32(&seen->finished[round], 1);
}

ABEL_DEFINE_FOR_EACH(split_all, uint32_t, split)

TEAM_TEST(bulk_synchronous, a_round_starts_when_the_last_has_finished) {
  const abel_chunked_options single = {.chunk_size = 1};
  const abel_owner_options wrapped = {.pushes = abel_bulk_synchronous(&single)};
  const abel_worklist lists[] = {abel_bulk_synchronous(NULL), abel_bulk_synchronous(&single),
                                 abel_owner_computes(&wrapped)};
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    rounds seen = {0};
    ASSERT_OK(
        split_all(runtime, lists[i], (abel_work){.items = &(uint32_t){0}, .count = 1}, &seen));
    cr_assert_eq(seen.early, 0);
    for (unsigned round = 0; round < ROUNDS; round++)
      cr_assert_eq(seen.finished[round], 1U << round);
  }
}
