/* Serial Dijkstra on a binary heap that keeps outdated entries until they surface. */
#include "lonestar/distances/length.h"
#include "lonestar/sssp/search.h"
#include "runtime/status.h"

#include <stdlib.h>

typedef struct entry {
  uint64_t length;
  abel_node node;
} entry;

typedef struct heap {
  entry *entries;
  size_t count;
  size_t capacity;
} heap;

static bool heap_push(heap *queue, entry added) {
  if (queue->count == queue->capacity) {
    size_t capacity = 2 * queue->capacity + 64;
    entry *entries = realloc(queue->entries, capacity * sizeof *entries);
    if (!entries) return false;
    queue->entries = entries;
    queue->capacity = capacity;
  }
  size_t at = queue->count++;
  for (; at > 0 && queue->entries[(at - 1) / 2].length > added.length; at = (at - 1) / 2)
    queue->entries[at] = queue->entries[(at - 1) / 2];
  queue->entries[at] = added;
  return true;
}

static entry heap_pop(heap *queue) {
  entry *entries = queue->entries;
  entry least = entries[0];
  entry sinking = entries[--queue->count];
  size_t at = 0;
  for (size_t child; (child = 2 * at + 1) < queue->count; at = child) {
    child += child + 1 < queue->count && entries[child + 1].length < entries[child].length;
    if (entries[child].length >= sinking.length) break;
    entries[at] = entries[child];
  }
  entries[at] = sinking;
  return least;
}

abel_status abel_dijkstra(abel_values distances, bool *overflowed, const abel_csr *csr,
                          abel_node source) {
  uint64_t *lengths = distances.data;
  heap queue = {0};
  lengths[source] = 0;
  bool enough_memory = heap_push(&queue, (entry){0, source});
  while (enough_memory && queue.count > 0) {
    entry nearest = heap_pop(&queue);
    if (nearest.length != lengths[nearest.node]) continue;
    for (uint64_t edge = csr->offsets[nearest.node]; edge < csr->offsets[nearest.node + 1];
         edge++) {
      entry offer = {extend_length(nearest.length, csr->weights, edge), csr->neighbours[edge]};
      *overflowed |= offer.length == infinite_length(distances.type);
      if (offer.length >= lengths[offer.node]) continue;
      lengths[offer.node] = offer.length;
      enough_memory &= heap_push(&queue, offer);
    }
  }
  free(queue.entries);
  return enough_memory ? ABEL_OK : abel_out_of_memory();
}
