/* Assertions on a call's status and message. */
#ifndef ABEL_TESTS_SUPPORT_STATUS_H
#define ABEL_TESTS_SUPPORT_STATUS_H

#include <abel/status.h>

#include <criterion/criterion.h>
#include <string.h>

static inline bool failed_with(abel_status status, abel_status expected, const char *words) {
  return status == expected && strstr(abel_error(), words);
}

#define ASSERT_OK(call) cr_assert((call) == ABEL_OK, "%s: %s", #call, abel_error())

/* The call returns `status`, with `words` somewhere in its message. */
#define ASSERT_FAILS(call, status, words)                                                          \
  cr_assert(failed_with(call, status, words), "%s: expected %s with '%s'; last message: '%s'",     \
            #call, #status, words, abel_error())

#endif
