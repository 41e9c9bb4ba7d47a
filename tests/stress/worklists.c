/* On every work list and machine, each item runs exactly once and the loop ends. */
#include "tests/stress/tree.h"

static void run_inner_tree(const abel_worker *worker, void *list) {
  if (worker->rank + 2 >= worker->team_size)
    REQUIRE_OK(run_tree(worker->runtime, (tree){list, .nodes = 100, .fan_out = 3}));
}

static void check_worklist(abel_runtime *runtime, const worklist_case *list) {
  tree stopped = {list, .nodes = 3000, .fan_out = 8, .stop_at = 300};
  REQUIRE(run_tree(runtime, stopped) == ABEL_ERROR_INPUT);
  REQUIRE_OK(run_tree(runtime, (tree){list, .nodes = 6000, .fan_out = 6}));
  /* One burst overfills mailboxes, and a chain keeps the team on the verge of ending. */
  REQUIRE_OK(run_tree(runtime, (tree){list, .nodes = 6000, .fan_out = 6000}));
  REQUIRE_OK(run_tree(runtime, (tree){list, .nodes = 8, .fan_out = 1}));
  REQUIRE_OK(abel_on_each(runtime, run_inner_tree, (void *)list));
}

static void check_all(abel_runtime *runtime) { with_every_worklist(runtime, check_worklist); }

/* Races in ending a loop need threads that truly run at once, and many tries. */
static void end_often(abel_runtime *runtime, const worklist_case *list) {
  for (uint32_t nodes = 1; nodes <= 100; nodes++)
    REQUIRE_OK(run_tree(runtime, (tree){list, nodes, .fan_out = 1 + nodes % 4}));
}

int main(void) {
  abel_runtime *pair = runtime_of(2);
  with_every_worklist(pair, end_often);
  abel_runtime_destroy(pair);
  on_every_machine(check_all, 64);
  return 0;
}
