/* The sweeps that pull.c steers. */
#ifndef ABEL_ALGORITHMS_PAGERANK_SWEEP_H
#define ABEL_ALGORITHMS_PAGERANK_SWEEP_H

#include "algorithms/pagerank/gather.h"

#include <abel/bag.h>
#include <abel/edges.h>

enum { SWEEP_BLOCK = 4096 };

typedef struct sweep_totals {
  double rank;
  double dangling_rank;
  double change;
  double largest_change;
} sweep_totals;

/* A range of nodes, or of a hub's in-edges. */
typedef struct sweep_task {
  uint64_t begin;
  uint64_t end;
  abel_node hub;   /* or ABEL_NO_NODE */
  double incoming; /* along those edges */
} sweep_task;

typedef struct pull_solver {
  const abel_csr *out;
  const abel_csr *in;
  abel_values shares;
  sweep_task *tasks; /* use free */
  size_t task_count;
  bool has_hubs;
  bool scattered;      /* neighbours lie far apart, so reading them misses the cache */
  uint64_t linked;     /* nodes that have an edge */
  double *out_weights; /* by node; NULL if weights do not count */
  double all_weights;
  double farthest_weight; /* of those from 1, as a factor */
  double *jumps;          /* by node, how many times `base` it gets; NULL: once */
  double linked_jumps;    /* of all those that have an edge */
  abel_bag *laggards;     /* nodes that the last full sweep changed by more than this an edge: */
  double lagging_change;
  abel_frontier *bins; /* NULL, or all nodes, whose rounds gather into: */
  double *incoming;
  double damping;
  double base;
  double stretch;
  double scale; /* of the result */
  sweep_totals totals;
} pull_solver;

static inline void add_totals(pull_solver *job, sweep_totals block) {
  abel_atomic_add_f64(&job->totals.rank, block.rank);
  abel_atomic_add_f64(&job->totals.dangling_rank, block.dangling_rank);
  abel_atomic_add_f64(&job->totals.change, block.change);
  abel_atomic_max_f64(&job->totals.largest_change, block.largest_change);
}

/* By table, since compilers turn the plain conversion into a branch. */
ABEL_INLINE double one_if(bool condition) {
  static const double values[] = {0, 1};
  return values[condition];
}

/* What a node's rank is divided by to give its share; 0 if it passes nothing on. */
ABEL_INLINE double out_weight_of(const pull_solver *job, abel_node node) {
  return job->out_weights ? job->out_weights[node] : (double)(int64_t)abel_degree(job->out, node);
}

ABEL_INLINE double jumps_to(const pull_solver *job, abel_node node) {
  return job->jumps ? job->jumps[node] : 1;
}

abel_status abel_plan_sweeps(const abel_runtime *runtime, pull_solver *job);

/* Sets the first shares, their totals, and `linked`. */
void abel_guess_shares(abel_runtime *runtime, pull_solver *job);

/* Turns the shares into ranks, by `base` and `scale`. */
void abel_finish_ranks(abel_runtime *runtime, pull_solver *job);

/* Has the sweeps gather through bins, if the graph gains from them and there is memory. */
void abel_start_binning(abel_runtime *runtime, const abel_graph *graph, pull_solver *job);
void abel_stop_binning(pull_solver *job);

/* Updates every node, and finds the totals and the laggards anew. */
abel_status abel_sweep_all(abel_runtime *runtime, pull_solver *job);

/* Updates the laggards that many times, and keeps the totals of rank true. */
void abel_sweep_laggards(abel_runtime *runtime, pull_solver *job, unsigned times);

#endif
