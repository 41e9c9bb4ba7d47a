/* One thread's map from 64-bit keys to lists of chunks, with the least key at hand: a hash table
 * beside a binary heap, so the cost follows the number of keys and not their spread. */
#ifndef ABEL_WORKLISTS_BINS_H
#define ABEL_WORKLISTS_BINS_H

#include "worklists/chunk_queue.h"

/* Zero is empty. */
typedef struct abel_bins {
  struct abel_bin *table;
  uint64_t *heap;
  size_t count;
  size_t heap_capacity;
  size_t table_size; /* a power of two, at least twice the count */
} abel_bins;

void abel_bins_free(abel_bins *bins);

/* The list under a key, made empty if it is new; NULL when memory ran out. It is valid until the
 * map next changes. */
chunk_list *abel_bins_at(abel_bins *bins, uint64_t key);

/* These two need a count above zero. */
static inline uint64_t abel_bins_least(const abel_bins *bins) { return bins->heap[0]; }
chunk_list abel_bins_pop(abel_bins *bins);

#endif
