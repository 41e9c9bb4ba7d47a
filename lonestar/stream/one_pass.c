/* Where a parent for each node fits the budget, a union-find gives the components in one pass,
 * whatever the diameter. The engine then only takes the labels over as its states. */
#include "engines/stream/stream.h"
#include "lonestar/common/union_find.h"
#include "lonestar/stream/programs.h"

#include <math.h>

bool stream_fits_one_pass(const abel_stream *stream) {
  return stream->feed.size.nodes * sizeof(abel_node) <= stream->feed.disk.options.memory / 4;
}

static abel_status unite_ends(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                              void *context) {
  (void)lane;
  abel_node *parents = context;
  enum { BATCH = 256 };
  for (const uint32_t *end = records + 2 * count; records < end; records += 2 * BATCH) {
    size_t ends = min_u64(2 * BATCH, (size_t)(end - records));
    size_t apart = 0;
    for (size_t i = 0; i < ends; i++) __builtin_prefetch(&parents[records[i]]);
    for (uint32_t i = 0; i < ends; i += 2) { /* soon nearly all share a parent */
      spare[apart] = i;
      apart += ABEL_LOAD(&parents[records[i]]) != ABEL_LOAD(&parents[records[i + 1]]);
    }
    for (size_t i = 0; i < apart; i++) unite(parents, records[spare[i]], records[spare[i] + 1]);
  }
  return ABEL_OK;
}

static double take_label(void *label, abel_node node, uint64_t out_degree, abel_stream_step *step) {
  (void)out_degree;
  *(double *)label = find_root((abel_node *)step->context, node);
  return INFINITY;
}

abel_status stream_unite(abel_stream *stream, abel_stream_program labelling) {
  abel_feed *feed = &stream->feed;
  abel_runtime *runtime = feed->disk.runtime;
  const uint64_t budget = feed->disk.options.memory;
  abel_node *parents = abel_alloc(runtime, feed->size.nodes, sizeof *parents, ABEL_INTERLEAVED);
  if (!parents) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < feed->size.nodes; node++) parents[node] = node;
  abel_stream_begin_work(stream);
  abel_status status =
      abel_feed_run(feed, &(abel_feed_pass){abel_lane_count(runtime, budget), false, unite_ends,
                                            parents, "uniting"});
  if (!status) status = abel_stream_count_work(stream);
  labelling.start = take_label;
  labelling.context = parents;
  labelling.undirected = false;
  feed->disk.reserved = feed->size.nodes * sizeof *parents;
  if (!status) status = abel_stream_run(NULL, stream, &labelling);
  feed->disk.reserved = 0;
  abel_free(parents);
  return status;
}
