/* A work list written on the public contract alone: one locked stack of chunks. */
#include "tests/runtime/fixture.h"

#include <pthread.h>

enum { CROWD = 32 };

typedef struct stack_options {
  uint32_t capacity;
  uint32_t *attached; /* by rank */
  uint32_t *destroyed;
} stack_options;

typedef struct stack {
  stack_options options;
  pthread_mutex_t lock;
  abel_chunk *top;
  abel_chunk *filling[CROWD];
} stack;

static abel_status create(void **state, abel_runtime *runtime, const void *options) {
  if (!options) return abel_fail(ABEL_ERROR_INPUT, "the stack needs options");
  stack *list = abel_alloc(runtime, 1, sizeof *list, ABEL_LOCAL);
  if (!list) return ABEL_ERROR_MEMORY;
  *list = (stack){*(const stack_options *)options, PTHREAD_MUTEX_INITIALIZER};
  *state = list;
  return ABEL_OK;
}

static void destroy(void *state) {
  ++*((stack *)state)->options.destroyed;
  abel_free(state);
}

static void attach(void *state, abel_loop *loop) {
  ((stack *)state)->options.attached[loop->worker->rank]++;
  abel_loop_set_shift(loop, 4);
}

static void share(stack *list, abel_loop *loop) {
  abel_chunk *chunk = list->filling[loop->worker->rank];
  if (!chunk) return;
  list->filling[loop->worker->rank] = NULL;
  abel_chunk_seal(loop, chunk);
  pthread_mutex_lock(&list->lock);
  chunk->next = list->top;
  list->top = chunk;
  pthread_mutex_unlock(&list->lock);
}

static abel_chunk *room(void *state, abel_loop *loop, uint64_t bucket) {
  stack *list = state;
  share(list, loop);
  abel_chunk *chunk = abel_chunk_create(loop, list->options.capacity);
  if (chunk) chunk->bucket = bucket;
  list->filling[loop->worker->rank] = chunk;
  return chunk;
}

static abel_chunk *take(void *state, abel_loop *loop) {
  stack *list = state;
  share(list, loop);
  pthread_mutex_lock(&list->lock);
  abel_chunk *chunk = list->top;
  if (chunk) list->top = chunk->next;
  pthread_mutex_unlock(&list->lock);
  return chunk;
}

/* The contract lets this err, and the loop must end even if it always does. */
static bool has_work(void *state, abel_loop *loop) {
  (void)state, (void)loop;
  return true;
}

static const abel_policy stack_policy = {create, destroy, attach, room, take, has_work};

enum { TREE = 3000 };

static void visit_those_in_bucket(abel_loop *loop, const abel_chunk *chunk, void *context) {
  const uint32_t *nodes = abel_chunk_items(chunk);
  for (uint32_t i = 0; i < chunk->count; i++) {
    if (nodes[i] / 16 * 16 == chunk->bucket) abel_atomic_add_u32((uint32_t *)context + nodes[i], 1);
    for (uint32_t child = 3 * nodes[i] + 1; child <= 3 * nodes[i] + 3 && child < TREE; child++)
      abel_push_at(loop, child, &child, sizeof child);
  }
}

static abel_status visit_tree(abel_runtime *runtime, abel_worklist worklist, uint32_t *visits) {
  abel_work work = {.item_size = sizeof(uint32_t), .items = &(uint32_t){0}, .count = 1};
  return abel_for_each_chunk(runtime, worklist, work, visit_those_in_bucket, visits);
}

TEAM_TEST(policy, a_users_own_runs_alone_and_inside_owner_computes) {
  uint32_t visits[TREE] = {0};
  uint32_t attached[MOST_THREADS] = {0};
  uint32_t destroyed = 0;
  abel_worklist own = {&stack_policy, &(stack_options){5, attached, &destroyed}};
  ASSERT_OK(visit_tree(runtime, own, visits));
  ASSERT_OK(visit_tree(runtime, abel_owner_computes(&(abel_owner_options){.pushes = own}), visits));
  assert_all_equal(visits, TREE, 2);
  assert_all_equal(attached, abel_thread_count(runtime), 2);
  cr_assert_eq(destroyed, 2);
}

Test(policy, false_alarms_do_not_keep_a_large_team_from_ending) {
  uint32_t visits[TREE] = {0};
  uint32_t attached[CROWD] = {0};
  uint32_t destroyed = 0;
  abel_runtime *runtime = runtime_of(CROWD);
  abel_worklist own = {&stack_policy, &(stack_options){5, attached, &destroyed}};
  ASSERT_OK(visit_tree(runtime, own, visits));
  assert_all_equal(visits, TREE, 1);
  abel_runtime_destroy(runtime);
}

TEAM_TEST(policy, its_failures_are_the_loops) {
  uint32_t attached[MOST_THREADS] = {0};
  uint32_t destroyed = 0;
  abel_worklist own = {&stack_policy, NULL};
  ASSERT_FAILS(visit_tree(runtime, own, NULL), ABEL_ERROR_INPUT, "needs options");
  own.options = &(stack_options){0, attached, &destroyed};
  ASSERT_FAILS(visit_tree(runtime, own, NULL), ABEL_ERROR_ARGUMENT, "chunk size 0");
  cr_assert_eq(destroyed, 1);
}

SERIAL_TEST(policy, an_incomplete_one_is_refused_also_when_wrapped) {
  abel_policy without_take = stack_policy;
  abel_policy half_rounds = *abel_bulk_synchronous(NULL).policy;
  without_take.take = NULL;
  half_rounds.start_round = NULL;
  const abel_worklist broken[] = {{&without_take, NULL}, {&half_rounds, NULL}};
  for (size_t i = 0; i < COUNT_OF(broken); i++) {
    abel_owner_options wrapper = {.pushes = broken[i]};
    ASSERT_FAILS(visit_tree(runtime, broken[i], NULL), ABEL_ERROR_ARGUMENT, "lacks");
    ASSERT_FAILS(visit_tree(runtime, abel_owner_computes(&wrapper), NULL), ABEL_ERROR_ARGUMENT,
                 "lacks");
  }
}
