/* Runtimes that are made on first use and last as long as the test's process. */
#ifndef ABEL_TESTS_SUPPORT_RUNTIME_H
#define ABEL_TESTS_SUPPORT_RUNTIME_H

#include <abel/runtime.h>

/* Teams of 1, 2 and 8 threads. */
enum { TEAMS = 3 };
abel_runtime *team_runtime(unsigned team);

/* For tests to which the thread count is no matter. */
static inline abel_runtime *any_runtime(void) { return team_runtime(1); }

#endif
