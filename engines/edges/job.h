/* An operator made ready for a graph, and the scratch arrays for it. Both loops stand on this.
 *
 * The library's code knows a message only by its size. It lays messages out in batches, and calls
 * the operator's inlined steps (<abel/inline/edge_steps.h>) once a batch. */
#ifndef ABEL_ENGINES_EDGES_JOB_H
#define ABEL_ENGINES_EDGES_JOB_H

#include "engines/edges/tuning.h"
#include "runtime/elements.h"
#include "runtime/meter.h"
#include "runtime/team.h"
#include "runtime/util.h"
#include "runtime/vectors.h"

#include <abel/do_all.h>
#include <abel/edges.h>

enum {
  BATCH = 1024,    /* edges */
  BATCH_SLACK = 64 /* places after the last, which copies and prefetches may run into */
};

typedef struct edge_job {
  abel_runtime *runtime;
  const abel_graph *graph;
  abel_edge_operator op;
  abel_edge_traits has;
  abel_direction direction;
  abel_vectors vectors;
  uint32_t nodes;
  unsigned side_count;
  const abel_csr *sides[2];  /* the edges that nodes send along */
  uint64_t edges;            /* of all sides */
  size_t stored_weight_size; /* in the graph; 0 if the operator reads none */
  bool converts;             /* the operator's weights are not of the graph's type */
  bool dense;                /* lists are long */
  bool scattered; /* neighbours lie far apart, so reading their values misses the cache */
  bool stopped;   /* by the operator */
  bool always_stages;
  bool filters; /* staged messages by bounds */
  unsigned most_threads;
  unsigned scratch_count;
  struct edge_scratch **scratch; /* by partition or by rank, made as they are needed */
} edge_job;

typedef struct frontier_size {
  uint64_t nodes;
  uint64_t edges; /* that they send along */
} frontier_size;

/* The arrays of one partition or thread, each for a batch. */
typedef struct edge_scratch {
  edge_job *job;
  abel_edge_scope scope;
  abel_edge_batch sources;   /* nodes that send, with their messages */
  abel_edge_batch in_flight; /* messages on their way along edges */
  abel_edge_batch hubs;      /* sources that the direct path has passed over */
  abel_edge_batch woken;     /* nodes that have become active */
  void *stored_weights;      /* of those in flight; their own array, unless the job converts */
  void *spare_value;
  frontier_size next; /* what this thread has added to the frontier, in a dense round */
  uint64_t probed;    /* likewise, the edges that nodes which are not done have had to look at */
  uint64_t work;      /* of its current task, for the meter */
} edge_scratch;

/* Checks the operator against the graph. Release the job after a failure too. */
abel_status abel_edge_job_init(edge_job *job, abel_runtime *runtime, const abel_graph *graph,
                               abel_edge_operator op, abel_direction direction,
                               unsigned most_threads);
void abel_edge_job_release(edge_job *job);

/* For a loop that is not given its messages. */
abel_status abel_require_send(const edge_job *job);

/* Fails if the operator is a named algebra that might never end on this graph. */
abel_status abel_algebra_require_end(const edge_job *job);

/* abel_team_for, within the job's limit. */
static inline unsigned abel_edge_team(const edge_job *job, uint64_t work, uint64_t grain) {
  return (unsigned)min_u64(abel_team_for(job->runtime, work, grain), job->most_threads);
}

abel_status abel_reserve_scratch(edge_job *job, unsigned count);

/* abel_do_all_blocks for a pass over the whole graph, whose body may use scratch_of. */
abel_status abel_do_edge_blocks(edge_job *job, uint64_t count, uint64_t block_size,
                                abel_block_fn *body, void *context);

static inline edge_scratch *scratch_at(const edge_job *job, unsigned index,
                                       const abel_worker *worker, uint64_t round) {
  edge_scratch *scratch = job->scratch[index];
  scratch->scope.worker = worker;
  scratch->scope.round = round;
  return scratch;
}

static inline edge_scratch *scratch_of(const edge_job *job, const abel_worker *worker,
                                       uint64_t round) {
  return scratch_at(job, worker->rank, worker, round);
}

/* Each thread calls it when it has run the operator, as a stop without an error leaves no trace. */
static inline void end_task(edge_scratch *scratch) {
  const abel_worker *worker = scratch->scope.worker;
  meter_task(worker, scratch->work);
  scratch->work = 0;
  /* Relaxed: read after the team has left. */
  if (abel_team_stopped(worker)) __atomic_store_n(&scratch->job->stopped, true, __ATOMIC_RELAXED);
}

static inline uint64_t run_task(const edge_scratch *scratch, const abel_edge_task *task) {
  return scratch->job->op.code->run(&scratch->scope, task);
}

/* Runs a step that filters a batch. */
static inline void filter_batch(const edge_scratch *scratch, abel_edge_step step,
                                abel_edge_batch *batch) {
  if (batch->count)
    batch->count = run_task(scratch, &(abel_edge_task){.step = step, .batch = batch});
}

/* The nodes in `count` words of bits, which start at that word of the graph's, put their messages
 * into the table. The silent ones lose their bits. */
void abel_send_words(edge_scratch *scratch, void *table, uint64_t *bits, size_t first,
                     size_t count);

/* Gives the `count` messages in flight their weights in the operator's type. */
void abel_convert_weights(const edge_scratch *scratch, size_t count);

/* The messages in flight cross their edges. With a drop, this also finds their priorities. */
void abel_cross_edges(edge_scratch *scratch);

/* Finds the priorities of a batch's messages. */
void abel_find_priorities(const edge_scratch *scratch, abel_edge_batch batch);

/* messages[i] = table[nodes[i]] */
void abel_gather_from_table(void *messages, const void *table, const abel_node *nodes, size_t count,
                            size_t size);

/* Whether a few hops are likely to reach most nodes. */
static inline bool is_small_world(const edge_job *job) { return job->dense || job->scattered; }

#endif
