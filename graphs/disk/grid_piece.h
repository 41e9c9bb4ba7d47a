/* Turns some edges of one column of a grid into chunks. */
#ifndef ABEL_GRAPHS_DISK_GRID_PIECE_H
#define ABEL_GRAPHS_DISK_GRID_PIECE_H

#include "graphs/disk/grid.h"
#include "graphs/disk/ranges.h"

typedef struct abel_grid_piece {
  const abel_ranges *ranges;
  abel_type weight_type;
  bool only_by_source;
  uint32_t *records; /* the caller fills these */
  uint32_t *spare;
  uint64_t *keys[2];
  uint8_t *
      counts[2]; /* by place in a range: its edges in the block, as a source and as a destination */
  unsigned char *gaps;
  unsigned char *weights;
  size_t gap_bytes;
  size_t weight_bytes;
  abel_grid_chunk *chunks; /* with positions in the two arrays above */
  size_t chunk_count;
} abel_grid_piece;

/* What a piece takes for each edge, and besides. */
size_t abel_piece_edge_bytes(abel_type weight_type);
size_t abel_piece_fixed_bytes(const abel_ranges *ranges);

/* Destroy it after a failure too. */
abel_status abel_piece_create(abel_grid_piece *piece, abel_runtime *runtime,
                              const abel_ranges *ranges, abel_type weight_type, size_t most_edges);
void abel_piece_destroy(abel_grid_piece *piece);

void abel_piece_encode(abel_grid_piece *piece, unsigned column, size_t count);

#endif
