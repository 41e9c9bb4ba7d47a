/* A minimum spanning forest of a stream. */
#ifndef ABEL_LONESTAR_STREAM_BORUVKA_H
#define ABEL_LONESTAR_STREAM_BORUVKA_H

#include "lonestar/stream/algorithm.h"

/* An edge's weight may be NaN, which is taken for the lightest so that it is noticed. */
typedef abel_status forest_edge_fn(abel_node one, abel_node other, double weight, void *context);

/* Calls `add` for each edge of the forest. Each state then starts with the shuffled id of its
 * tree's leader. */
abel_status stream_boruvka(abel_stream *stream, forest_edge_fn *add, void *context);

#endif
