#include "algorithms/common/radix_heap.h"

#include <stdlib.h>

bool abel_radix_refill(abel_radix_heap *heap) {
  radix_bucket *first = heap->buckets;
  if (first->count) return true;
  while (first < heap->buckets + COUNT_OF(heap->buckets) && !first->count) first++;
  if (first == heap->buckets + COUNT_OF(heap->buckets)) return false;
  const radix_bucket moved = *first;
  first->count = 0;
  uint64_t least = UINT64_MAX;
  for (size_t i = 0; i < moved.count; i++) least = min_u64(least, moved.entries[i].key);
  heap->least = least >> heap->shift << heap->shift;
  for (size_t i = 0; i < moved.count; i++) radix_push(heap, moved.entries[i]);
  return !heap->failed;
}

void abel_radix_clear(abel_radix_heap *heap) {
  for (size_t i = 0; i < COUNT_OF(heap->buckets); i++) heap->buckets[i].count = 0;
  heap->least = 0;
  heap->failed = false;
}

void abel_radix_release(abel_radix_heap *heap) {
  for (size_t i = 0; i < COUNT_OF(heap->buckets); i++) free(heap->buckets[i].entries);
}
