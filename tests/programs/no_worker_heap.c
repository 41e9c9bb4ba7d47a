/* For LD_PRELOAD: only the main thread gets memory from malloc, in every library. */
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <unistd.h>

void *real_malloc(size_t size) __asm__("__libc_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *real_realloc(void *old, size_t size) __asm__("__libc_realloc");

static bool is_refused(void) {
  if (gettid() == getpid()) return false;
  errno = ENOMEM;
  return true;
}

void *starved_malloc(size_t size) __asm__("malloc");
void *starved_calloc(size_t count, size_t size) __asm__("calloc");
void *starved_realloc(void *old, size_t size) __asm__("realloc");

void *starved_malloc(size_t size) { return is_refused() ? NULL : real_malloc(size); }
void *starved_calloc(size_t count, size_t size) {
  return is_refused() ? NULL : real_calloc(count, size);
}
void *starved_realloc(void *old, size_t size) {
  return is_refused() ? NULL : real_realloc(old, size);
}
