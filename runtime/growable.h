/* Arrays that grow. Each is a typed pointer and a capacity in elements, which start as NULL and 0;
 * these functions take the addresses of both. If memory runs out they fail, and change neither. */
#ifndef ABEL_RUNTIME_GROWABLE_H
#define ABEL_RUNTIME_GROWABLE_H

#include <abel/memory.h>

#include <string.h>

typedef struct abel_grown {
  void *array; /* NULL after a failure */
  size_t capacity;
} abel_grown;

/* By value, so that a caller's own pointer and capacity can stay in registers. */
abel_grown abel_grow(void *array, size_t needed, size_t size);

/* Makes room for `needed` elements in all. It sets no message. Release the array with free. */
ABEL_INLINE bool reserve_array(void *array_pointer, size_t *capacity, size_t needed, size_t size) {
  if (!ABEL_UNLIKELY(needed > *capacity)) return true;
  void *old;
  memcpy(&old, array_pointer, sizeof old);
  const abel_grown grown = abel_grow(old, needed, size);
  if (!grown.array) return false;
  memcpy(array_pointer, &grown.array, sizeof old);
  *capacity = grown.capacity;
  return true;
}

/* The rest are for arrays of abel_alloc, which are on huge pages when large. Growth keeps the first
 * `kept` elements, and zeroes the others. Release the array with abel_free. */

bool abel_grow_placed(void *array_pointer, size_t *capacity, abel_runtime *runtime, size_t kept,
                      size_t needed, size_t size);

/* Makes room for `needed` elements in all, placed as ABEL_LOCAL. */
ABEL_INLINE bool reserve_placed(void *array_pointer, size_t *capacity, abel_runtime *runtime,
                                size_t kept, size_t needed, size_t size) {
  return needed <= *capacity ||
         abel_grow_placed(array_pointer, capacity, runtime, kept, needed, size);
}

/* To exactly that capacity, interleaved: for arrays by node, of which several share a capacity. */
abel_status abel_grow_array(void *array_pointer, abel_runtime *runtime, size_t kept,
                            size_t capacity, size_t size);

#endif
