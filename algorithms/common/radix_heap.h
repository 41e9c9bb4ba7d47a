/* A priority queue for Dijkstra's search, whose keys never fall below the last one taken (Ahuja,
 * Mehlhorn, Orlin and Tarjan, 1990). An entry lies in the bucket of the highest bit in which its
 * key differs from that last one, so it moves only a few times. Zero is empty. */
#ifndef ABEL_ALGORITHMS_COMMON_RADIX_HEAP_H
#define ABEL_ALGORITHMS_COMMON_RADIX_HEAP_H

#include "runtime/growable.h"
#include "runtime/util.h"

#include <abel/graph.h>

typedef struct radix_entry {
  uint64_t key;
  abel_node node;
} radix_entry;

typedef struct radix_bucket {
  radix_entry *entries;
  size_t count;
  size_t capacity;
} radix_bucket;

typedef struct abel_radix_heap {
  uint64_t least; /* the key of all in the first bucket, without its lowest bits */
  unsigned shift; /* how many of those the order ignores */
  bool failed;    /* for lack of memory, and has lost entries */
  radix_bucket buckets[65];
} abel_radix_heap;

ABEL_INLINE void radix_push(abel_radix_heap *heap, radix_entry added) {
  radix_bucket *bucket = &heap->buckets[bit_width((added.key ^ heap->least) >> heap->shift)];
  if (reserve_array(&bucket->entries, &bucket->capacity, bucket->count + 1, sizeof added))
    bucket->entries[bucket->count++] = added;
  else
    heap->failed = true;
}

/* Fills the first bucket with the least entries, if it is empty. Returns false if the heap is. */
bool abel_radix_refill(abel_radix_heap *heap);

/* After that has returned true. */
ABEL_INLINE radix_entry radix_pop(abel_radix_heap *heap) {
  return heap->buckets[0].entries[--heap->buckets[0].count];
}

/* Empties it, and keeps its memory. */
void abel_radix_clear(abel_radix_heap *heap);
void abel_radix_release(abel_radix_heap *heap);

#endif
