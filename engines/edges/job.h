/* An operator made ready for a graph, and each thread's arrays for it. Both loops stand on this.
 *
 * The library's code knows a message only by its size. It lays messages out in batches, and calls
 * the operator's inlined steps (<abel/inline/edge_steps.h>) once a batch. */
#ifndef ABEL_ENGINES_EDGES_JOB_H
#define ABEL_ENGINES_EDGES_JOB_H

#include "runtime/elements.h"
#include "runtime/meter.h"
#include "runtime/team.h"
#include "runtime/util.h"
#include "runtime/vectors.h"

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
  bool symmetric;            /* known to be */
  bool dense;                /* lists are long */
  bool scattered; /* neighbours lie far apart, so reading their values misses the cache */
  bool stopped;   /* by the operator */
  abel_slots *benches;
} edge_job;

typedef struct node_tally {
  uint64_t nodes;
  uint64_t edges; /* that they send along */
} node_tally;

/* One thread's arrays, each for a batch. */
typedef struct edge_bench {
  edge_job *job;
  abel_edge_scope scope;
  abel_edge_batch turns;    /* nodes that send */
  abel_edge_batch arrivals; /* messages on their way along edges */
  void *stored_weights;     /* of the arrivals; their own array, unless the job converts */
  void *snapshots;          /* values, for an operator that drops */
  node_tally woken;         /* by this thread, in a dense round */
  uint64_t work;            /* of its current task, for the meter */
  uint64_t scanned;         /* edges, in all */
  unsigned next_helper;     /* counts the lists that it has dealt out */
} edge_bench;

/* Checks the operator against the graph. Release the job after a failure too. */
abel_status abel_edge_job_init(edge_job *job, abel_runtime *runtime, const abel_graph *graph,
                               abel_edge_operator op, abel_direction direction);
void abel_edge_job_release(edge_job *job);

/* For a loop that is not given its messages. */
abel_status abel_require_send(const edge_job *job);

/* Fails if the operator is a named algebra that might never end on this graph. */
abel_status abel_algebra_require_end(const edge_job *job);

static inline edge_bench *bench_of(const edge_job *job, const abel_worker *worker, uint64_t round) {
  edge_bench *bench = abel_slot(job->benches, worker->thread);
  bench->scope.worker = worker;
  bench->scope.round = round;
  return bench;
}

/* Each thread calls it when it has run the operator, as a stop without an error leaves no trace. */
static inline void notice_stop(edge_job *job, const abel_worker *worker) {
  /* Relaxed: read after the team has joined. */
  if (abel_team_stopped(worker)) __atomic_store_n(&job->stopped, true, __ATOMIC_RELAXED);
}

static inline void end_task(edge_bench *bench, bool bound) {
  meter_task(bench->scope.worker, bench->work, bound);
  bench->work = 0;
  notice_stop(bench->job, bench->scope.worker);
}

static inline uint64_t run_task(const edge_bench *bench, const abel_edge_task *task) {
  return bench->job->op.code->run(&bench->scope, task);
}

/* Runs a step that filters a batch. */
static inline void run_step(const edge_bench *bench, abel_edge_step step, abel_edge_batch *batch) {
  if (batch->count)
    batch->count = run_task(
        bench, &(abel_edge_task){.step = step, .batch = batch, .output = bench->snapshots});
}

/* The nodes in `count` words of bits, which start at that word of the graph's, put their messages
 * into the table. The silent ones lose their bits. */
void abel_send_words(edge_bench *bench, void *table, uint64_t *bits, size_t first, size_t count);

/* Gives the arrivals, of which there are `count`, their weights in the operator's type. */
void abel_convert_weights(const edge_bench *bench, size_t count);

/* The arrivals cross their edges. With a drop, this also finds their priorities. */
void abel_cross_arrivals(edge_bench *bench);

/* Finds the priorities of a batch's messages. */
void abel_find_priorities(const edge_bench *bench, abel_edge_batch batch);

/* messages[i] = table[nodes[i]] */
void abel_gather_from_table(void *messages, const void *table, const abel_node *nodes, size_t count,
                            size_t size);

/* Whether a few hops are likely to reach most nodes. */
static inline bool is_small_world(const edge_job *job) { return job->dense || job->scattered; }

#endif
