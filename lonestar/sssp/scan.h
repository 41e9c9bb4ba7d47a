/* Delta-stepping's inner loop: from spans of edges to the offers that may be improvements. */
#ifndef ABEL_LONESTAR_SSSP_SCAN_H
#define ABEL_LONESTAR_SSSP_SCAN_H

#include "graphs/graph.h"
#include "lonestar/common/length.h"
#include "lonestar/sssp/search.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/for_each.h>

enum {
  TILE = 1024,        /* edges; a hub's whole tiles become items of their own */
  OFFERS = 512,       /* gathered before they are delivered */
  SCAN_LOOKAHEAD = 8, /* nodes */
  NO_BOUND = 255
};

typedef struct variant {
  abel_type weight;
  bool wide; /* distances take 8 bytes */
} variant;

typedef struct span {
  uint64_t begin;
  uint64_t end;
  uint64_t length;
} span;

typedef struct scan scan;
typedef uint64_t vector_scan(scan *work, span **next, const span *end);

typedef struct search {
  abel_csr csr;
  void *distances;
  variant kind;
  const abel_sssp_frontier *frontier;
  bool tiled;
  unsigned owner_shift;
  double priority_scale; /* for float lengths; an integer is its own priority */
  uint8_t *bounds;       /* NULL, or rows of a byte a node */
  size_t bound_stride;
  unsigned bound_copies;
  unsigned bound_shift; /* of the priority */
  bool *overflowed;
  vector_scan *vectorised; /* or NULL */
} search;

/* One thread's work on one chunk. */
struct scan {
  abel_loop *loop;
  const search *job;
  uint8_t *bounds; /* NULL: compare with the distances */
  size_t offers;
  uint32_t nodes[OFFERS + 2 * TILE];
  uint64_t lengths[OFFERS + 2 * TILE];
};

ABEL_INLINE const void *distance_address(variant kind, const void *distances, uint64_t node) {
  return (const char *)distances + node * (kind.wide ? 8 : 4);
}

ABEL_INLINE uint64_t distance_of(variant kind, const void *distances, uint64_t node) {
  const void *address = distance_address(kind, distances, node);
  return kind.wide ? ABEL_LOAD((const uint64_t *)address) : ABEL_LOAD((const uint32_t *)address);
}

ABEL_INLINE uint64_t priority_of(variant kind, const search *job, uint64_t length) {
  if (!abel_type_is_float(kind.weight)) return length;
  double scaled = double_of_bits(length) * job->priority_scale;
  return (uint64_t)(int64_t)(scaled < 0x1p62 ? scaled : 0x1p62);
}

ABEL_INLINE uint64_t extend(variant kind, uint64_t length, const void *weights, uint64_t edge) {
  abel_values typed = {kind.weight, (void *)weights};
  /* Narrow lengths are added in 64 bits, where they cannot wrap. */
  return kind.wide ? extend_length(length, typed, edge) : length + abel_value_u64(typed, edge);
}

/* An offer can be an improvement only if this is below its node's bound. */
ABEL_INLINE uint64_t grade_of(variant kind, const search *job, unsigned shift, uint64_t length) {
  return min_u64(priority_of(kind, job, length) >> shift, NO_BOUND - 1);
}

/* Keeps the offers that may be improvements. Returns all their lengths ored together. */
ABEL_INLINE uint64_t scan_edges(variant kind, scan *work, span edges) {
  const search *job = work->job;
  const abel_node *neighbours = job->csr.neighbours;
  const void *weights = job->csr.weights.data;
  const void *distances = job->distances;
  const uint8_t *bounds = work->bounds;
  unsigned shift = job->bound_shift;
  size_t kept = work->offers;
  uint64_t seen = 0;
  if (bounds) {
    for (uint64_t edge = edges.begin; edge < edges.end; edge++) {
      abel_node node = work->nodes[kept] = neighbours[edge];
      uint64_t length = work->lengths[kept] = extend(kind, edges.length, weights, edge);
      seen |= length;
      kept += grade_of(kind, job, shift, length) < ABEL_LOAD(&bounds[node]);
    }
  } else {
    for (uint64_t edge = edges.begin; edge < edges.end; edge++) {
      abel_node node = work->nodes[kept] = neighbours[edge];
      uint64_t length = work->lengths[kept] = extend(kind, edges.length, weights, edge);
      seen |= length;
      kept += length < distance_of(kind, distances, node);
    }
  }
  work->offers = kept;
  return seen;
}

ABEL_INLINE void prefetch_span(variant kind, const abel_csr *csr, span edges) {
  enum { PER_LINE = 16, LINES = 3 };
  size_t size = abel_type_size(kind.weight);
  for (uint64_t line = 0; line < LINES; line++) {
    uint64_t edge = min_u64(edges.begin + line * PER_LINE, edges.end);
    __builtin_prefetch(&csr->neighbours[edge]);
    if (size) __builtin_prefetch((const char *)csr->weights.data + edge * size);
  }
}

/* Takes at most so many edges off the span at `*next`, and moves on if that was all of it. */
ABEL_INLINE span take_piece(variant kind, const abel_csr *csr, span **next, const span *end,
                            uint64_t most) {
  span *at = *next;
  if (at + SCAN_LOOKAHEAD < end) prefetch_span(kind, csr, at[SCAN_LOOKAHEAD]);
  const span piece = {at->begin, min_u64(at->end, at->begin + most), at->length};
  if (ABEL_UNLIKELY(piece.end < at->end))
    at->begin = piece.end;
  else
    ++*next;
  return piece;
}

/* Takes edges off the spans from `*next` on, until they end or there are enough offers to deliver.
 * Returns all lengths ored together. */
ABEL_INLINE uint64_t scan_spans(variant kind, scan *work, span **next, const span *end) {
  uint64_t seen = 0;
  span *at = *next;
  while (at < end && work->offers < OFFERS)
    seen |= scan_edges(kind, work, take_piece(kind, &work->job->csr, &at, end, 2 * (uint64_t)TILE));
  *next = at;
  return seen;
}

/* The same with vectors, for weights and distances of 32 bits. They exist only on x86-64. */
uint64_t abel_scan_spans_avx2(scan *work, span **next, const span *end);
uint64_t abel_scan_spans_avx512(scan *work, span **next, const span *end);

#endif
