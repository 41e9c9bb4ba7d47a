/* The slow paths of growable arrays. */
#include "runtime/growable.h"

#include "runtime/util.h"

#include <stdlib.h>

enum { LEAST_BYTES = 256 };

static size_t capacity_for(size_t needed, size_t size) {
  return needed < SIZE_MAX / 2 ? max_u64(2 * needed, LEAST_BYTES / max_u64(size, 1)) : SIZE_MAX;
}

abel_grown abel_grow(void *array, size_t needed, size_t size) {
  const size_t capacity = capacity_for(needed, size);
  size_t bytes;
  const bool fits = !__builtin_mul_overflow(capacity, size, &bytes) && bytes < SIZE_MAX / 2;
  return (abel_grown){fits ? realloc(array, bytes) : NULL, capacity};
}

static bool move_to(void *array_pointer, void *grown, size_t kept_bytes) {
  if (!grown) return false;
  void *old;
  memcpy(&old, array_pointer, sizeof old);
  if (kept_bytes) memcpy(grown, old, kept_bytes);
  abel_free(old);
  memcpy(array_pointer, &grown, sizeof grown);
  return true;
}

bool abel_grow_placed(void *array_pointer, size_t *capacity, abel_runtime *runtime, size_t kept,
                      size_t needed, size_t size) {
  const size_t wanted = capacity_for(needed, size);
  if (!move_to(array_pointer, abel_alloc(runtime, wanted, size, ABEL_LOCAL), kept * size))
    return false;
  *capacity = wanted;
  return true;
}

abel_status abel_grow_array(void *array_pointer, abel_runtime *runtime, size_t kept,
                            size_t capacity, size_t size) {
  void *grown = abel_alloc(runtime, capacity, size, ABEL_INTERLEAVED);
  return move_to(array_pointer, grown, kept * size) ? ABEL_OK : ABEL_ERROR_MEMORY;
}
