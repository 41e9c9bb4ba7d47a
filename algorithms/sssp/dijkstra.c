/* Serial Dijkstra on a binary heap that keeps outdated entries until they surface. */
#include "algorithms/common/length.h"
#include "algorithms/sssp/search.h"
#include "runtime/growable.h"
#include "runtime/heap.h"
#include "runtime/stats.h"
#include "runtime/status.h"

#include <abel/progress.h>
#include <abel/stats.h>

#include <stdlib.h>

enum { NODES_PER_REPORT = 1 << 16 };

typedef struct entry {
  uint64_t length;
  abel_node node;
} entry;

typedef struct entry_heap {
  entry *entries;
  size_t count;
  size_t capacity;
  uint64_t scanned;
} entry_heap;

DEFINE_HEAP(by_length, entry, a.length < b.length)

ABEL_INLINE bool heap_push(entry_heap *queue, entry added) {
  if (!reserve_array(&queue->entries, &queue->capacity, queue->count + 1, sizeof added))
    return false;
  by_length_push(queue->entries, &queue->count, added, NULL);
  return true;
}

ABEL_INLINE abel_status search(abel_values distances, bool *overflowed, entry_heap *queue,
                               abel_runtime *runtime, const abel_csr csr, abel_node source) {
  const uint64_t too_long = infinite_length(distances.type);
  bool enough_memory = heap_push(queue, (entry){0, source});
  while (enough_memory && queue->count > 0) {
    entry nearest = by_length_pop(queue->entries, &queue->count, NULL);
    if (nearest.length != weight_bits(distances, nearest.node)) continue;
    if (++queue->scanned % NODES_PER_REPORT == 0 &&
        abel_report_progress(runtime, "searching", queue->scanned, csr.nodes))
      return ABEL_ERROR_CANCELLED;
    for (uint64_t edge = csr.offsets[nearest.node]; edge < csr.offsets[nearest.node + 1]; edge++) {
      entry offer = {extend_length(nearest.length, csr.weights, edge), csr.neighbours[edge]};
      if (offer.length >= too_long) *overflowed = true;
      if (offer.length >= weight_bits(distances, offer.node)) continue;
      set_weight_bits(distances, offer.node, offer.length);
      enough_memory &= heap_push(queue, offer);
    }
  }
  return enough_memory ? ABEL_OK : abel_out_of_memory();
}

abel_status abel_dijkstra(abel_values distances, bool *overflowed, abel_runtime *runtime,
                          const abel_csr *csr, abel_node source) {
  const double start = abel_seconds();
  entry_heap queue = {0};
  const abel_status status = search(distances, overflowed, &queue, runtime, *csr, source);
  free(queue.entries);
  return status ? status
                : abel_report_loop(runtime, "SSSP", queue.scanned, queue.scanned - 1,
                                   abel_seconds() - start);
}
