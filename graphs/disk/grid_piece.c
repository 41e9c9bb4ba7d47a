/* An edge's key is one end above the other, and a chunk holds the gaps between sorted keys. Gaps
 * are small within one node's list, so each edge goes under the end that has more edges in its
 * block. */
#include "graphs/disk/grid_piece.h"

#include "graphs/disk/feed.h"
#include "runtime/util.h"

#include <abel/memory.h>

#include <stdlib.h>

enum { DIGIT_BITS = 11, LONGEST_GAP = 7 /* bytes */, FEW_KEYS = 48 };

static size_t most_weight_bytes(abel_type type) {
  return type == ABEL_U32 ? 5 : abel_type_size(type);
}

static size_t most_chunks(const abel_ranges *ranges, size_t edges) {
  return 2 * (size_t)ranges->count + edges / ABEL_SLICE;
}

/* A key is followed by its weight, if it has one. */
static size_t key_words(abel_type type) { return type ? 2 : 1; }

size_t abel_piece_edge_bytes(abel_type type) {
  return 2 * (record_words(type) * sizeof(uint32_t) + key_words(type) * sizeof(uint64_t)) +
         LONGEST_GAP + most_weight_bytes(type);
}

size_t abel_piece_fixed_bytes(const abel_ranges *ranges) {
  return 2 * (size_t)ranges->widest + most_chunks(ranges, 0) * sizeof(abel_grid_chunk);
}

abel_status abel_piece_create(abel_grid_piece *piece, abel_runtime *runtime,
                              const abel_ranges *ranges, abel_type type, size_t most_edges) {
  *piece = (abel_grid_piece){
      ranges,
      type,
      .records = abel_alloc(runtime, most_edges, record_words(type) * sizeof(uint32_t), ABEL_LOCAL),
      .spare = abel_alloc(runtime, most_edges, record_words(type) * sizeof(uint32_t), ABEL_LOCAL),
      .gaps = abel_alloc(runtime, most_edges + 2, LONGEST_GAP, ABEL_LOCAL),
      .weights = abel_alloc(runtime, most_edges + 2, most_weight_bytes(type), ABEL_LOCAL),
      .chunks = abel_alloc(runtime, most_chunks(ranges, most_edges), sizeof(abel_grid_chunk),
                           ABEL_LOCAL)};
  bool whole = piece->records && piece->spare && piece->gaps && piece->weights && piece->chunks;
  for (size_t i = 0; i < 2; i++) {
    piece->keys[i] =
        abel_alloc(runtime, most_edges, key_words(type) * sizeof(uint64_t), ABEL_LOCAL);
    piece->counts[i] = abel_alloc(runtime, ranges->widest, 1, ABEL_LOCAL);
    whole &= piece->keys[i] && piece->counts[i];
  }
  return whole ? ABEL_OK : ABEL_ERROR_MEMORY;
}

void abel_piece_destroy(abel_grid_piece *piece) {
  void *arrays[] = {piece->records, piece->spare,     piece->keys[0],
                    piece->keys[1], piece->counts[0], piece->counts[1],
                    piece->gaps,    piece->weights,   piece->chunks};
  for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
}

static int compare_keys(const void *left, const void *right) {
  return (*(const uint64_t *)left > *(const uint64_t *)right) -
         (*(const uint64_t *)left < *(const uint64_t *)right);
}

/* A radix sort, for which a block's few bits and its size within the cache are ideal. Returns the
 * array that has the result. */
