#include "tests/runtime/fixture.h"

#include <pthread.h>

Test(status, a_failure_returns_its_status_and_may_quote_the_last_message) {
  cr_assert_eq(abel_fail(ABEL_ERROR_INPUT, "line %d", 7), ABEL_ERROR_INPUT);
  cr_assert_eq(abel_fail(ABEL_ERROR_CHECK, "file: %s", abel_error()), ABEL_ERROR_CHECK);
  cr_assert_str_eq(abel_error(), "file: line 7");
}

Test(status, a_long_message_is_cut_short) {
  abel_fail(ABEL_ERROR_INPUT, "start%100000s", "end");
  cr_assert_eq(strncmp(abel_error(), "start ", 6), 0);
  cr_assert_lt(strlen(abel_error()), 100000);
}

static void *fail_elsewhere(void *unused) {
  abel_fail(ABEL_ERROR_INPUT, "theirs");
  return unused;
}

Test(status, each_thread_has_its_own_message) {
  abel_fail(ABEL_ERROR_INPUT, "mine");
  pthread_t other;
  cr_assert_eq(pthread_create(&other, NULL, fail_elsewhere, NULL), 0);
  pthread_join(other, NULL);
  cr_assert_str_eq(abel_error(), "mine");
}
