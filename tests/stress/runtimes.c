/* Several callers at once: on one shared runtime, on runtimes of their own, and nested. */
#include "tests/stress/tree.h"

#include <pthread.h>

enum { CALLERS = 3, REPEATS = 4, INDICES = 200 };

typedef struct shared {
  abel_runtime *runtime;
  const worklist_case *list;
  abel_reducer *indices; /* per-thread storage, which every caller's thread 0 uses in turn */
} shared;

static void count_index(const abel_worker *worker, uint64_t index, void *context) {
  (void)index;
  abel_reduce_u64(context, worker, 1);
}

static void use_shared(const shared *common) {
  REQUIRE_OK(run_tree(common->runtime, (tree){common->list, .nodes = 200, .fan_out = 6}));
  REQUIRE_OK(abel_do_all(common->runtime, INDICES, count_index, common->indices, NULL));
}

static void use_shared_from_inside(const abel_worker *worker, void *context) {
  (void)worker;
  use_shared(context);
}

static void *call(void *context) {
  const shared *common = context;
  abel_runtime *own = runtime_of(2);
  REQUIRE_OK(run_tree(own, (tree){common->list, .nodes = 200, .fan_out = 6}));
  REQUIRE_OK(abel_on_each(own, use_shared_from_inside, context));
  abel_runtime_destroy(own);
  for (int i = 0; i < REPEATS; i++) use_shared(common);
  return NULL;
}

static void check_callers(abel_runtime *runtime, const worklist_case *list) {
  shared common = {runtime, list, abel_reducer_create(runtime, ABEL_SUM)};
  REQUIRE(common.indices);
  pthread_t callers[CALLERS];
  for (int i = 0; i < CALLERS; i++) REQUIRE(pthread_create(&callers[i], NULL, call, &common) == 0);
  for (int i = 0; i < CALLERS; i++) REQUIRE(pthread_join(callers[i], NULL) == 0);
  REQUIRE(abel_reducer_totals(common.indices).u64 == CALLERS * (REPEATS + 2) * INDICES);
  abel_free(common.indices);
}

int main(void) {
  abel_runtime *runtime = runtime_of(3);
  with_every_worklist(runtime, check_callers);
  abel_runtime_destroy(runtime);
  return 0;
}
