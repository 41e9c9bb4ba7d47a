/* The scan of edges, eight at a time. AVX2 cannot pack the lanes that pass, so they are marked in a
 * bitset, and collected afterwards. */
#include "lonestar/sssp/run.h"
#include "runtime/vectors.h"

#if ABEL_HAS_X86_VECTORS

enum { LANES = 8 };

ABEL_WITH_AVX2 ABEL_INLINE __m256i load_lanes(const uint32_t *words) {
  return _mm256_loadu_si256((const __m256i *)words);
}

ABEL_WITH_AVX2 ABEL_INLINE void store_lanes(uint32_t *words, __m256i lanes) {
  _mm256_storeu_si256((__m256i *)words, lanes);
}

/* Returns whether any length does not fit. */
ABEL_WITH_AVX2 ABEL_INLINE bool fill_run(run *edges, const abel_csr csr, span **next,
                                         const span *end) {
  const __m256i lane_numbers = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
  __m256i greatest = _mm256_setzero_si256();
  size_t count = 0;
  span *at = *next;
  while (at < end && count < RUN) {
    const span piece = take_piece((variant){ABEL_U32}, &csr, &at, end, RUN - count);
    const __m256i base = _mm256_set1_epi32((int)piece.length);
    const __m256i room = _mm256_set1_epi32((int)~piece.length);
    const int *nodes = (const int *)csr.neighbours + piece.begin;
    const int *weights = (const int *)csr.weights.data + piece.begin;
    const size_t taken = piece.end - piece.begin;
    size_t done = 0;
    do {
      __m256i live = _mm256_cmpgt_epi32(_mm256_set1_epi32((int)(taken - done)), lane_numbers);
      __m256i lengths = _mm256_add_epi32(
          base, _mm256_min_epu32(room, _mm256_maskload_epi32(weights + done, live)));
      greatest = _mm256_max_epu32(greatest, lengths);
      store_lanes(edges->nodes + count + done, _mm256_maskload_epi32(nodes + done, live));
      store_lanes(edges->lengths + count + done, lengths);
    } while ((done += LANES) < taken);
    count += taken;
  }
  for (size_t i = count; i < count + RUN_STEP; i += LANES) {
    store_lanes(edges->nodes + i, _mm256_setzero_si256());
    store_lanes(edges->lengths + i, _mm256_set1_epi32(-1));
  }
  edges->count = count;
  *next = at;
  return _mm256_movemask_epi8(_mm256_cmpeq_epi32(greatest, _mm256_set1_epi32(-1)));
}

/* Which of eight offers are no improvement. */
ABEL_WITH_AVX2 ABEL_INLINE uint8_t futile_lanes(const run *edges, size_t first, const search *job,
                                                const uint8_t *bounds) {
  __m256i nodes = load_lanes(edges->nodes + first);
  __m256i offered = load_lanes(edges->lengths + first);
  __m256i known;
  if (bounds) {
    offered = _mm256_min_epu32(_mm256_srl_epi32(offered, _mm_cvtsi32_si128((int)job->bound_shift)),
                               _mm256_set1_epi32(NO_BOUND - 1));
    known = _mm256_and_si256(_mm256_i32gather_epi32((const int *)bounds, nodes, 1),
                             _mm256_set1_epi32(UINT8_MAX));
  } else {
    known = _mm256_i32gather_epi32(job->distances, nodes, 4);
  }
  __m256i futile = _mm256_cmpeq_epi32(_mm256_max_epu32(offered, known), offered);
  return (uint8_t)_mm256_movemask_ps(_mm256_castsi256_ps(futile));
}

ABEL_WITH_AVX2 ABEL_INLINE void filter_run(scan *work, const run *edges, const uint8_t *bounds) {
  const search job = *work->job;
  const size_t count = edges->count;
  uint64_t better[RUN / 64] = {0};
  for (size_t i = 0; i < RUN_AHEAD; i += RUN_STEP) prefetch_step(edges, i, bounds, job.distances);
  for (size_t i = 0; i < count; i += LANES) {
    if (i % RUN_STEP == 0) prefetch_step(edges, i + RUN_AHEAD, bounds, job.distances);
    ((uint8_t *)better)[i / LANES] = (uint8_t)~futile_lanes(edges, i, &job, bounds);
  }
  if (count % 64) better[count / 64] &= (UINT64_C(1) << count % 64) - 1;
  size_t kept = work->offers;
  for (size_t word = 0; word * 64 < count; word++)
    for (uint64_t bits = better[word]; bits; bits &= bits - 1, kept++) {
      size_t i = word * 64 + (size_t)__builtin_ctzll(bits);
      work->nodes[kept] = edges->nodes[i];
      work->lengths[kept] = edges->lengths[i];
    }
  work->offers = kept;
}

ABEL_WITH_AVX2 uint64_t abel_scan_spans_avx2(scan *work, span **next, const span *end) {
  bool overflowed = false;
  while (*next < end && work->offers < OFFERS) {
    run edges;
    overflowed |= fill_run(&edges, work->job->csr, next, end);
    if (work->bounds)
      filter_run(work, &edges, work->bounds);
    else
      filter_run(work, &edges, NULL);
  }
  return overflowed ? UINT32_MAX : 0;
}

#endif
