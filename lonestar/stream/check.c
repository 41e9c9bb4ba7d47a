#include "engines/stream/stream.h"
#include "lonestar/stream/programs.h"

typedef struct checking {
  edge_check check;
  abel_type type;
  bool both_ways;
} checking;

static abel_status count_degrees(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                                 void *degrees) {
  (void)lane, (void)spare;
  for (size_t i = 0; i < count; i++) ((double *)degrees)[records[2 * i]]++;
  return ABEL_OK;
}

static abel_status check_edges(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                               void *context) {
  (void)lane, (void)spare;
  checking *job = context;
  abel_status status = ABEL_OK;
  for (const uint32_t *at = records; at < records + count * record_words(job->type) && !status;
       at += record_words(job->type)) {
    status = edge_check_add(&job->check, at[0], at[1], record_weight(at, job->type));
    if (!status && job->both_ways)
      status = edge_check_add(&job->check, at[1], at[0], record_weight(at, job->type));
  }
  return status;
}

/* Sets the check's values, or at the end judges the final ones. */
static abel_status go_through_states(edge_check *check, const abel_stream *stream, bool judging) {
  enum { BATCH = 1024, MOST_FIELDS = 3 };
  size_t fields = stream->states.item_size / sizeof(double);
  abel_status status = ABEL_OK;
  for (uint64_t first = 0; first < check->job->nodes && !status; first += BATCH) {
    double states[BATCH * MOST_FIELDS];
    uint32_t count =
        (uint32_t)(check->job->nodes - first < BATCH ? check->job->nodes - first : BATCH);
    status = abel_stream_states(states, stream, (abel_node)first, count);
    for (uint32_t i = 0; i < count && !status; i++) {
      if (judging)
        status = edge_check_judge(check, (abel_node)first + i, states[i * fields]);
      else
        check->values[first + i] = states[i * fields + job_keeps_previous(check->job)];
    }
  }
  return status;
}

abel_status stream_check(bool *checked, abel_stream *stream, const iterative_job *job,
                         bool both_ways) {
  abel_feed *feed = &stream->feed;
  const abel_paged *states = &stream->states;
  uint64_t held = states->boundary * states->item_size;
  *checked = held + 2 * sizeof(double) * job->nodes <=
             feed_budget(feed, feed->disk.options.memory) / 8 * 7;
  if (!*checked) return ABEL_OK;
  double *arrays = abel_alloc(feed->disk.runtime, job->nodes, 2 * sizeof(double), ABEL_LOCAL);
  if (!arrays) return ABEL_ERROR_MEMORY;
  checking run = {{job, arrays, arrays + job->nodes}, feed->size.weights.type, both_ways};
  abel_status status = go_through_states(&run.check, stream, false);
  if (!status && job->algorithm == JOB_PAGERANK) {
    status = abel_feed_run(feed, &(abel_feed_pass){1, false, count_degrees, run.check.evidence});
    for (abel_node node = 0; node < job->nodes; node++) {
      edge_check_spread(&run.check, node, run.check.evidence[node]);
      run.check.evidence[node] = 0;
    }
  }
  if (!status)
    status = abel_feed_run(feed, &(abel_feed_pass){1, true, check_edges, &run, "checking"});
  if (!status) status = go_through_states(&run.check, stream, true);
  abel_free(arrays);
  return status;
}
