#ifndef ABEL_RUNTIME_STATUS_H
#define ABEL_RUNTIME_STATUS_H

#include <abel/status.h>

enum { ABEL_MESSAGE_SIZE = 2048 };

/* Fails with "subject: what errno says". */
abel_status abel_fail_errno(const char *subject, int error);

static inline abel_status abel_out_of_memory(void) {
  abel_fail(ABEL_ERROR_MEMORY, "out of memory");
  return ABEL_ERROR_MEMORY;
}

#endif
