/* The grid file; docs/streaming.md has the layout. The nodes are cut into ranges, and block (row,
 * column) has the edges from one range to another, in chunks that can be read and checked alone. */
#ifndef ABEL_GRAPHS_DISK_GRID_H
#define ABEL_GRAPHS_DISK_GRID_H

#include "graphs/disk/varint.h"
#include "graphs/io/checksum.h"
#include "graphs/io/input.h"

#define ABEL_GRID_MAGIC "ABELGRID"
enum { ABEL_GRID_VERSION = 1, ABEL_GRID_BATCH = 512, ABEL_GRID_WIDEST_BITS = 24 };

typedef struct abel_grid_header {
  char magic[8];
  uint64_t version;
} abel_grid_header;

typedef struct abel_grid_chunk {
  uint64_t gaps_at;
  uint64_t weights_at;
  uint32_t gap_bytes;
  uint32_t weight_bytes;
  uint32_t gap_checksum;
  uint32_t weight_checksum;
  uint16_t row;
  uint16_t column;
  uint16_t edges;
  uint16_t by_destination; /* 1 if its edges are filed under that end */
} abel_grid_chunk;

typedef struct abel_grid_footer {
  uint64_t edges;
  uint64_t chunks;
  uint64_t degrees_at;
  uint64_t negative_weight; /* the bits of a double */
  uint32_t negative_ends[2];
  uint32_t nodes;
  uint32_t ranges;
  uint32_t weight_type;
  uint16_t symmetric;
  uint16_t has_negative;
  uint32_t degree_checksum;
  uint32_t checksum; /* of the starts, the chunks, and all above */
  char magic[8];
} abel_grid_footer;

typedef struct abel_grid {
  const abel_input *input;
  abel_grid_footer footer;
  abel_csr size;           /* with the weight type that the options ask for */
  uint32_t *starts;        /* by range, and one more */
  abel_grid_chunk *chunks; /* by column, and then by row */
  uint64_t chunk_count;
  bool wide; /* chunks may be decoded with AVX-512 */
} abel_grid;

/* Checks all but the chunks' own bytes. The input must outlive the grid. */
abel_status abel_grid_open(abel_grid **grid, const abel_input *input);
void abel_grid_close(abel_grid *grid);

/* Fails, saying that the grid is corrupt in that way. */
abel_status abel_refuse_grid(const abel_input *input, const char *what);

/* The out-degrees of a range's nodes. */
void abel_grid_degrees(uint32_t *degrees, const abel_grid *grid, unsigned range);

/* How far a key's high part is shifted. */
unsigned abel_key_shift(uint32_t low_nodes);

typedef struct abel_chunk_reader {
  const abel_grid *grid;
  const abel_grid_chunk *chunk;
  varint_reader gaps;
  varint_reader weights; /* `at` is NULL if they are not wanted */
  uint64_t key;
  size_t left;
} abel_chunk_reader;

/* Ends count from their range's start. */
typedef struct abel_grid_edges {
  size_t count;
  uint32_t sources[ABEL_GRID_BATCH];
  uint32_t destinations[ABEL_GRID_BATCH];
  uint64_t weights[ABEL_GRID_BATCH]; /* bits */
} abel_grid_edges;

/* VARINT_SLACK bytes past either part must be readable. */
abel_status abel_chunk_begin(abel_chunk_reader *reader, const abel_grid *grid,
                             const abel_grid_chunk *chunk, const void *gaps, const void *weights,
                             bool verify);

/* Gives no edge at the end. */
abel_status abel_chunk_next(abel_grid_edges *edges, abel_chunk_reader *reader);

#endif
