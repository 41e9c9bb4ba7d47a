/* The speakers' bits stay in the nearest cache, and the edges are filtered without a branch. */
#include "engines/stream/speaking.h"

#include "runtime/util.h"
#include "runtime/x86_lanes.h"

static size_t filter(kept_edges *kept, const uint64_t *speakers, const abel_stream_edges edges) {
  size_t found = 0;
  for (uint32_t i = 0; i < edges.count; i++) {
    const uint32_t source = kept->sources[found] = edges.sources[i];
    kept->destinations[found] = edges.destinations[i];
    kept->indices[found] = i;
    found += bit_of(speakers, source);
  }
  return found;
}

#if ABEL_HAS_X86_VECTORS
ABEL_WITH_AVX512 static size_t filter_wide(kept_edges *kept, const uint64_t *speakers,
                                           const abel_stream_edges edges) {
  __m512i indices = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  size_t found = 0;
  for (size_t i = 0; i < edges.count;
       i += WIDE_LANES, indices = _mm512_add_epi32(indices, _mm512_set1_epi32(WIDE_LANES))) {
    __mmask16 live = first_lanes(edges.count - i);
    __m512i sources = _mm512_maskz_loadu_epi32(live, edges.sources + i);
    __m512i destinations = _mm512_maskz_loadu_epi32(live, edges.destinations + i);
    __mmask16 speaking = test_bits_wide(speakers, live, sources);
    _mm512_storeu_si512(kept->sources + found, _mm512_maskz_compress_epi32(speaking, sources));
    _mm512_storeu_si512(kept->destinations + found,
                        _mm512_maskz_compress_epi32(speaking, destinations));
    if (edges.weights)
      _mm512_storeu_si512(kept->indices + found, _mm512_maskz_compress_epi32(speaking, indices));
    found += (size_t)__builtin_popcount(speaking);
  }
  return found;
}
#else
#define filter_wide filter
#endif

abel_stream_edges abel_keep_speaking(abel_stream_edges edges, kept_edges *room,
                                     const abel_vertices *vertices, const signal_set *set,
                                     unsigned range) {
  edges.program = vertices->program;
  edges.first_source = vertices->stream->starts[range];
  edges.signals = abel_paged_at(&set->signals, range);
  if (set->voices[range] == ALL_SPEAK) return edges;
  edges.count =
      (vertices->wide ? filter_wide : filter)(room, abel_paged_at(&set->speakers, range), edges);
  assume_filled(room);
  edges.sources = room->sources;
  edges.destinations = room->destinations;
  if (!edges.weights) return edges;
  for (size_t i = 0; i < edges.count; i++) room->weights[i] = edges.weights[room->indices[i]];
  edges.weights = room->weights;
  return edges;
}
