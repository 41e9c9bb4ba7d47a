/* Decoding a chunk: from gaps to keys, and from those to the ends of edges. */
#include "graphs/disk/grid.h"
#include "graphs/weights.h"
#include "runtime/x86_lanes.h"

#include <inttypes.h>

abel_status abel_chunk_begin(abel_chunk_reader *reader, const abel_grid *grid,
                             const abel_grid_chunk *chunk, const void *gaps, const void *weights,
                             bool verify) {
  const uint32_t *starts = grid->starts;
  unsigned bits = abel_key_shift(starts[chunk->row + 1] - starts[chunk->row]) +
                  abel_key_shift(starts[chunk->column + 1] - starts[chunk->column]);
  *reader = (abel_chunk_reader){
      grid, chunk, varints_from(gaps, chunk->gap_bytes, chunk->edges, bits), .left = chunk->edges};
  if (weights)
    reader->weights = varints_from(weights, chunk->weight_bytes,
                                   grid->footer.weight_type == ABEL_U32 ? chunk->edges : 0, 32);
  bool gaps_fail = verify && abel_checksum(0, gaps, chunk->gap_bytes) != chunk->gap_checksum;
  if (!gaps_fail && !(verify && weights &&
                      abel_checksum(0, weights, chunk->weight_bytes) != chunk->weight_checksum))
    return ABEL_OK;
  return abel_reject(grid->input, NULL,
                     "corrupt: the chunk at byte %" PRIu64
                     " fails its checksum; convert the graph again",
                     gaps_fail ? chunk->gaps_at : chunk->weights_at);
}

/* Returns false if the bytes run out. */
static bool take_weights(abel_grid_edges *edges, varint_reader *from, abel_type type) {
  if (type == ABEL_U32) return take_varints(edges->weights, from, edges->count);
  if (edges->count * abel_type_size(type) > (size_t)(from->end - from->at)) return false;
  for (size_t i = 0; i < edges->count; i++)
    edges->weights[i] = weight_bits((abel_values){type, (void *)from->at}, i);
  from->at += edges->count * abel_type_size(type);
  return true;
}

/* Where a key's two parts go. */
typedef struct key_parts {
  uint32_t *high;
  uint32_t *low;
  unsigned shift;
  uint32_t low_nodes;
  bool strays; /* a low part is beyond its range */
} key_parts;

/* Returns false if the bytes run out. */
static bool take_keys(key_parts *parts, abel_chunk_reader *reader, size_t begin, size_t end) {
  const key_parts to = *parts;
  const uint64_t mask = (UINT64_C(1) << to.shift) - 1;
  const size_t count = end - begin;
  uint64_t keys[ABEL_GRID_BATCH];
  if (!take_varints(keys, &reader->gaps, count)) return false;
  assume_filled(keys);
  uint64_t key = reader->key;
  for (size_t i = 0; i < count; i++) keys[i] = key += keys[i];
  unsigned strays = 0;
  for (size_t i = 0; i < count; i++) {
    to.high[begin + i] = (uint32_t)(keys[i] >> to.shift);
    to.low[begin + i] = (uint32_t)(keys[i] & mask);
    strays |= (uint32_t)(keys[i] & mask) >= to.low_nodes;
  }
  reader->key = key;
  parts->strays |= strays != 0;
  return true;
}

enum { WIDE_GROUP = 16 };

#if ABEL_HAS_X86_VECTORS
/* Sixteen gaps at a time, while none is longer than three bytes, so that their sums fit 32 bits.
 * One load spreads their bytes over the lanes. Returns where it stopped. */
ABEL_WITH_BYTE_EXPANSION static size_t take_keys_wide(key_parts *parts, abel_chunk_reader *reader,
                                                      size_t begin, size_t end) {
  const uint64_t nibbles = 0x1111111111111111U;
  const key_parts to = *parts;
  const uint32_t mask = (UINT32_C(1) << to.shift) - 1;
  const __m128i shift = _mm_cvtsi32_si128((int)to.shift);
  const __m512i zero = _mm512_setzero_si512();
  varint_reader from = reader->gaps;
  uint64_t key = reader->key;
  for (; begin + WIDE_GROUP <= end && from.at < from.end; begin += WIDE_GROUP) {
    uint32_t codes;
    memcpy(&codes, from.codes, sizeof codes);
    const uint64_t spread = _pdep_u64(codes, 3 * nibbles);
    const uint64_t twos = spread & nibbles;
    const uint64_t threes = spread >> 1 & nibbles;
    const uint64_t bytes = nibbles | (twos | threes) << 1 | threes << 2;
    if ((twos & threes) || __builtin_popcountll(bytes) > from.end - from.at) break;
    __m512i sums = _mm512_maskz_expandloadu_epi8(bytes, from.at);
    from.codes += sizeof codes;
    from.at += __builtin_popcountll(bytes);
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32(sums, zero, 15));
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32(sums, zero, 14));
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32(sums, zero, 12));
    sums = _mm512_add_epi32(sums, _mm512_alignr_epi32(sums, zero, 8));
    const __m512i beyond = _mm512_add_epi32(sums, _mm512_set1_epi32((int)(key & mask)));
    const __m512i low = _mm512_and_si512(beyond, _mm512_set1_epi32((int)mask));
    _mm512_storeu_si512(to.low + begin, low);
    _mm512_storeu_si512(to.high + begin,
                        _mm512_add_epi32(_mm512_srl_epi32(beyond, shift),
                                         _mm512_set1_epi32((int)(key >> to.shift))));
    parts->strays |= _mm512_cmpge_epu32_mask(low, _mm512_set1_epi32((int)to.low_nodes)) != 0;
    key += (uint32_t)_mm_extract_epi32(_mm512_extracti32x4_epi32(sums, 3), 3);
  }
  reader->gaps = from;
  reader->key = key;
  return begin;
}
#else
#define take_keys_wide(parts, reader, begin, end) (begin)
#endif

abel_status abel_chunk_next(abel_grid_edges *edges, abel_chunk_reader *reader) {
  const abel_grid *grid = reader->grid;
  const abel_grid_chunk *chunk = reader->chunk;
  const uint32_t sizes[] = {grid->starts[chunk->row + 1] - grid->starts[chunk->row],
                            grid->starts[chunk->column + 1] - grid->starts[chunk->column]};
  const bool flipped = chunk->by_destination;
  key_parts parts = {flipped ? edges->destinations : edges->sources,
                     flipped ? edges->sources : edges->destinations,
                     abel_key_shift(sizes[!flipped]), sizes[!flipped]};
  const size_t count = edges->count = min_u64(reader->left, ABEL_GRID_BATCH);
  for (size_t done = 0, end; done < count; done = end) {
    if (grid->wide) done = take_keys_wide(&parts, reader, done, count);
    end = grid->wide ? min_u64(done + WIDE_GROUP, count) : count;
    if (!take_keys(&parts, reader, done, end))
      return abel_refuse_grid(grid->input, "a chunk ends early");
  }
  reader->left -= count;
  parts.strays |= reader->key >> parts.shift >= sizes[flipped]; /* the last is the highest */
  if (!parts.strays && (!reader->weights.at ||
                        take_weights(edges, &reader->weights, (abel_type)grid->footer.weight_type)))
    return ABEL_OK;
  return abel_refuse_grid(grid->input, "a chunk's edges do not decode");
}