ABEL_INLINE uint64_t *sort_keys(uint64_t *keys, uint64_t *spare, size_t count, size_t words,
                                unsigned bits) {
  if (count <= FEW_KEYS) qsort(keys, count, words * sizeof *keys, compare_keys);
  unsigned digit_bits = (unsigned)divide_up(bits, max_u64(divide_up(bits, DIGIT_BITS), 1));
  for (unsigned low = 0; count > FEW_KEYS && low < bits; low += digit_bits) {
    uint32_t next[1 << DIGIT_BITS];
    uint64_t mask = (UINT64_C(1) << digit_bits) - 1;
    memset(next, 0, (mask + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++) next[keys[i * words] >> low & mask]++;
    for (uint32_t digit = 0, before = 0; digit <= mask; digit++) {
      before += next[digit];
      next[digit] = before - next[digit];
    }
    for (size_t i = 0; i < count; i++)
      memcpy(spare + words * next[keys[i * words] >> low & mask]++, keys + i * words,
             words * sizeof *keys);
    uint64_t *sorted = spare;
    spare = keys;
    keys = sorted;
  }
  return keys;
}

static void add_chunk(abel_grid_piece *piece, abel_grid_chunk chunk, const uint64_t *keys,
                      unsigned bits) {
  const abel_type type = piece->weight_type;
  const size_t words = key_words(type);
  unsigned char *gaps = piece->gaps + piece->gap_bytes;
  unsigned char *weights = piece->weights + piece->weight_bytes;
  varint_writer to = varints_into(gaps, chunk.edges, bits);
  for (size_t i = 0; i < chunk.edges; i++)
    put_varint(&to, keys[i * words] - (i ? keys[(i - 1) * words] : 0));
  chunk.gap_bytes = (uint32_t)(to.at - gaps);
  to = varints_into(weights, type == ABEL_U32 ? chunk.edges : 0, 32);
  for (size_t i = 0; type == ABEL_U32 && i < chunk.edges; i++) put_varint(&to, keys[2 * i + 1]);
  for (size_t i = 0; type > ABEL_U32 && i < chunk.edges; i++, to.at += abel_type_size(type))
    set_weight_bits((abel_values){type, to.at}, 0, keys[2 * i + 1]);
  chunk.weight_bytes = (uint32_t)(to.at - weights);
  chunk.gaps_at = piece->gap_bytes;
  chunk.weights_at = piece->weight_bytes;
  chunk.gap_checksum = abel_checksum(0, gaps, chunk.gap_bytes);
  chunk.weight_checksum = abel_checksum(0, weights, chunk.weight_bytes);
  piece->gap_bytes += chunk.gap_bytes;
  piece->weight_bytes += chunk.weight_bytes;
  piece->chunks[piece->chunk_count++] = chunk;
}

/* Keys under the source fill the array from the front, and the others from the back. Returns how
 * many are under the source. */
ABEL_INLINE size_t file_edges(const abel_grid_piece *piece, abel_type type, const uint32_t *records,
                              size_t count, abel_grid_chunk block) {
  const abel_ranges *ranges = piece->ranges;
  const uint32_t firsts[] = {ranges->starts[block.row], ranges->starts[block.column]};
  const unsigned shifts[] = {abel_key_shift(range_size(ranges, block.column)),
                             abel_key_shift(range_size(ranges, block.row))};
  uint8_t *const counts[] = {piece->counts[0], piece->counts[1]};
  uint64_t *keys = piece->keys[0];
  const size_t words = record_words(type);
  const uint32_t *end = records + count * words;
  for (const uint32_t *at = records; at < end && !piece->only_by_source; at += words)
    for (size_t side = 0; side < 2; side++) {
      uint8_t *seen = &counts[side][at[side] - firsts[side]];
      *seen = (uint8_t)(*seen + (*seen < UINT8_MAX));
    }
  size_t front = 0;
  size_t back = count;
  for (const uint32_t *at = records; at < end; at += words) {
    const uint64_t ends[] = {at[0] - firsts[0], at[1] - firsts[1]};
    size_t side = counts[1][ends[1]] > counts[0][ends[0]];
    back -= side;
    uint64_t *key = keys + key_words(type) * (front + side * (back - front));
    front += 1 - side;
    key[0] = ends[side] << shifts[side] | ends[1 - side];
    if (type) key[1] = record_weight_bits(at, type);
  }
  for (const uint32_t *at = records; at < end; at += words)
    counts[0][at[0] - firsts[0]] = counts[1][at[1] - firsts[1]] = 0;
  return front;
}

ABEL_INLINE void encode_block(abel_grid_piece *piece, abel_type type, const uint32_t *records,
                              size_t count, abel_grid_chunk block) {
  const size_t bounds[] = {0, file_edges(piece, type, records, count, block), count};
  unsigned bits = abel_key_shift(range_size(piece->ranges, block.row)) +
                  abel_key_shift(range_size(piece->ranges, block.column));
  for (block.by_destination = 0; block.by_destination < 2; block.by_destination++) {
    size_t first = bounds[block.by_destination];
    size_t left = bounds[block.by_destination + 1] - first;
    const uint64_t *keys = sort_keys(piece->keys[0] + first * key_words(type), piece->keys[1], left,
                                     key_words(type), bits);
    for (; left > 0; left -= block.edges, keys += block.edges * key_words(type)) {
      block.edges = (uint16_t)min_u64(left, ABEL_SLICE);
      add_chunk(piece, block, keys, bits);
    }
  }
}

void abel_piece_encode(abel_grid_piece *piece, unsigned column, size_t count) {
  const abel_record_shape by_source = {record_words(piece->weight_type), 0};
  const uint32_t *run = abel_shuffle(piece->records, piece->spare, count, by_source, piece->ranges);
  piece->gap_bytes = piece->weight_bytes = piece->chunk_count = 0;
  for (size_t length; count > 0; count -= length, run += length * by_source.words) {
    length = abel_run_length(run, count, by_source, piece->ranges);
    const abel_grid_chunk block = {.row = (uint16_t)range_of(piece->ranges, run[0]),
                                   .column = (uint16_t)column};
    /* Only a weight's size matters here. */
    if (by_source.words == 2) encode_block(piece, ABEL_NONE, run, length, block);
    if (by_source.words == 3) encode_block(piece, ABEL_U32, run, length, block);
    if (by_source.words == 4) encode_block(piece, ABEL_U64, run, length, block);
  }
}
