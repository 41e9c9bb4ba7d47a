#include "graphs/disk/grid.h"

#include "graphs/disk/budget.h"
#include "graphs/disk/ranges.h"
#include "graphs/weights.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/memory.h>

#include <inttypes.h>
#include <stdlib.h>

enum { CHECKED_AT_A_TIME = 1 << 20 };

unsigned abel_key_shift(uint32_t low_nodes) { return bit_width(low_nodes - 1); }

void abel_grid_close(abel_grid *grid) {
  if (!grid) return;
  abel_free(grid->starts);
  abel_free(grid->chunks);
  free(grid);
}

static abel_status corrupt(const abel_input *input, const char *what) {
  return abel_reject(input, NULL, "corrupt: %s; convert the graph again", what);
}

/* It leaves none of the pages in memory. */
static uint32_t checksum_of(const abel_mapping *bytes, uint64_t begin, uint64_t end) {
  uint32_t sum = 0;
  for (uint64_t at = begin; at < end; at += CHECKED_AT_A_TIME) {
    sum = abel_checksum(sum, bytes->data + at, min_u64(CHECKED_AT_A_TIME, end - at));
    abel_mapping_forget(bytes, begin, at + CHECKED_AT_A_TIME);
  }
  return sum;
}

static abel_status read_footer(abel_grid_footer *footer, const abel_input *input) {
  const abel_mapping *bytes = &input->bytes;
  abel_grid_header header;
  memcpy(&header, bytes->data, sizeof header);
  if (memcmp(header.magic, ABEL_GRID_MAGIC, sizeof header.magic) != 0)
    return abel_reject(input, NULL, "not a grid, or corrupt: it does not start with %s",
                       ABEL_GRID_MAGIC);
  if (bytes->size < sizeof header + sizeof *footer ||
      memcmp(bytes->data + bytes->size - sizeof footer->magic, ABEL_GRID_MAGIC,
             sizeof footer->magic) != 0)
    return abel_reject(input, NULL, "truncated or corrupt: the grid's footer is missing");
  if (header.version != ABEL_GRID_VERSION)
    return abel_reject(input, NULL,
                       "this grid has version %" PRIu64 "; it is corrupt, or needs a newer Abel",
                       header.version);
  memcpy(footer, bytes->data + bytes->size - sizeof *footer, sizeof *footer);
  uint64_t index_at = footer->degrees_at + footer->nodes * sizeof(uint32_t);
  if (footer->degrees_at > bytes->size || footer->chunks > bytes->size / sizeof(abel_grid_chunk) ||
      footer->ranges > ABEL_GRANULES ||
      index_at + (footer->ranges + 1) * sizeof(uint32_t) +
              footer->chunks * sizeof(abel_grid_chunk) + sizeof *footer !=
          bytes->size)
    return corrupt(input, "its footer does not match its size");
  if (checksum_of(bytes, index_at,
                  bytes->size - sizeof *footer + offsetof(abel_grid_footer, checksum)) !=
      footer->checksum)
    return corrupt(input, "its index fails its checksum");
  if (checksum_of(bytes, footer->degrees_at, index_at) != footer->degree_checksum)
    return corrupt(input, "its degrees fail their checksum");
  return ABEL_OK;
}

static bool lies_within(uint64_t position, uint64_t bytes, uint64_t end) {
  return position <= end && bytes <= end - position;
}

/* A checksum guards against accidents only, so nothing is taken on trust that could lead astray. */
static bool is_consistent(const abel_grid *grid) {
  const abel_grid_footer *footer = &grid->footer;
  bool consistent = footer->weight_type <= ABEL_F64 && grid->starts[0] == 0 &&
                    grid->starts[footer->ranges] == footer->nodes;
  for (uint32_t i = 0; i < footer->ranges; i++)
    consistent &= grid->starts[i] < grid->starts[i + 1] &&
                  grid->starts[i + 1] - grid->starts[i] <= 1U << ABEL_GRID_WIDEST_BITS;
  uint64_t edges = 0;
  for (const abel_grid_chunk *chunk = grid->chunks; chunk < grid->chunks + grid->chunk_count;
       edges += chunk++->edges)
    consistent &= chunk->row < footer->ranges && chunk->column < footer->ranges &&
                  chunk->edges <= ABEL_SLICE && chunk->gap_bytes >= chunk->edges &&
                  chunk->gap_bytes <= 8U * chunk->edges &&
                  chunk->weight_bytes <= 8U * chunk->edges &&
                  lies_within(chunk->gaps_at, chunk->gap_bytes, footer->degrees_at) &&
                  lies_within(chunk->weights_at, chunk->weight_bytes, footer->degrees_at);
  return consistent && edges == footer->edges;
}

