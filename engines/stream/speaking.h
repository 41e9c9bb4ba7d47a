/* Of a batch of edges, those whose source has a signal. */
#ifndef ABEL_ENGINES_STREAM_SPEAKING_H
#define ABEL_ENGINES_STREAM_SPEAKING_H

#include "engines/stream/vertices.h"

typedef struct kept_edges {
  uint32_t sources[VERTEX_BATCH];
  uint32_t destinations[VERTEX_BATCH];
  uint32_t indices[VERTEX_BATCH];
  double weights[VERTEX_BATCH];
} kept_edges;

/* Takes at most VERTEX_BATCH edges from that range, whose signals must be loaded. Returns them
 * ready to scatter, in `room` if any were dropped. */
abel_stream_edges abel_keep_speaking(abel_stream_edges edges, kept_edges *room,
                                     const abel_vertices *vertices, const signal_set *set,
                                     unsigned range);

#endif
