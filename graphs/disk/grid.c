#include "graphs/disk/grid.h"

#include "graphs/disk/budget.h"
#include "graphs/disk/ranges.h"
#include "runtime/status.h"
#include "runtime/util.h"
#include "runtime/vectors.h"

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

abel_status abel_refuse_grid(const abel_input *input, const char *what) {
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
    return abel_refuse_grid(input, "its footer does not match its size");
  if (checksum_of(bytes, index_at,
                  bytes->size - sizeof *footer + offsetof(abel_grid_footer, checksum)) !=
      footer->checksum)
    return abel_refuse_grid(input, "its index fails its checksum");
  if (checksum_of(bytes, footer->degrees_at, index_at) != footer->degree_checksum)
    return abel_refuse_grid(input, "its degrees fail their checksum");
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
  if (!is_consistent(grid)) return abel_refuse_grid(input, "its index contradicts itself");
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
  (*grid)->wide = abel_can_expand_bytes();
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
