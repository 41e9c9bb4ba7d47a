/* FIFO and LIFO. */
#include "tests/runtime/fixture.h"

enum { TREE = 2000 };

typedef struct trace {
  uint32_t order[TREE];
  uint32_t length;
} trace;

static void visit(abel_loop *loop, uint32_t node, void *context) {
  trace *seen = context;
  seen->order[seen->length++] = node;
  for (uint32_t child = 2 * node + 1; child <= 2 * node + 2 && child < TREE; child++)
    abel_push(loop, &child, sizeof child);
}

ABEL_DEFINE_FOR_EACH(visit_tree, uint32_t, visit)

SERIAL_TEST(chunked, fifo_is_breadth_first_at_any_chunk_size) {
  const uint32_t chunk_sizes[] = {0, 1, 3, ABEL_MAX_CHUNK_SIZE};
  const uint32_t seeds[] = {4, 5, 6, 7, 8}; /* their children continue the sequence */
  for (size_t i = 0; i < COUNT_OF(chunk_sizes); i++) {
    trace seen = {0};
    ASSERT_OK(visit_tree(runtime, abel_fifo(&(abel_chunked_options){chunk_sizes[i]}),
                         (abel_work){.items = seeds, .count = COUNT_OF(seeds)}, &seen));
    cr_assert_eq(seen.length, TREE - 4);
    for (uint32_t at = 0; at < seen.length; at++) seen.order[at] -= at;
    assert_all_equal(seen.order, seen.length, 4);
  }
}

static void descend_right_first(trace *expected, uint32_t node) {
  if (node >= TREE) return;
  expected->order[expected->length++] = node;
  descend_right_first(expected, 2 * node + 2);
  descend_right_first(expected, 2 * node + 1);
}

SERIAL_TEST(chunked, lifo_of_single_items_is_depth_first) {
  trace seen = {0};
  trace expected = {0};
  descend_right_first(&expected, 0);
  ASSERT_OK(visit_tree(runtime, abel_lifo(&(abel_chunked_options){.chunk_size = 1}),
                       (abel_work){.items = &(uint32_t){0}, .count = 1}, &seen));
  cr_assert_arr_eq(&seen, &expected, sizeof seen);
}

SERIAL_TEST(chunked, lifo_reverses_chunks_but_not_their_items) {
  const uint32_t leaves[] = {1001, 1002, 1003, 1004, 1005};
  const uint32_t expected[] = {1005, 1003, 1004, 1001, 1002};
  trace seen = {0};
  ASSERT_OK(visit_tree(runtime, abel_lifo(&(abel_chunked_options){.chunk_size = 2}),
                       (abel_work){.items = leaves, .count = COUNT_OF(leaves)}, &seen));
  cr_assert_arr_eq(seen.order, expected, sizeof expected);
}

static void seed_rank(abel_loop *loop, uint64_t index, void *context) {
  (void)context;
  if (index < 5000) abel_push(loop, &loop->worker->rank, sizeof(unsigned));
}

static void count_at_home(abel_loop *loop, const void *pusher, void *context) {
  if (*(const unsigned *)pusher == loop->worker->rank) abel_atomic_add_u32(context, 1);
}

TEAM_TEST(chunked, without_stealing_items_stay_with_their_pusher) {
  const abel_chunked_options options = {.chunk_size = 2, .no_stealing = true};
  const abel_worklist lists[] = {abel_fifo(&options), abel_lifo(&options),
                                 abel_bulk_synchronous(&options)};
  const abel_work work = {.item_size = sizeof(unsigned), .count = 20000, .seed = seed_rank};
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    uint32_t at_home = 0;
    ASSERT_OK(abel_for_each(runtime, lists[i], work, count_at_home, &at_home));
    cr_assert_eq(at_home, 5000);
  }
}

SERIAL_TEST(chunked, every_list_refuses_an_oversized_chunk_before_it_has_work) {
  const abel_chunked_options chunked = {ABEL_MAX_CHUNK_SIZE + 1};
  const abel_obim_options obim = {ABEL_MAX_CHUNK_SIZE + 1};
  const abel_owner_options owner = {ABEL_MAX_CHUNK_SIZE + 1};
  const abel_worklist lists[] = {abel_fifo(&chunked), abel_lifo(&chunked), abel_obim(&obim),
                                 abel_bulk_synchronous(&chunked), abel_owner_computes(&owner)};
  for (size_t i = 0; i < COUNT_OF(lists); i++)
    ASSERT_FAILS(visit_tree(runtime, lists[i], (abel_work){0}, NULL), ABEL_ERROR_ARGUMENT, "65537");
}
