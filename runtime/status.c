#include "runtime/status.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[ABEL_MESSAGE_SIZE];

const char *abel_error(void) { return message; }

abel_status abel_fail(abel_status status, const char *format, ...) {
  char draft[ABEL_MESSAGE_SIZE]; /* an argument may be the old message */
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(draft, sizeof draft, format, arguments);
  va_end(arguments);
  memcpy(message, draft, strlen(draft) + 1);
  return status;
}

abel_status abel_fail_errno(const char *subject, int error) {
  char buffer[128];
  return abel_fail(error == ENOMEM ? ABEL_ERROR_MEMORY : ABEL_ERROR_SYSTEM, "%s: %s", subject,
                   strerror_r(error, buffer, sizeof buffer));
}
