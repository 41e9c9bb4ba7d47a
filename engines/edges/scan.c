/* From turns to arrivals. The edges of many nodes are copied into one batch, so that the later
 * steps are plain loops over arrays, however short the lists. */
#include "engines/edges/push.h"

#include "graphs/graph.h"
#include "runtime/x86_lanes.h"

enum {
  NODE_LOOKAHEAD = 32,
  SPAN_LOOKAHEAD = 8,
  SHORT_LINES = 2,
  LONG_LINES = 3,
  SHORT_STEP = 4,
  LONG_STEP = 16
};

typedef struct span {
  uint64_t begin;
  uint64_t end;
  abel_node sender;
  uint32_t turn;
} span;

/* The spans that are left to copy. */
typedef struct span_queue {
  span *next;
  const span *end;
} span_queue;

/* The first lines of a list. The processor notices a long one by itself. */
ABEL_INLINE void prefetch_span(const abel_csr *csr, size_t weight_size, uint64_t lines,
                               span edges) {
  for (uint64_t line = 0; line < lines; line++) {
    uint64_t edge = min_u64(edges.begin + line * LONG_STEP, edges.end);
    abel_prefetch(&csr->neighbours[edge], lines == LONG_LINES);
    if (weight_size)
      abel_prefetch(element_at(csr->weights.data, edge, weight_size), lines == LONG_LINES);
  }
}

/* Turns become spans of less than two tiles each, if there are threads to share the rest. */
static size_t find_spans(span *spans, const pusher *self, unsigned side,
                         const abel_edge_batch turns) {
  const edge_push *push = self->push;
  const abel_csr csr = *push->job->sides[side];
  const uint64_t first_tile = csr.nodes + side * push->side_tiles;
  const bool shares = push->side_tiles && self->loop && self->loop->worker->team_size > 1;
  const bool short_lists = !push->job->dense;
  const size_t weight_size = push->job->stored_weight_size;
  size_t count = 0;
  for (size_t turn = 0; turn < min_u64(NODE_LOOKAHEAD, turns.count); turn++)
    __builtin_prefetch(&csr.offsets[turns.nodes[turn]]);
  for (uint32_t turn = 0; turn < turns.count; turn++) {
    __builtin_prefetch(&csr.offsets[turns.nodes[min_u64(turn + NODE_LOOKAHEAD, turns.count - 1)]]);
    abel_node node = turns.nodes[turn];
    if (ABEL_UNLIKELY(node >= csr.nodes) && push->first_list && node >= push->first_list) {
      node -= (abel_node)push->first_list;
    } else if (ABEL_UNLIKELY(node >= csr.nodes)) {
      uint64_t begin = (node - first_tile) * TILE;
      if (node - first_tile < push->side_tiles)
        spans[count++] = (span){begin, begin + TILE,
                                push->job->has.along_at || push->skips_leaves
                                    ? abel_edge_source_node(&csr, begin)
                                    : node,
                                turn};
      continue;
    }
    span edges = {csr.offsets[node], csr.offsets[node + 1], node, turn};
    if (ABEL_UNLIKELY(edges.end - edges.begin >= 2 * (uint64_t)TILE) && shares) {
      uint64_t first = divide_up(edges.begin, TILE);
      uint64_t end = edges.end / TILE;
      abel_share_tiles(self, side, first, end,
                       element_at(turns.messages, turn, push->job->has.message_size));
      spans[count++] = (span){edges.begin, first * TILE, node, turn};
      edges.begin = end * TILE;
    }
    if (short_lists) prefetch_span(&csr, weight_size, SHORT_LINES, edges);
    spans[count++] = edges;
  }
  return count;
}

/* Each copies a step's worth of words, of which only the first `live` matter. The vector forms read
 * no further than that, as the next cache line would be a miss that nothing has prefetched. */
typedef void copy_fn(void *to, const void *from, size_t live);

ABEL_INLINE void copy_short_step(void *to, const void *from, size_t live) {
  (void)live;
  memcpy(to, from, SHORT_STEP * sizeof(uint32_t));
}

ABEL_INLINE void copy_long_step(void *to, const void *from, size_t live) {
  (void)live;
  memcpy(to, from, LONG_STEP * sizeof(uint32_t));
}

/* Takes edges off the spans until the arrivals are full. Copying whole steps, past a list's end,
 * saves a mispredicted branch for each. */
ABEL_INLINE void fill_in_steps(size_t size, size_t step, copy_fn *copy, edge_bench *bench,
                               const abel_csr csr, const void *messages, span_queue *spans) {
  _Static_assert((int)LONG_STEP <= (int)ABEL_EDGE_PADDING, "copies stay within the padding");
  const abel_edge_batch to = bench->arrivals;
  const size_t weight_size = bench->job->stored_weight_size;
  const bool wants_senders = bench->job->has.along_at;
  const uint32_t *from_weights = csr.weights.data;
  uint32_t *weights = bench->stored_weights;
  size_t count = 0;
  span_queue queue = *spans;
  while (queue.next < queue.end && count < BATCH) {
    if (step == LONG_STEP && queue.next + SPAN_LOOKAHEAD < queue.end)
      prefetch_span(&csr, weight_size, LONG_LINES, queue.next[SPAN_LOOKAHEAD]);
    const span edges = *queue.next;
    const size_t taken = min_u64(edges.end - edges.begin, BATCH - count);
    const void *message = element_at(messages, edges.turn, size);
    uint64_t held = 0;
    if (size <= sizeof held) message = memcpy(&held, message, size);
    size_t done = 0;
    do {
      const uint64_t edge = edges.begin + done;
      const size_t place = count + done;
      const size_t live = min_u64(taken - done, step);
      copy(to.nodes + place, csr.neighbours + edge, live);
      if (weight_size == 4) copy(weights + place, from_weights + edge, live);
      if (weight_size == 8) {
        copy(weights + 2 * place, from_weights + 2 * edge, min_u64(2 * live, step));
        copy(weights + 2 * place + step, from_weights + 2 * edge + step,
             max_u64(2 * live, step) - step);
      }
      for (size_t i = 0; i < step; i++)
        memcpy(element_at(to.messages, place + i, size), message, size);
      for (size_t i = 0; wants_senders && i < step; i++) to.senders[place + i] = edges.sender;
    } while ((done += step) < taken);
    count += taken;
    if (ABEL_UNLIKELY(edges.begin + taken < edges.end))
      queue.next->begin += taken;
    else
      queue.next++;
  }
  bench->arrivals.count = count;
  *spans = queue;
}

