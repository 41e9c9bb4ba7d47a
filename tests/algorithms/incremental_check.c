/* The incremental engines' checker must notice values that are too high or too low. */
#include "graphs/dynamic/dynamic.h"
#include "runtime/util.h"
#include "tests/support/runtime.h"
#include "tests/support/status.h"

#include <abel/incremental.h>

/* An engine's values become wrong when its graph changes without a repair. Without the first edges,
 * all that lies behind them is off; without the last, one node is. Their insertion errs the other
 * way. */
static void assert_stale_values_caught(const abel_rule *rule) {
  const abel_update edges[] = {
      {ABEL_INSERT, 0, 1, 2}, {ABEL_INSERT, 1, 2, 3}, {ABEL_INSERT, 2, 3, 4}};
  for (size_t left_out = 0; left_out < COUNT_OF(edges); left_out++)
    for (int deletes = 0; deletes < 2; deletes++) {
      abel_dynamic *dynamic;
      abel_incremental *engine;
      ASSERT_OK(abel_dynamic_create(&dynamic, any_runtime(), NULL));
      ASSERT_OK(abel_dynamic_grow(dynamic, 4));
      for (size_t i = 0; i < COUNT_OF(edges); i++)
        if (deletes || i != left_out) ASSERT_OK(abel_dynamic_apply(dynamic, &edges[i], 1, NULL));
      ASSERT_OK(rule ? abel_incremental_create(&engine, dynamic, *rule)
                     : abel_incremental_pagerank(&engine, dynamic, NULL));
      ASSERT_OK(abel_incremental_check(engine));
      abel_update unseen = edges[left_out];
      unseen.kind = deletes ? ABEL_DELETE : ABEL_INSERT;
      ASSERT_OK(abel_dynamic_apply_one(dynamic, &unseen, &(bool){false}));
      ASSERT_FAILS(abel_incremental_check(engine), ABEL_ERROR_CHECK, "verification failed");
      abel_incremental_destroy(engine);
      abel_dynamic_destroy(dynamic);
    }
}

Test(incremental_check, stale_values_are_rejected) {
  const abel_rule rules[] = {abel_rule_bfs(0), abel_rule_sssp(0), abel_rule_sswp(0),
                             abel_rule_wcc()};
  for (size_t i = 0; i < COUNT_OF(rules); i++) assert_stale_values_caught(&rules[i]);
  assert_stale_values_caught(NULL);
}
