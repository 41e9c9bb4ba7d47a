/* The scan of edges, sixteen at a time. */
#include "lonestar/sssp/run.h"
#include "runtime/vectors.h"

#if ABEL_HAS_X86_VECTORS

/* Returns the greatest length. */
ABEL_WITH_AVX512 ABEL_INLINE uint32_t fill_run(run *edges, const abel_csr csr, span **next,
                                               const span *end) {
  __m512i greatest = _mm512_setzero_si512();
  size_t count = 0;
  span *at = *next;
  while (at < end && count < RUN) {
    const span piece = take_piece((variant){ABEL_U32}, &csr, &at, end, RUN - count);
    const __m512i base = _mm512_set1_epi32((int)piece.length);
    const __m512i room = _mm512_set1_epi32((int)~piece.length);
    const abel_node *nodes = csr.neighbours + piece.begin;
    const uint32_t *weights = (const uint32_t *)csr.weights.data + piece.begin;
    const size_t taken = piece.end - piece.begin;
    size_t done = 0;
    do {
      __mmask16 live = first_lanes(taken - done);
      __m512i lengths = _mm512_add_epi32(
          base, _mm512_min_epu32(room, _mm512_maskz_loadu_epi32(live, weights + done)));
      greatest = _mm512_max_epu32(greatest, lengths);
      _mm512_storeu_si512(edges->nodes + count + done,
                          _mm512_maskz_loadu_epi32(live, nodes + done));
      _mm512_storeu_si512(edges->lengths + count + done, lengths);
    } while ((done += WIDE_LANES) < taken);
    count += taken;
  }
  _mm512_storeu_si512(edges->nodes + count, _mm512_setzero_si512());
  edges->count = count;
  *next = at;
  return _mm512_reduce_max_epu32(greatest);
}

ABEL_WITH_AVX512 ABEL_INLINE void filter_run(scan *work, const run *edges, const uint8_t *bounds) {
  const __m512i shift = _mm512_set1_epi32((int)work->job->bound_shift);
  const uint32_t *distances = work->job->distances;
  const size_t count = edges->count;
  size_t kept = work->offers;
  for (size_t i = 0; i < RUN_AHEAD; i += WIDE_LANES) prefetch_step(edges, i, bounds, distances);
  for (size_t i = 0; i < count; i += WIDE_LANES) {
    prefetch_step(edges, i + RUN_AHEAD, bounds, distances);
    __mmask16 live = first_lanes(count - i);
    __m512i nodes = _mm512_loadu_si512(edges->nodes + i);
    __m512i lengths = _mm512_loadu_si512(edges->lengths + i);
    __m512i grades =
        _mm512_min_epu32(_mm512_srlv_epi32(lengths, shift), _mm512_set1_epi32(NO_BOUND - 1));
    __mmask16 better = bounds
                           ? _mm512_cmplt_epu32_mask(grades, gather_bytes(bounds, live, nodes))
                           : _mm512_cmplt_epu32_mask(lengths, gather_words(distances, live, nodes));
    lengths = _mm512_maskz_compress_epi32(better, lengths);
    _mm512_storeu_si512(work->nodes + kept, _mm512_maskz_compress_epi32(better, nodes));
    _mm512_storeu_si512(work->lengths + kept,
                        _mm512_cvtepu32_epi64(_mm512_castsi512_si256(lengths)));
    _mm512_storeu_si512(work->lengths + kept + WIDE_LANES / 2,
                        _mm512_cvtepu32_epi64(_mm512_extracti64x4_epi64(lengths, 1)));
    kept += (size_t)__builtin_popcount(better);
  }
  work->offers = kept;
}

ABEL_WITH_AVX512 uint64_t abel_scan_spans_avx512(scan *work, span **next, const span *end) {
  uint64_t seen = 0;
  while (*next < end && work->offers < OFFERS) {
    run edges;
    seen |= fill_run(&edges, work->job->csr, next, end);
    if (work->bounds)
      filter_run(work, &edges, work->bounds);
    else
      filter_run(work, &edges, NULL);
  }
  return seen;
}

#endif
