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

/* Around a run or a pass: the second adds its bytes and times to the statistics. */
void abel_stream_begin_work(abel_stream *stream);
abel_status abel_stream_count_work(const abel_stream *stream);

abel_status abel_refuse_weight(const abel_stream *stream, abel_node source, abel_node destination,
                               double weight);
abel_status abel_refuse_degree(abel_node node);

#endif
