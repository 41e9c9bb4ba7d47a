/* The first stage of the staged path. The edges of many nodes are copied into one batch, so that
 * the later stages are plain loops over arrays, however short the lists. */
#include "engines/edges/push.h"

#include "graphs/graph.h"
#include "runtime/x86_lanes.h"

enum { SPAN_LOOKAHEAD = 8, LINES_AHEAD = 3, SHORT_STEP = 4, LONG_STEP = 16 };

/* The spans that are left to copy. */
typedef struct span_queue {
  edge_span *next;
  const edge_span *end;
} span_queue;

/* The first lines of a list. The processor notices a long one by itself. */
ABEL_INLINE void prefetch_span(const abel_csr *csr, size_t weight_size, edge_span edges) {
  for (uint64_t line = 0; line < LINES_AHEAD; line++) {
    uint64_t edge = min_u64(edges.begin + line * LONG_STEP, edges.end);
    abel_prefetch_far(&csr->neighbours[edge]);
    if (weight_size) abel_prefetch_far(element_at(csr->weights.data, edge, weight_size));
  }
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

/* Takes edges off the spans until the batch in flight is full. Copying whole steps, past a list's
 * end, saves a mispredicted branch for each. */
ABEL_INLINE void fill_in_steps(size_t size, size_t step, copy_fn *copy, edge_scratch *scratch,
                               const abel_csr csr, const void *messages, span_queue *spans) {
  _Static_assert((int)LONG_STEP <= (int)ABEL_EDGE_PADDING, "copies stay within the padding");
  const abel_edge_batch to = scratch->in_flight;
  const size_t weight_size = scratch->job->stored_weight_size;
  const bool wants_senders = scratch->job->has.along_at;
  const uint32_t *from_weights = csr.weights.data;
  uint32_t *weights = scratch->stored_weights;
  size_t count = 0;
  span_queue queue = *spans;
  while (queue.next < queue.end && count < BATCH) {
    if (step == LONG_STEP && queue.next + SPAN_LOOKAHEAD < queue.end)
      prefetch_span(&csr, weight_size, queue.next[SPAN_LOOKAHEAD]);
    const edge_span edges = *queue.next;
    const size_t taken = min_u64(edges.end - edges.begin, BATCH - count);
    const void *message = element_at(messages, edges.message, size);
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
  scratch->in_flight.count = count;
  *spans = queue;
}

typedef void fill_fn(edge_scratch *scratch, const abel_csr *csr, const void *messages,
                     span_queue *spans);

#define DEFINE_FILL(name, step, copy)                                                              \
  static void name(edge_scratch *scratch, const abel_csr *csr, const void *messages,               \
                   span_queue *spans) {                                                            \
    WITH_CONSTANT_SIZE(fill_in_steps, scratch->job->has.message_size, step, copy, scratch, *csr,   \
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

edge_span *abel_stage_edges(edge_scratch *scratch, const abel_csr *csr, const void *messages,
                            edge_span *spans, const edge_span *end) {
  const edge_job *job = scratch->job;
  for (size_t i = 0; job->dense && i < SPAN_LOOKAHEAD && spans + i < end; i++)
    prefetch_span(csr, job->stored_weight_size, spans[i]);
  span_queue queue = {spans, end};
  fill_for(job)(scratch, csr, messages, &queue);
  return queue.next;
}
