/* Shortest paths in a graph so small that a heap's mispredicted branches would be most of the time.
 *
 * Each round scans the nearest of the waiting nodes, about a quarter of them, and the rest wait on
 * (ρ-stepping; Dong, Gu, Sun and Zhang, 2021). A few nodes are scanned twice, but no branch depends
 * on a distance. */
#include "algorithms/common/length.h"
#include "algorithms/sssp/search.h"
#include "runtime/util.h"

#include <abel/memory.h>

enum {
  SAMPLES = 4,
  MOST_PASSES = 4 /* over the edges; some graphs would take very many */
};

typedef struct small_search {
  abel_node *waiting;
  abel_node *near;
  uint8_t *is_waiting;
  size_t count; /* that wait */
  uint64_t scanned;
  bool overflowed;
} small_search;

/* Moves those no farther than the nearest of a few from `waiting` to `near`. Returns how many. */
ABEL_INLINE size_t take_nearest(small_search *work, abel_values distances) {
  uint64_t limit = UINT64_MAX;
  for (size_t i = 0; i < SAMPLES; i++)
    limit = min_u64(limit, weight_bits(distances, work->waiting[i * work->count / SAMPLES]));
  size_t near = 0;
  for (size_t i = 0; i < work->count; i++) {
    abel_node node = work->waiting[i];
    work->near[near] = work->waiting[i - near] = node;
    near += weight_bits(distances, node) <= limit;
  }
  work->count -= near;
  return near;
}

ABEL_INLINE void scan(small_search *work, abel_values distances, const abel_csr *csr,
                      abel_node node) {
  const uint64_t length = weight_bits(distances, node);
  const uint64_t too_long = too_long_for(distances.type);
  work->is_waiting[node] = false;
  for (uint64_t edge = csr->offsets[node], end = csr->offsets[node + 1]; edge < end; edge++) {
    const abel_node to = csr->neighbours[edge];
    uint64_t offer = extend_length(length, csr->weights, edge);
    if (ABEL_UNLIKELY(offer >= too_long)) {
      work->overflowed = true;
      offer = too_long;
    }
    const uint64_t known = weight_bits(distances, to);
    const uint8_t was_waiting = work->is_waiting[to];
    const uint8_t waits = was_waiting | (offer < known);
    set_weight_bits(distances, to, min_u64(offer, known));
    work->is_waiting[to] = waits;
    work->waiting[work->count] = to;
    work->count += (size_t)(waits - was_waiting);
  }
}

ABEL_INLINE small_search search(small_search work, abel_values distances, const abel_csr csr) {
  for (uint64_t edges = 0; work.count > 0 && edges <= MOST_PASSES * csr.edges;) {
    const size_t near = take_nearest(&work, distances);
    for (size_t i = 0; i < near; i++) {
      edges += abel_degree(&csr, work.near[i]);
      scan(&work, distances, &csr, work.near[i]);
    }
    work.scanned += near;
  }
  return work;
}

uint64_t abel_search_small(abel_values distances, bool *overflowed, abel_runtime *runtime,
                           const abel_csr *csr, abel_node source) {
  const size_t room = (size_t)csr->nodes + 1;
  abel_node *arrays = abel_alloc(runtime, room, 2 * sizeof(abel_node) + 1, ABEL_LOCAL);
  if (!arrays) return 0;
  small_search work = {arrays, arrays + room, (uint8_t *)(arrays + 2 * room), 1};
  work.waiting[0] = source;
  set_weight_bits(distances, source, 0);
  abel_csr usual = *csr; /* with its types as constants */
  usual.weights.type = ABEL_U32;
  work = distances.type == ABEL_U32 && csr->weights.type == ABEL_U32
             ? search(work, (abel_values){ABEL_U32, distances.data}, usual)
             : search(work, distances, *csr);
  abel_free(arrays);
  *overflowed = work.overflowed;
  return work.count ? 0 : work.scanned;
}
