/* Arrays and slots: from the heap when small, and otherwise mapped, on huge pages and placed. */
#include "runtime/placement.h"
#include "runtime/pool.h"
#include "runtime/util.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LARGE_ARRAY = 1 << 20, HUGE_PAGE = 2 << 20 };

/* Lies just before every array. */
typedef struct header {
  void *base;
  size_t mapped_bytes; /* 0: from malloc */
} header;

static size_t page_size(void) { return (size_t)sysconf(_SC_PAGESIZE); }

/* The array starts on a huge-page boundary, with its header on the small page before. */
static char *map_array(abel_runtime *runtime, size_t bytes, abel_placement placement) {
  bytes = round_up(bytes, page_size());
  size_t mapped = bytes + HUGE_PAGE;
  char *base = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (base == MAP_FAILED) return NULL;
  char *array = base + (HUGE_PAGE - (uintptr_t)base % HUGE_PAGE);
  ((header *)array)[-1] = (header){base, mapped};
  madvise(array, bytes, runtime->options.no_huge_pages ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
  abel_place_pages(runtime, array, bytes, placement);
  return array;
}

static char *heap_array(size_t bytes) {
  void *base;
  if (posix_memalign(&base, ABEL_CACHE_LINE, ABEL_CACHE_LINE + bytes)) return NULL;
  char *array = (char *)base + ABEL_CACHE_LINE;
  ((header *)array)[-1] = (header){base, 0};
  return memset(array, 0, bytes);
}

void *abel_alloc(abel_runtime *runtime, size_t count, size_t size, abel_placement placement) {
  size_t bytes;
  char *array = NULL;
  if (!__builtin_mul_overflow(count, size, &bytes) && bytes < SIZE_MAX / 2)
    array = bytes < LARGE_ARRAY ? heap_array(bytes) : map_array(runtime, bytes, placement);
  if (!array)
    abel_fail(ABEL_ERROR_MEMORY, "out of memory: cannot allocate %zu times %zu bytes", count, size);
  return array;
}

void abel_free(void *array) {
  if (!array) return;
  header found = ((header *)array)[-1];
  if (found.mapped_bytes)
    munmap(found.base, found.mapped_bytes);
  else
    free(found.base);
}

abel_slots *abel_slots_create(abel_runtime *runtime, unsigned count, size_t size) {
  size_t lines = divide_up(size, ABEL_CACHE_LINE);
  size_t total = lines < SIZE_MAX / count ? 1 + lines * count : SIZE_MAX;
  abel_slots *slots = abel_alloc(runtime, total, ABEL_CACHE_LINE, ABEL_LOCAL);
  if (slots) *slots = (abel_slots){.stride = lines * ABEL_CACHE_LINE, .count = count};
  return slots;
}

abel_slots *abel_per_thread(abel_runtime *runtime, size_t size) {
  return abel_slots_create(runtime, abel_thread_count(runtime), size);
}

abel_slots *abel_per_socket(abel_runtime *runtime, size_t size) {
  return abel_slots_create(runtime, abel_socket_count(runtime), size);
}
