#include "runtime/growable.h"
#include "tests/runtime/fixture.h"

enum { MANY = 1 << 19 }; /* enough to be mapped */

Test(growable, keeps_its_elements_and_seldom_grows) {
  uint32_t *array = NULL;
  size_t capacity = 0;
  unsigned growths = 0;
  for (uint32_t count = 0; count < MANY; count++) {
    growths += count == capacity;
    if (!reserve_array(&array, &capacity, count + 1, sizeof *array)) cr_assert_fail();
    array[count] = 7;
  }
  assert_all_equal(array, MANY, 7);
  cr_assert_lt(growths, 20);
  free(array);
}

SERIAL_TEST(growable, placed_arrays_keep_what_is_asked_and_zero_the_rest) {
  uint32_t *array = NULL;
  size_t capacity = 0;
  cr_assert(reserve_placed(&array, &capacity, runtime, 0, 3, sizeof *array));
  array[0] = array[1] = array[2] = 7;
  cr_assert(reserve_placed(&array, &capacity, runtime, 2, MANY, sizeof *array));
  cr_assert_geq(capacity, MANY);
  assert_all_equal(array, 2, 7);
  assert_all_equal(array + 2, capacity - 2, 0);
  ASSERT_OK(abel_grow_array(&array, runtime, 1, capacity + 1, sizeof *array));
  cr_assert_eq(array[0], 7);
  assert_all_equal(array + 1, capacity, 0);
  abel_free(array);
}

SERIAL_TEST(growable, a_failure_changes_nothing) {
  uint32_t *plain = NULL;
  uint32_t *placed = NULL;
  size_t capacities[2] = {0, 0};
  cr_assert(reserve_array(&plain, &capacities[0], 1, sizeof *plain));
  cr_assert(reserve_placed(&placed, &capacities[1], runtime, 0, 1, sizeof *placed));
  *plain = *placed = 7;
  const size_t before[] = {capacities[0], capacities[1]};
  const size_t too_many[] = {SIZE_MAX, SIZE_MAX / 2 + 2, SIZE_MAX / 8 + 2}; /* these wrap around */
  for (size_t i = 0; i < COUNT_OF(too_many); i++) {
    cr_assert_not(reserve_array(&plain, &capacities[0], too_many[i], sizeof *plain));
    cr_assert_not(reserve_placed(&placed, &capacities[1], runtime, 1, too_many[i], sizeof *placed));
    ASSERT_FAILS(abel_grow_array(&placed, runtime, 1, too_many[i], sizeof *placed),
                 ABEL_ERROR_MEMORY, "out of memory");
  }
  cr_assert_arr_eq(capacities, before, sizeof before);
  cr_assert(*plain == 7 && *placed == 7);
  free(plain);
  abel_free(placed);
}
