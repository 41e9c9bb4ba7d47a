/* The filter of bounds, eight or sixteen messages at a time. A gather overlaps only its own misses,
 * so the bounds are prefetched all the same. */
#include "engines/edges/bounds.h"
#include "runtime/x86_lanes.h"

#if ABEL_HAS_X86_VECTORS

enum { AHEAD = 48, LANES = 8 };

ABEL_INLINE void prefetch_bounds(const uint8_t *row, const abel_node *nodes, size_t count) {
  for (size_t lane = 0; lane < count; lane++) abel_prefetch_far(&row[nodes[lane]]);
}

/* How many grades below the best each of eight priorities is. */
ABEL_WITH_AVX512 ABEL_INLINE __m256i wide_steps(const uint64_t *priorities, __m512i base,
                                                __m512i shift) {
  __m512i above = _mm512_sub_epi64(_mm512_max_epu64(_mm512_loadu_si512(priorities), base), base);
  return _mm512_cvtusepi64_epi32(_mm512_srlv_epi64(above, shift));
}

ABEL_WITH_AVX512 size_t abel_find_useful_avx512(uint32_t *places, const edge_bounds *bounds,
                                                const uint8_t *row,
                                                const abel_edge_batch *in_flight) {
  const abel_edge_batch batch = *in_flight;
  const __m512i base = _mm512_set1_epi64((long long)bounds->base);
  const __m512i shift = _mm512_set1_epi64(bounds->shift);
  __m512i here = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  size_t count = 0;
  prefetch_bounds(row, batch.nodes, min_u64(AHEAD, batch.count));
  for (size_t i = 0; i < batch.count; i += WIDE_LANES) {
    if (i + AHEAD < batch.count) prefetch_bounds(row, batch.nodes + i + AHEAD, WIDE_LANES);
    __mmask16 live = first_lanes(batch.count - i);
    __m512i steps =
        _mm512_inserti64x4(_mm512_castsi256_si512(wide_steps(batch.priorities + i, base, shift)),
                           wide_steps(batch.priorities + i + LANES, base, shift), 1);
    __m512i grades = _mm512_sub_epi32(_mm512_set1_epi32(BEST_GRADE),
                                      _mm512_min_epu32(steps, _mm512_set1_epi32(BEST_GRADE - 1)));
    __mmask16 useful = _mm512_mask_cmpgt_epu32_mask(
        live, grades, gather_bytes(row, live, _mm512_loadu_si512(batch.nodes + i)));
    _mm512_storeu_si512(places + count, _mm512_maskz_compress_epi32(useful, here));
    count += (size_t)__builtin_popcount(useful);
    here = _mm512_add_epi32(here, _mm512_set1_epi32(WIDE_LANES));
  }
  return count;
}

ABEL_WITH_AVX512 size_t abel_find_urgent_avx512(uint32_t *places, const abel_edge_batch *in_flight,
                                                uint64_t limit) {
  const abel_edge_batch batch = *in_flight;
  const __m512i limits = _mm512_set1_epi64((long long)limit);
  __m512i here = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  size_t count = 0;
  for (size_t i = 0; i < batch.count; i += WIDE_LANES) {
    const uint64_t *priorities = batch.priorities + i;
    __mmask16 urgent =
        first_lanes(batch.count - i) &
        _mm512_kunpackb(_mm512_cmplt_epu64_mask(_mm512_loadu_si512(priorities + LANES), limits),
                        _mm512_cmplt_epu64_mask(_mm512_loadu_si512(priorities), limits));
    _mm512_storeu_si512(places + count, _mm512_maskz_compress_epi32(urgent, here));
    count += (size_t)__builtin_popcount(urgent);
    here = _mm512_add_epi32(here, _mm512_set1_epi32(WIDE_LANES));
  }
  return count;
}

/* AVX2 cannot pack the lanes that pass, so they are marked in a bitset, and collected afterwards.
 */
ABEL_INLINE size_t list_marked(uint32_t *places, uint64_t *marks, size_t lanes) {
  if (lanes % 64) marks[lanes / 64] &= (UINT64_C(1) << lanes % 64) - 1;
  size_t count = 0;
  for (size_t word = 0; 64 * word < lanes; word++)
    for (uint64_t bits = marks[word]; bits; bits &= bits - 1)
      places[count++] = (uint32_t)(64 * word) + (uint32_t)__builtin_ctzll(bits);
  return count;
}

