#include "runtime/heap.h"
#include "tests/runtime/fixture.h"

enum { KEYS = 50, STEPS = 3000 };

DEFINE_HEAP(keys, uint64_t, *(const bool *)context ? a > b : a < b)

Test(heap, gives_the_first_in_either_order) {
  for (int order = 0; order < 2; order++) {
    const bool falling = order;
    uint64_t heap[STEPS];
    unsigned held[KEYS] = {0};
    size_t count = 0;
    for (uint64_t step = 0; step < STEPS || count; step++) {
      const uint64_t key = scramble(step) % KEYS;
      const uint64_t choice = step < STEPS ? scramble(~step) % 4 : 0;
      if (!count || choice > 1) {
        keys_push(heap, &count, key, &falling);
        held[key]++;
        continue;
      }
      uint64_t first = falling ? KEYS - 1 : 0;
      while (!held[first]) first = falling ? first - 1 : first + 1;
      held[first]--;
      cr_assert_eq(choice ? heap[0] : keys_pop(heap, &count, &falling), first);
      if (!choice) continue;
      keys_replace_first(heap, count, key, &falling);
      held[key]++;
    }
    assert_all_equal(held, KEYS, 0);
  }
}
