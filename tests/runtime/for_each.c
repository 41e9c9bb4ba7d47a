#include "tests/runtime/fixture.h"

enum { TREE = 5000 };

static const uint32_t root = 0;
static const abel_work from_root = {.item_size = sizeof root, .items = &root, .count = 1};

static void visit(abel_loop *loop, uint32_t node, void *context) {
  abel_atomic_add_u32((uint32_t *)context + node, 1);
  for (uint32_t child = 2 * node + 1; child <= 2 * node + 2 && child < TREE; child++)
    abel_push(loop, &child, sizeof child);
}

ABEL_DEFINE_FOR_EACH(visit_tree, uint32_t, visit)

static void visit_item(abel_loop *loop, const void *item, void *context) {
  visit(loop, *(const uint32_t *)item, context);
}

static void visit_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  const uint32_t *nodes = abel_chunk_items(chunk);
  for (uint32_t i = 0; i < chunk->count; i++) visit(loop, nodes[i], context);
}

TEAM_TEST(for_each, every_item_runs_once_in_all_three_forms) {
  uint32_t visits[TREE] = {0};
  ASSERT_OK(visit_tree(runtime, abel_fifo(NULL), from_root, visits));
  ASSERT_OK(abel_for_each(runtime, abel_fifo(NULL), from_root, visit_item, visits));
  ASSERT_OK(abel_for_each_chunk(runtime, abel_fifo(NULL), from_root, visit_chunk, visits));
  ASSERT_OK(visit_tree(runtime, abel_fifo(NULL), (abel_work){0}, visits));
  assert_all_equal(visits, TREE, 3);
}

TEAM_TEST(for_each, a_named_loop_counts_iterations_and_the_operators_pushes) {
  uint32_t visits[TREE] = {0};
  abel_work work = from_root;
  work.name = "Tree";
  ASSERT_OK(visit_tree(runtime, abel_lifo(NULL), work, visits));
  cr_assert_eq(abel_stat_value(runtime, "Tree", "Iterations"), TREE);
  cr_assert_eq(abel_stat_value(runtime, "Tree", "Commits"), TREE);
  cr_assert_eq(abel_stat_value(runtime, "Tree", "Pushes"), TREE - 1);
}

enum { PATTERNS = 200 };

typedef struct patterns {
  size_t size;
  char *items; /* item i is filled with byte i */
  uint32_t intact[PATTERNS];
} patterns;

static void seed_pattern(abel_loop *loop, uint64_t index, void *context) {
  const patterns *all = context;
  abel_push(loop, all->items + index * all->size, all->size);
}

static void check_pattern(abel_loop *loop, const void *item, void *context) {
  (void)loop;
  patterns *all = context;
  size_t index = *(const uint8_t *)item;
  bool aligned = all->size % 32 != 0 || (uintptr_t)item % 32 == 0;
  if (aligned && memcmp(item, all->items + index * all->size, all->size) == 0)
    abel_atomic_add_u32(&all->intact[index], 1);
}

TEAM_TEST(for_each, items_of_any_size_arrive_whole_from_an_array_or_a_seed) {
  const size_t sizes[] = {1, 3, 32, 100, 40000 /* a chunk of these outgrows a slab */};
  for (size_t i = 0; i < COUNT_OF(sizes); i++) {
    patterns all = {sizes[i], zeroed(runtime, PATTERNS, sizes[i])};
    for (size_t j = 0; j < PATTERNS; j++) memset(all.items + j * all.size, (int)j, all.size);
    abel_work listed = {.item_size = all.size, .count = PATTERNS, .items = all.items};
    abel_work seeded = {.item_size = all.size, .count = PATTERNS, .seed = seed_pattern};
    ASSERT_OK(abel_for_each(runtime, abel_fifo(NULL), listed, check_pattern, &all));
    ASSERT_OK(abel_for_each(runtime, abel_fifo(NULL), seeded, check_pattern, &all));
    assert_all_equal(all.intact, PATTERNS, 2);
    abel_free(all.items);
  }
}

static void breed_until_stopped(abel_loop *loop, const void *item, void *context) {
  abel_push(loop, item, sizeof root);
  abel_push(loop, item, sizeof root);
  if (abel_atomic_add_u32(context, 1) == 1000)
    abel_stop(loop->worker, abel_fail(ABEL_ERROR_INPUT, "enough"));
}

TEAM_TEST(for_each, a_stop_ends_an_endless_loop_with_its_message) {
  uint32_t ran = 0;
  ASSERT_FAILS(abel_for_each(runtime, abel_fifo(NULL), from_root, breed_until_stopped, &ran),
               ABEL_ERROR_INPUT, "enough");
}

static void seed_both_ways(abel_loop *loop, uint64_t index, void *context) {
  (void)index, (void)context;
  abel_push(loop, &root, sizeof root);
  abel_send(loop, 0, &root, sizeof root);
}

typedef struct misfit {
  bool sends;
  bool added;
} misfit;

static void add_one_misfit(abel_loop *loop, const void *item, void *context) {
  (void)item;
  misfit *wide = context;
  const uint64_t value = 0;
  if (wide->added) return;
  wide->added = true;
  if (wide->sends)
    abel_send(loop, 0, &value, sizeof value);
  else
    abel_push(loop, &value, sizeof value);
}

SERIAL_TEST(for_each, an_item_of_the_wrong_size_never_joins_a_half_full_chunk_of_seeds) {
  const abel_work work = {.item_size = sizeof root, .count = 300, .seed = seed_both_ways};
  for (int sends = 0; sends < 2; sends++)
    ASSERT_FAILS(abel_for_each(runtime, abel_owner_computes(NULL), work, add_one_misfit,
                               &(misfit){.sends = sends}),
                 ABEL_ERROR_ARGUMENT, "8 bytes");
}

static void assert_refused(abel_runtime *runtime, abel_worklist worklist, abel_work work,
                           const char *words) {
  ASSERT_FAILS(abel_for_each(runtime, worklist, work, visit_item, NULL), ABEL_ERROR_ARGUMENT,
               words);
}

SERIAL_TEST(for_each, wrong_calls_are_refused) {
  abel_worklist fifo = abel_fifo(NULL);
  ASSERT_FAILS(abel_for_each(runtime, fifo, from_root, NULL, NULL), ABEL_ERROR_ARGUMENT,
               "operator");
  assert_refused(runtime, (abel_worklist){0}, from_root, "needs a work list");
  assert_refused(runtime, fifo, (abel_work){0}, "item size 0");
  assert_refused(runtime, fifo, (abel_work){.item_size = 4, .count = 5}, "count of 5");
  assert_refused(runtime, fifo, (abel_work){4, &root, 1, seed_both_ways}, "either");
  assert_refused(runtime, fifo, (abel_work){4, NULL, 1, seed_both_ways}, "abel_owner_computes");
}