ABEL_WITH_AVX2 size_t abel_find_urgent_avx2(uint32_t *places, const abel_edge_batch *in_flight,
                                            uint64_t limit) {
  const abel_edge_batch batch = *in_flight;
  const __m256i sign = _mm256_set1_epi64x(INT64_MIN);
  const __m256i limits = _mm256_xor_si256(_mm256_set1_epi64x((long long)limit), sign);
  uint64_t urgent[BATCH / 64] = {0};
  for (size_t i = 0; i < batch.count; i += LANES) {
    int marks = 0;
    for (size_t first = 0; first < LANES; first += LANES / 2) {
      __m256i given = _mm256_loadu_si256((const __m256i *)(batch.priorities + i + first));
      __m256i is_below = _mm256_cmpgt_epi64(limits, _mm256_xor_si256(given, sign));
      marks |= _mm256_movemask_pd(_mm256_castsi256_pd(is_below)) << first;
    }
    ((uint8_t *)urgent)[i / LANES] = (uint8_t)marks;
  }
  return list_marked(places, urgent, batch.count);
}

/* Like wide_steps, for four, in the low half of each lane. AVX2 compares only signed numbers. */
ABEL_WITH_AVX2 ABEL_INLINE __m256 narrow_steps(const uint64_t *priorities, __m256i base,
                                               __m256i shift) {
  const __m256i sign = _mm256_set1_epi64x(INT64_MIN);
  __m256i given = _mm256_loadu_si256((const __m256i *)priorities);
  __m256i is_above =
      _mm256_cmpgt_epi64(_mm256_xor_si256(given, sign), _mm256_xor_si256(base, sign));
  __m256i steps =
      _mm256_srlv_epi64(_mm256_and_si256(is_above, _mm256_sub_epi64(given, base)), shift);
  __m256i is_vast = _mm256_cmpgt_epi64(_mm256_srli_epi64(steps, 32), _mm256_setzero_si256());
  return _mm256_castsi256_ps(_mm256_or_si256(steps, is_vast));
}

ABEL_WITH_AVX2 size_t abel_find_useful_avx2(uint32_t *places, const edge_bounds *bounds,
                                            const uint8_t *row, const abel_edge_batch *in_flight) {
  const abel_edge_batch batch = *in_flight;
  const __m256i base = _mm256_set1_epi64x((long long)bounds->base);
  const __m256i shift = _mm256_set1_epi64x(bounds->shift);
  uint64_t useful[BATCH / 64] = {0};
  memset(batch.nodes + batch.count, 0, LANES * sizeof *batch.nodes); /* for the last gather */
  prefetch_bounds(row, batch.nodes, min_u64(AHEAD, batch.count));
  for (size_t i = 0; i < batch.count; i += LANES) {
    if (i + AHEAD < batch.count) prefetch_bounds(row, batch.nodes + i + AHEAD, LANES);
    __m256 halves = _mm256_shuffle_ps(narrow_steps(batch.priorities + i, base, shift),
                                      narrow_steps(batch.priorities + i + LANES / 2, base, shift),
                                      _MM_SHUFFLE(2, 0, 2, 0));
    __m256i steps = _mm256_permute4x64_epi64(_mm256_castps_si256(halves), _MM_SHUFFLE(3, 1, 2, 0));
    __m256i grades = _mm256_sub_epi32(_mm256_set1_epi32(BEST_GRADE),
                                      _mm256_min_epu32(steps, _mm256_set1_epi32(BEST_GRADE - 1)));
    __m256i nodes = _mm256_loadu_si256((const __m256i *)(batch.nodes + i));
    __m256i known = _mm256_and_si256(_mm256_i32gather_epi32((const int *)row, nodes, 1),
                                     _mm256_set1_epi32(UINT8_MAX));
    ((uint8_t *)useful)[i / LANES] =
        (uint8_t)_mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(grades, known)));
  }
  return list_marked(places, useful, batch.count);
}

#endif
