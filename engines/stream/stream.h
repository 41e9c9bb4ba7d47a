/* The inside of a stream, which outlasts its runs. */
#ifndef ABEL_ENGINES_STREAM_STREAM_H
#define ABEL_ENGINES_STREAM_STREAM_H

#include "engines/stream/paged.h"
#include "engines/stream/resident.h"
#include "graphs/disk/ranges.h"

#include <abel/stream.h>

struct abel_stream {
  abel_feed feed;
  uint32_t starts[ABEL_GRANULES + 1]; /* of the latest run's ranges */
  abel_paged states;
  abel_resident resident;
  double waited; /* for reads, since the work began */
  double began;
  bool finished;
  bool symmetric;
  bool noted_shuffle; /* in place of a grid's own executor */
};

/* Around a caller's own pass over the edges, which takes the place of a run. The first gives it the
 * stream's states to fill, as one zeroed array by node, or NULL without memory. The second is told
 * whether the pass found the graph symmetric. */
void *abel_stream_begin_pass(abel_stream *stream, size_t state_size);
abel_status abel_stream_finish_pass(abel_stream *stream, bool symmetric);

/* Frees the states and any edges in memory, which gives their share of the budget back. */
void abel_stream_release(abel_stream *stream);

/* Between two streams of the same nodes. */
void abel_stream_move_states(abel_stream *to, abel_stream *from);

abel_status abel_refuse_weight(const abel_stream *stream, abel_node source, abel_node destination,
                               double weight);
abel_status abel_refuse_degree(abel_node node);

#endif
