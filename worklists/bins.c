#include "worklists/bins.h"

#include "runtime/growable.h"
#include "runtime/heap.h"
#include "runtime/util.h"

#include <stdlib.h>

enum { FIRST_TABLE_SIZE = 64 };

struct abel_bin {
  uint64_t key;
  chunk_list chunks;
  bool used;
};

DEFINE_HEAP(keys, uint64_t, a < b)

void abel_bins_free(abel_bins *bins) {
  free(bins->table);
  free(bins->heap);
}

static size_t home_of(const abel_bins *bins, uint64_t key) {
  return scramble(key) & (bins->table_size - 1);
}

/* The key's place, or the free one where it would go. */
static struct abel_bin *probe(const abel_bins *bins, uint64_t key) {
  size_t at = home_of(bins, key);
  while (bins->table[at].used && bins->table[at].key != key) at = (at + 1) & (bins->table_size - 1);
  return &bins->table[at];
}

static bool grow(abel_bins *bins) {
  size_t size = max_u64(2 * bins->table_size, FIRST_TABLE_SIZE);
  if (!reserve_array(&bins->heap, &bins->heap_capacity, size / 2, sizeof *bins->heap)) return false;
  struct abel_bin *table = calloc(size, sizeof *table);
  if (!table) return false;
  struct abel_bin *old = bins->table;
  size_t old_size = bins->table_size;
  bins->table = table;
  bins->table_size = size;
  for (size_t i = 0; i < old_size; i++)
    if (old[i].used) *probe(bins, old[i].key) = old[i];
  free(old);
  return true;
}

chunk_list *abel_bins_at(abel_bins *bins, uint64_t key) {
  if (2 * bins->count == bins->table_size && !grow(bins)) return NULL;
  struct abel_bin *bin = probe(bins, key);
  if (bin->used) return &bin->chunks;
  *bin = (struct abel_bin){.key = key, .used = true};
  keys_push(bins->heap, &bins->count, key, NULL);
  return &bin->chunks;
}

/* Closes the gap by moving later entries back, so that no tombstones build up. */
static void erase(abel_bins *bins, size_t gap) {
  size_t mask = bins->table_size - 1;
  for (size_t at = (gap + 1) & mask; bins->table[at].used; at = (at + 1) & mask)
    if (((at - home_of(bins, bins->table[at].key)) & mask) >= ((at - gap) & mask)) {
      bins->table[gap] = bins->table[at];
      gap = at;
    }
  bins->table[gap].used = false;
}

chunk_list abel_bins_pop(abel_bins *bins) {
  struct abel_bin *bin = probe(bins, keys_pop(bins->heap, &bins->count, NULL));
  chunk_list chunks = bin->chunks;
  erase(bins, (size_t)(bin - bins->table));
  return chunks;
}
