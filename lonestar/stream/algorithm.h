/* What abel-stream asks of each of its algorithms, and what those share. */
#ifndef ABEL_LONESTAR_STREAM_ALGORITHM_H
#define ABEL_LONESTAR_STREAM_ALGORITHM_H

#include "engines/stream/stream.h"
#include "lonestar/common/iterative_job.h"

/* The steps of an app, with the stream. `finish` and `conclude` are optional. */
typedef struct stream_algorithm {
  abel_status (*configure)(app_run *run);
  abel_status (*solve)(app_run *run, abel_stream *stream);
  abel_status (*finish)(app_run *run, abel_stream *stream);
  abel_status (*report)(const app_run *run, const abel_stream *stream);
  abel_status (*check)(app_run *run, abel_stream *stream);
  /* Sets the type of the results, and fills them from that many states. */
  abel_status (*results)(abel_values *results, const void *states, size_t count);
  void (*conclude)(void);
} stream_algorithm;

/* The algorithms that the other engines have too. */
const stream_algorithm *stream_standard(job_algorithm algorithm);

extern const stream_algorithm stream_conductance, stream_hyperanf, stream_mis, stream_mst,
    stream_scc;
extern const cli_option stream_conductance_flags[], stream_hyperanf_flags[];

/* For an algorithm that runs until it is done. */
void stream_ignore_goals(void);

/* As abel_stream_run. It adds the iterations to those of this trial, which the app prints. */
abel_status stream_run(abel_stream_step *last, abel_stream *stream,
                       const abel_stream_program *program);
extern uint64_t stream_iterations;

/* Fails if -symmetrize was given but could not be done, for an algorithm that counts edges. */
abel_status stream_require_symmetrized(const abel_stream *stream, const char *algorithm);

/* These go through all nodes in order, a piece at a time. */
typedef abel_status stream_states_fn(const void *states, abel_node first, uint32_t count,
                                     void *context);
abel_status stream_visit_states(const abel_stream *stream, stream_states_fn *visit, void *context);
typedef void stream_results_fn(abel_values results, abel_node first, uint32_t count, void *context);
abel_status stream_visit_results(const abel_stream *stream, const stream_algorithm *algorithm,
                                 stream_results_fn *visit, void *context);
abel_status stream_summarize(summary *all, const abel_stream *stream,
                             const stream_algorithm *algorithm);

/* A bit for each node, which counts against the budget until it is freed. */
uint64_t *stream_create_set(abel_stream *stream);
void stream_free_set(abel_stream *stream, uint64_t *set);

/* The lowest node of each group. Each state must start with the shuffled id of its group's leader.
 * Free the set after a failure too. */
abel_status stream_find_lowest(uint64_t **lowest, abel_stream *stream);

/* A check for where the budget holds the graph; otherwise it tells the run so. Without an
 * algorithm, it gets no results. */
typedef abel_status stream_check_fn(abel_runtime *runtime, const abel_graph *graph,
                                    abel_values results);
abel_status stream_check_in_memory(app_run *run, abel_stream *stream,
                                   const stream_algorithm *algorithm, stream_check_fn *check);

/* The nodes in an order that has nothing to do with the graph, and the way back. Where the least of
 * these spreads, a node changes its mind only a few times; with ids it might at every step. */
static inline uint32_t shuffle_id(abel_node node) {
  for (int turn = 0; turn < 2; turn++) {
    node *= 0x9e3779b9U;
    node ^= node >> 16;
  }
  return node;
}

static inline abel_node unshuffle_id(uint32_t shuffled) {
  for (int turn = 0; turn < 2; turn++) shuffled = (shuffled ^ shuffled >> 16) * 0x144cbc89U;
  return shuffled;
}

#endif
