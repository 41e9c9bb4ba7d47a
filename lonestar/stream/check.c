/* The check of the standard algorithms, mostly in a pass or two over the edges. */
#include "lonestar/stream/programs.h"

typedef struct checking {
  edge_check check;
  abel_type type;
  bool both_ways;
  size_t state_size;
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

static abel_status load_values(const void *states, abel_node first, uint32_t count, void *context) {
  checking *run = context;
  for (uint32_t i = 0; i < count; i++)
    edge_check_load(&run->check, first + i, states, run->state_size, i);
  return ABEL_OK;
}

static abel_status judge_values(const void *states, abel_node first, uint32_t count,
                                void *context) {
  const checking *run = context;
  abel_status status = ABEL_OK;
  for (uint32_t i = 0; i < count && !status; i++)
    status = edge_check_judge(&run->check, first + i, job_value(states, run->state_size, i, false));
  return status;
}

abel_status stream_check(app_run *verdict, abel_stream *stream, const iterative_job *job,
                         bool both_ways) {
  abel_feed *feed = &stream->feed;
  const abel_paged *states = &stream->states;
  uint64_t held = states->boundary * states->item_size;
  if (held + 2 * sizeof(double) * job->nodes >
      feed_budget(feed, feed->disk.options.memory) / 8 * 7) {
    verdict->unchecked = "the check needs 16 bytes of the budget for each node";
    return ABEL_OK;
  }
  abel_resident_release(&stream->resident);
  double *arrays = abel_alloc(feed->disk.runtime, job->nodes, 2 * sizeof(double), ABEL_LOCAL);
  if (!arrays) return ABEL_ERROR_MEMORY;
  checking run = {{job, arrays, arrays + job->nodes, .own = job->nodes},
                  feed->size.weights.type,
                  both_ways,
                  states->item_size};
  abel_status status = stream_visit_states(stream, load_values, &run);
  if (!status && job->algorithm == JOB_PAGERANK) {
    status = abel_feed_run(feed, &(abel_feed_pass){1, false, count_degrees, run.check.evidence});
    for (abel_node node = 0; node < job->nodes; node++) {
      edge_check_spread(&run.check, node, run.check.evidence[node]);
      run.check.evidence[node] = 0;
    }
  }
  for (bool repeats = true; repeats && !status; repeats = edge_check_repeats(&run.check))
    status = abel_feed_run(feed, &(abel_feed_pass){1, true, check_edges, &run, "checking"});
  if (!status) status = stream_visit_states(stream, judge_values, &run);
  if (!status) status = edge_check_conclude(&run.check, verdict);
  abel_free(arrays);
  return status;
}