static abel_status read_index(abel_grid *grid) {
  const abel_input *input = grid->input;
  const abel_grid_footer *footer = &grid->footer;
  abel_status status = read_footer(&grid->footer, input);
  if (status) return status;
  size_t start_bytes = (footer->ranges + 1) * sizeof *grid->starts;
  grid->chunk_count = footer->chunks;
  grid->starts = abel_alloc(input->runtime, start_bytes, 1, ABEL_LOCAL);
  grid->chunks = abel_alloc(input->runtime, footer->chunks, sizeof *grid->chunks, ABEL_INTERLEAVED);
  if (!grid->starts || !grid->chunks) return ABEL_ERROR_MEMORY;
  const char *index = input->bytes.data + footer->degrees_at + footer->nodes * sizeof(uint32_t);
  memcpy(grid->starts, index, start_bytes);
  memcpy(grid->chunks, index + start_bytes, footer->chunks * sizeof *grid->chunks);
  abel_mapping_forget(&input->bytes, 0, input->bytes.size);
  if (!is_consistent(grid)) return corrupt(input, "its index contradicts itself");
  abel_type type = input->options.no_weights ? ABEL_NONE : (abel_type)footer->weight_type;
  grid->size = (abel_csr){footer->nodes, footer->edges, .weights.type = type};
  if (!type || !input->options.weight_type || input->options.weight_type == type) return ABEL_OK;
  return abel_reject(input, NULL, "it says that its weights are %s, not %s", abel_type_name(type),
                     abel_type_name(input->options.weight_type));
}

abel_status abel_grid_open(abel_grid **grid, const abel_input *input) {
  *grid = calloc(1, sizeof **grid);
  if (!*grid) return abel_out_of_memory();
  (*grid)->input = input;
  abel_status status = read_index(*grid);
  if (status) {
    abel_grid_close(*grid);
    *grid = NULL;
  }
  return status;
}

void abel_grid_degrees(uint32_t *degrees, const abel_grid *grid, unsigned range) {
  uint64_t begin = grid->footer.degrees_at + grid->starts[range] * sizeof *degrees;
  uint64_t end = grid->footer.degrees_at + grid->starts[range + 1] * sizeof *degrees;
  memcpy(degrees, grid->input->bytes.data + begin, end - begin);
  abel_mapping_forget(&grid->input->bytes, grid->footer.degrees_at, end);
}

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

abel_status abel_chunk_next(abel_grid_edges *edges, abel_chunk_reader *reader) {
  const abel_grid_chunk *chunk = reader->chunk;
  const uint32_t *starts = reader->grid->starts;
  const uint32_t sizes[] = {starts[chunk->row + 1] - starts[chunk->row],
                            starts[chunk->column + 1] - starts[chunk->column]};
  bool flipped = chunk->by_destination;
  uint32_t *high = flipped ? edges->destinations : edges->sources;
  uint32_t *low = flipped ? edges->sources : edges->destinations;
  const unsigned shift = abel_key_shift(sizes[!flipped]);
  const uint64_t mask = (UINT64_C(1) << shift) - 1;
  const size_t count = edges->count = min_u64(reader->left, ABEL_GRID_BATCH);
  uint64_t keys[ABEL_GRID_BATCH];
  if (!take_varints(keys, &reader->gaps, count))
    return corrupt(reader->grid->input, "a chunk ends early");
  assume_filled(keys);
  uint64_t key = reader->key;
  for (size_t i = 0; i < count; i++) keys[i] = key += keys[i];
  unsigned strays = key >> shift >= sizes[flipped]; /* the last is the highest */
  for (size_t i = 0; i < count; i++) {
    high[i] = (uint32_t)(keys[i] >> shift);
    low[i] = (uint32_t)(keys[i] & mask);
    strays |= (uint32_t)(keys[i] & mask) >= sizes[!flipped];
  }
  reader->key = key;
  reader->left -= count;
  if (!strays && (!reader->weights.at || take_weights(edges, &reader->weights,
                                                      (abel_type)reader->grid->footer.weight_type)))
    return ABEL_OK;
  return corrupt(reader->grid->input, "a chunk's edges do not decode");
}