typedef void fill_fn(edge_bench *bench, const abel_csr *csr, const void *messages,
                     span_queue *spans);

#define DEFINE_FILL(name, step, copy)                                                              \
  static void name(edge_bench *bench, const abel_csr *csr, const void *messages,                   \
                   span_queue *spans) {                                                            \
    WITH_CONSTANT_SIZE(fill_in_steps, bench->job->has.message_size, step, copy, bench, *csr,       \
                       messages, spans);                                                           \
  }
DEFINE_FILL(fill_short, SHORT_STEP, copy_short_step)
DEFINE_FILL(fill_long, LONG_STEP, copy_long_step)

#if ABEL_HAS_X86_VECTORS
ABEL_WITH_AVX2 ABEL_INLINE void copy_with_avx2(void *to, const void *from, size_t live) {
  for (int first = 0; first < LONG_STEP; first += LONG_STEP / 2) {
    __m256i lanes = _mm256_cmpgt_epi32(_mm256_set1_epi32((int)live - first),
                                       _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    _mm256_storeu_si256((__m256i *)((int *)to + first),
                        _mm256_maskload_epi32((const int *)from + first, lanes));
  }
}

ABEL_WITH_AVX512 ABEL_INLINE void copy_with_avx512(void *to, const void *from, size_t live) {
  _mm512_storeu_si512(to, _mm512_maskz_loadu_epi32(first_lanes(live), from));
}

ABEL_WITH_AVX2 DEFINE_FILL(fill_with_avx2, LONG_STEP, copy_with_avx2)
ABEL_WITH_AVX512 DEFINE_FILL(fill_with_avx512, LONG_STEP, copy_with_avx512)
#endif

    static fill_fn *fill_for(const edge_job *job) {
  if (!job->dense) return fill_short;
#if ABEL_HAS_X86_VECTORS
  if (job->vectors == ABEL_AVX512) return fill_with_avx512;
  if (job->vectors == ABEL_AVX2) return fill_with_avx2;
#endif
  return fill_long;
}

void abel_scan_turns(pusher *self, const abel_edge_batch *turns) {
  edge_bench *bench = self->bench;
  const edge_job *job = bench->job;
  const edge_bounds *bounds = &self->push->bounds;
  /* Held messages rejoin the arrivals, from any sender. */
  const bool knows_hubs = self->push->skips_leaves && !self->push->held;
  for (unsigned side = 0; side < job->side_count; side++) {
    const abel_csr *csr = job->sides[side];
    span spans[2 * TURNS];
    size_t count = find_spans(spans, self, side, *turns);
    span_queue queue = {spans, spans + count};
    for (size_t i = 0; job->dense && i < min_u64(SPAN_LOOKAHEAD, count); i++)
      prefetch_span(csr, job->stored_weight_size, LONG_LINES, spans[i]);
    while (queue.next < queue.end && !abel_team_stopped(bench->scope.worker)) {
      const span first = *queue.next;
      self->hub = knows_hubs && first.end - first.begin >= BATCH ? &first.sender : NULL;
      fill_for(job)(bench, csr, turns->messages, &queue);
      bench->work += bench->arrivals.count;
      bench->scanned += bench->arrivals.count;
      if (job->has.along || bounds->rows) abel_cross_arrivals(bench);
      if (bounds->rows && !self->hub) abel_filter_arrivals(bounds, bench);
      abel_deliver_arrivals(self);
      self->hub = NULL;
    }
  }
}

abel_trickled abel_trickle(edge_bench *bench, node_set *active, uint64_t most_rounds,
                           bool numbered) {
  abel_trickled done = {0};
  const edge_job *job = bench->job;
  if (job->side_count > 1 || job->converts || !active->listed ||
      max_u64(active->size.nodes, active->size.edges) > ABEL_TRICKLE_EDGES)
    return done;
  abel_edge_batch nodes = {active->list.count, active->list.data, bench->turns.messages};
  for (size_t i = 0; i < nodes.count; i++) active->bits[nodes.nodes[i] / 64] = 0;
  run_task(bench, &(abel_edge_task){.step = ABEL_STEP_TRICKLE,
                                    .batch = &nodes,
                                    .count = min_u64(most_rounds, ABEL_LONGEST_TRICKLE),
                                    .offsets = job->sides[0]->offsets,
                                    .neighbours = job->sides[0]->neighbours,
                                    .weights = job->sides[0]->weights.data,
                                    .output = &done,
                                    .flags = (uint8_t *)&bench->scope.worker->team->stopped,
                                    .numbered = numbered});
  active->list.count = abel_keep_new_nodes(active->bits, nodes.nodes, nodes.count);
  active->size = abel_tally_list(job, nodes.nodes, nodes.count);
  return done;
}
