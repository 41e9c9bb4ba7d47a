/* A graph's edges cut into tiles, for bins (the partition-centric form of Lakhotia, Kannan and
 * Prasanna, 2018). A row is a range of sources and a column a range of destinations, each so short
 * that its values fit a core's cache and a node's place in it fits two bytes. A source sends a
 * column one message, however many of its edges lead there. */
#ifndef ABEL_GRAPHS_TILING_H
#define ABEL_GRAPHS_TILING_H

#include "graphs/graph.h"

enum { ABEL_MOST_COLUMN_BITS = 15 };

typedef struct abel_tile {
  uint64_t edge;    /* its first, in `sources`, `targets` and `weights` */
  uint64_t message; /* how many the row's earlier tiles have */
} abel_tile;

typedef struct abel_tiling {
  unsigned row_bits;
  unsigned column_bits;
  uint32_t rows;
  uint32_t columns;
  abel_tile *tiles;          /* row by row, each with one more to end it */
  uint64_t *column_messages; /* in all rows */
  uint16_t *sources;         /* a place in the row for each message, ascending within a tile */
  uint16_t *targets; /* by edge: twice a place in the column, plus one at a message's first edge */
  void *weights;
} abel_tiling;

static inline abel_tile *abel_tile_at(const abel_tiling *tiling, size_t row, size_t column) {
  return &tiling->tiles[row * (tiling->columns + (size_t)1) + column];
}

/* What a tiling built now would take. */
uint64_t abel_tiling_bytes(const abel_runtime *runtime, const abel_csr *csr, bool weighted);

/* Whether one row or column would hold up the runtime's threads, more than bins could make up for.
 */
bool abel_tiling_is_uneven(const abel_runtime *runtime, const abel_csr *csr,
                           const abel_csr *reverse);

/* The tiling, with a copy of the weights or without, if it is at hand. */
const abel_tiling *abel_known_tiling(const abel_store *store, bool weighted);

/* Builds it on first use and keeps it. NULL if memory runs out. */
const abel_tiling *abel_tiling_of(abel_runtime *runtime, abel_store *store, bool weighted);

void abel_store_drop_tilings(abel_store *store);

#endif
