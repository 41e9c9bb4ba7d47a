/* Serial Dijkstra on a binary heap that keeps outdated entries until they surface. */
#include "algorithms/common/length.h"
#include "algorithms/sssp/search.h"
#include "runtime/growable.h"
#include "runtime/heap.h"
#include "runtime/status.h"

#include <abel/progress.h>

enum { NODES_PER_REPORT = 1 << 16 };

typedef struct abel_reached entry;

DEFINE_HEAP(by_length, entry, a.length < b.length)

ABEL_INLINE bool heap_push(abel_sssp_frontier *queue, entry added) {
  if (!reserve_array(&queue->entries, &queue->capacity, queue->count + 1, sizeof added))
    return false;
  by_length_push(queue->entries, &queue->count, added, NULL);
  return true;
}

ABEL_INLINE abel_status search(abel_values distances, bool *overflowed, abel_sssp_frontier *queue,
                               abel_runtime *runtime, const abel_csr csr, abel_node source,
                               size_t widest) {
  const uint64_t too_long = too_long_for(distances.type);
  set_weight_bits(distances, source, 0);
  bool enough_memory = heap_push(queue, (entry){0, source});
  while (enough_memory && queue->count > 0 &&
         queue->count + abel_degree(&csr, queue->entries[0].node) <= widest) {
    entry nearest = by_length_pop(queue->entries, &queue->count, NULL);
    if (nearest.length != weight_bits(distances, nearest.node)) continue;
    if (++queue->scanned % NODES_PER_REPORT == 0 &&
        abel_report_progress(runtime, "searching", queue->scanned, csr.nodes))
      return ABEL_ERROR_CANCELLED;
    for (uint64_t edge = csr.offsets[nearest.node]; edge < csr.offsets[nearest.node + 1]; edge++) {
      entry offer = {extend_length(nearest.length, csr.weights, edge), csr.neighbours[edge]};
      if (offer.length >= too_long) {
        *overflowed = true;
        offer.length = too_long;
      }
      if (offer.length >= weight_bits(distances, offer.node)) continue;
      set_weight_bits(distances, offer.node, offer.length);
      enough_memory &= heap_push(queue, offer);
    }
  }
  return enough_memory ? ABEL_OK : abel_out_of_memory();
}

abel_status abel_dijkstra(abel_values distances, bool *overflowed, abel_sssp_frontier *frontier,
                          abel_runtime *runtime, const abel_csr *csr, abel_node source,
                          size_t widest) {
  abel_sssp_frontier queue = *frontier;
  abel_csr usual = *csr; /* with its types as constants */
  usual.weights.type = ABEL_U32;
  abel_status status = distances.type == ABEL_U32 && csr->weights.type == ABEL_U32
                           ? search((abel_values){ABEL_U32, distances.data}, overflowed, &queue,
                                    runtime, usual, source, widest)
                           : search(distances, overflowed, &queue, runtime, *csr, source, widest);
  *frontier = queue;
  return status;
}
