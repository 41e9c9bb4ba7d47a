/* What the runtime's and the work lists' suites share. Operators record what they see and the test
 * asserts afterwards, because Criterion can abort a test only from its own thread. */
#ifndef ABEL_TESTS_RUNTIME_FIXTURE_H
#define ABEL_TESTS_RUNTIME_FIXTURE_H

#include "runtime/util.h"

#include <abel/abel.h>
#include <abel/policy.h>

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_THREADS = 8 };

#define ASSERT_OK(call) cr_assert_eq(call, ABEL_OK, "%s: %s", #call, abel_error())

#define ASSERT_FAILS(call, status, words)                                                          \
  do {                                                                                             \
    cr_assert_eq(call, status, "%s", #call);                                                       \
    cr_assert_not_null(strstr(abel_error(), words), "the message was: %s", abel_error());          \
  } while (0)

static inline abel_runtime *runtime_of(unsigned threads) {
  abel_runtime *runtime;
  ASSERT_OK(abel_runtime_create(&runtime, &(abel_runtime_options){.threads = threads}));
  return runtime;
}

static inline void run_at_sizes(void (*check)(abel_runtime *), unsigned most_threads) {
  const unsigned sizes[] = {1, 2, MOST_THREADS};
  for (size_t i = 0; i < COUNT_OF(sizes) && sizes[i] <= most_threads; i++) {
    abel_runtime *runtime = runtime_of(sizes[i]);
    check(runtime);
    abel_runtime_destroy(runtime);
  }
}

#define RUNTIME_TEST(suite, name, most_threads)                                                    \
  static void check_##name(abel_runtime *runtime);                                                 \
  Test(suite, name) { run_at_sizes(check_##name, most_threads); }                                  \
  static void check_##name(abel_runtime *runtime)

/* Tests whose body is given a `runtime`: of one thread, or of 1, 2 and 8 in turn. */
#define SERIAL_TEST(suite, name) RUNTIME_TEST(suite, name, 1)
#define TEAM_TEST(suite, name) RUNTIME_TEST(suite, name, MOST_THREADS)

static inline void *zeroed(abel_runtime *runtime, size_t count, size_t size) {
  void *array = abel_alloc(runtime, count, size, ABEL_LOCAL);
  cr_assert_not_null(array);
  return array;
}

static inline void assert_all_equal(const uint32_t *values, size_t count, uint32_t expected) {
  size_t at = 0;
  while (at < count && values[at] == expected) at++;
  cr_assert_eq(at, count, "element %zu is %u, not %u", at, values[at], expected);
}

#endif
