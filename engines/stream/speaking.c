/* From a batch of edges to the updates of those whose source is not silent. */
#include "engines/stream/vertices.h"
#include "runtime/x86_lanes.h"

/* Lists the edges to keep, without a branch. */
static size_t find_speaking(uint32_t *kept, const uint64_t *speakers, const uint32_t *sources,
                            size_t count) {
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    kept[found] = (uint32_t)i;
    found += speakers[sources[i] / 64] >> sources[i] % 64 & 1;
  }
  return found;
}

#if ABEL_HAS_X86_VECTORS
ABEL_WITH_AVX512 static size_t find_speaking_wide(uint32_t *kept, const uint64_t *speakers,
                                                  const uint32_t *sources, size_t count) {
  __m512i places = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  size_t found = 0;
  for (size_t i = 0; i < count;
       i += WIDE_LANES, places = _mm512_add_epi32(places, _mm512_set1_epi32(WIDE_LANES))) {
    __mmask16 live = first_lanes(count - i);
    __mmask16 speaking =
        test_bits_wide(speakers, live, _mm512_maskz_loadu_epi32(live, sources + i));
    _mm512_storeu_si512(kept + found, _mm512_maskz_compress_epi32(speaking, places));
    found += (size_t)__builtin_popcount(speaking);
  }
  return found;
}
#else
#define find_speaking_wide find_speaking
#endif

static size_t find_sounding(uint32_t *kept, const double *values, double silence, size_t count) {
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    kept[found] = (uint32_t)i;
    found += values[i] != silence;
  }
  return found;
}

/* Returns whether any is silent. */
static bool fetch_signals(double *values, const double *signals, const uint32_t *sources,
                          size_t count, double silence) {
  enum { LOOKAHEAD = 32 };
  bool any_silent = false;
  for (size_t i = 0; i < count && i < LOOKAHEAD; i++) __builtin_prefetch(&signals[sources[i]]);
  for (size_t i = 0; i < count; i++) {
    if (i + LOOKAHEAD < count) __builtin_prefetch(&signals[sources[i + LOOKAHEAD]]);
    any_silent |= (values[i] = signals[sources[i]]) == silence;
  }
  return any_silent;
}

void abel_scatter(update_columns *updates, const abel_vertices *vertices, unsigned generation,
                  unsigned range, const edge_columns *edges) {
  const abel_stream_program *program = vertices->program;
  const double *signals = abel_paged_at(&vertices->signals[generation], range);
  const uint64_t *speakers = speakers_of(vertices, generation, range);
  const uint32_t *sources = edges->sources;
  const double *weights = edges->weights ? edges->weights : vertices->ones;
  const double silence = program->silence;
  double *values = updates->values;
  uint32_t kept[VERTEX_BATCH];
  double kept_weights[VERTEX_BATCH];
  size_t count = speakers ? (vertices->wide ? find_speaking_wide
                                            : find_speaking)(kept, speakers, sources, edges->count)
                          : edges->count;
  if (count == edges->count && fetch_signals(values, signals, sources, count, silence))
    count = find_sounding(kept, values, silence, count);
  assume_filled(kept);
  updates->count = count;
  updates->destinations = edges->destinations;
  if (count < edges->count) {
    for (size_t i = 0; i < count; i++) updates->kept_destinations[i] = edges->destinations[kept[i]];
    for (size_t i = 0; i < count && edges->weights; i++) kept_weights[i] = weights[kept[i]];
    for (size_t i = 0; i < count; i++) kept[i] = sources[kept[i]];
    fetch_signals(values, signals, kept, count, silence);
    updates->destinations = updates->kept_destinations;
    if (edges->weights) weights = kept_weights;
  }
  program->kernel->scatter(values, weights, count, program->context);
}
