#include "runtime/pool.h"
#include "runtime/util.h"

#include <limits.h>
#include <numa.h>
#include <numaif.h>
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

/* mbind with a mask on the stack, because libnuma's own calls print or exit when they fail. */
static void bind_pages(char *pages, size_t bytes, int policy, const abel_socket *sockets,
                       unsigned count) {
  enum { MOST_NODES = 1024, WORD_BITS = CHAR_BIT * sizeof(unsigned long) };
  unsigned long nodes[MOST_NODES / WORD_BITS] = {0};
  for (unsigned i = 0; i < count; i++) {
    unsigned node = (unsigned)sockets[i].numa_node;
    if (node < MOST_NODES) nodes[node / WORD_BITS] |= 1UL << node % WORD_BITS;
  }
  mbind(pages, bytes, policy, nodes, MOST_NODES + 1, 0);
}

static void place(const abel_topology *topology, char *pages, size_t bytes,
                  abel_placement placement) {
  if (placement == ABEL_INTERLEAVED)
    bind_pages(pages, bytes, MPOL_INTERLEAVE, topology->sockets, topology->socket_count);
  if (placement != ABEL_BLOCKED) return;
  size_t page = page_size();
  for (unsigned i = 0; i < topology->socket_count; i++) {
    const abel_socket *socket = &topology->sockets[i];
    size_t begin = abel_part_begin(bytes / page, topology->threads, socket->first_thread);
    size_t end =
        abel_part_begin(bytes / page, topology->threads, socket->first_thread + socket->threads);
    bind_pages(pages + begin * page, (end - begin) * page, MPOL_PREFERRED, socket, 1);
  }
}

static bool spans_numa_nodes(const abel_runtime *runtime) {
  const abel_topology *topology = &runtime->topology;
  if (runtime->options.no_numa) return false;
  for (unsigned i = 1; i < topology->socket_count; i++)
    if (topology->sockets[i].numa_node != topology->sockets[0].numa_node)
      return numa_available() >= 0;
  return false;
}

/* The array starts on a huge-page boundary, with its header on the small page before. */
static char *map_array(abel_runtime *runtime, size_t bytes, abel_placement placement) {
  bytes = round_up(bytes, page_size());
  size_t mapped = bytes + HUGE_PAGE;
  char *base = mmap(NULL, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (base == MAP_FAILED) return NULL;
  char *array = base + (HUGE_PAGE - (uintptr_t)base % HUGE_PAGE);
  ((header *)array)[-1] = (header){base, mapped};
  madvise(array, bytes, runtime->options.no_huge_pages ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
  if (spans_numa_nodes(runtime)) place(&runtime->topology, array, bytes, placement);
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
