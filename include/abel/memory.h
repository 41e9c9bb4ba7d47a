/* Arrays placed over NUMA nodes, and storage with a slot for each thread or socket. */
#ifndef ABEL_MEMORY_H
#define ABEL_MEMORY_H

#include <abel/runtime.h>

ABEL_BEGIN_DECLS

/* Placement is best effort, and applies to arrays of a megabyte or more. */
typedef enum abel_placement {
  ABEL_INTERLEAVED = 0, /* page by page over the nodes in use: for random access */
  ABEL_BLOCKED,         /* one even part a thread, as abel_do_all deals them out */
  ABEL_LOCAL            /* on the node of the thread that first touches each page */
} abel_placement;

/* A zeroed array aligned to ABEL_CACHE_LINE, on huge pages if it is large. It may outlive the
 * runtime. An empty array is not NULL. */
ABEL_API void *abel_alloc(abel_runtime *runtime, size_t count, size_t size,
                          abel_placement placement);
ABEL_API void abel_free(void *array);

/* Zeroed slots that share no cache line. Release them with abel_free. */
typedef struct abel_slots {
  size_t stride;
  unsigned count;
} abel_slots;

ABEL_API abel_slots *abel_per_thread(abel_runtime *runtime, size_t size);
ABEL_API abel_slots *abel_per_socket(abel_runtime *runtime, size_t size);

/* `index` is a worker's `thread` or `socket`. */
ABEL_INLINE void *abel_slot(const abel_slots *slots, unsigned index) {
  return (char *)slots + ABEL_CACHE_LINE + slots->stride * index;
}

ABEL_END_DECLS
#endif
