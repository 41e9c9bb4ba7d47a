/* Where a parent for each node fits the budget, a union-find gives the components in one pass,
 * whatever the diameter. The labels then become the stream's states. */
#include "algorithms/common/union_find.h"
#include "graphs/disk/survey.h"
#include "lonestar/stream/programs.h"

bool stream_fits_one_pass(const abel_stream *stream) {
  return stream->feed.size.nodes * sizeof(abel_node) <= stream->feed.disk.options.memory / 4;
}

typedef struct uniting {
  abel_node *parents;
  bool surveys;
  abel_survey survey;
} uniting;

static abel_status unite_ends(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                              void *context) {
  (void)lane;
  uniting *job = context;
  abel_node *parents = job->parents;
  if (job->surveys) abel_survey_add(&job->survey, records, count, ABEL_NONE);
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

abel_status stream_unite(abel_stream *stream, bool judges_symmetry) {
  abel_feed *feed = &stream->feed;
  abel_runtime *runtime = feed->disk.runtime;
  const uint32_t nodes = feed->size.nodes;
  uniting job = {abel_stream_begin_pass(stream, sizeof(abel_node)), judges_symmetry};
  if (!job.parents) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < nodes; node++) job.parents[node] = node;
  abel_survey_start(&job.survey);
  abel_status status =
      abel_feed_run(feed, &(abel_feed_pass){abel_lane_count(runtime, feed->disk.options.memory),
                                            false, unite_ends, &job, "uniting"});
  if (status) return status;
  for (abel_node node = 0; node < nodes; node++)
    job.parents[node] = job.parents[job.parents[node]]; /* a parent is lower */
  return abel_stream_finish_pass(stream, judges_symmetry && job.survey.balance == 0);
}
