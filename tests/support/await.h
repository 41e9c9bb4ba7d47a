/* Waiting for another thread, so that a test forces an interleaving and does not hope for it. */
#ifndef ABEL_TESTS_SUPPORT_AWAIT_H
#define ABEL_TESTS_SUPPORT_AWAIT_H

#include <abel/abel.h>

#include <unistd.h>

enum { HANG_SECONDS = 120 };

/* Returns false if the count never gets there. It orders no other access, and so hides no race. */
static inline bool await_count(const uint64_t *count, uint64_t least) {
  const double deadline = abel_seconds() + HANG_SECONDS;
  while (ABEL_LOAD(count) < least) {
    if (abel_seconds() > deadline) return false;
    usleep(50);
  }
  return true;
}

#endif
