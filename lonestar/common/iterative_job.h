/* What the apps on the streaming and vertex engines share: their flags, turning their doubles into
 * the other apps' results, and a check that takes the edges in any order, and in any number of
 * places. */
#ifndef ABEL_LONESTAR_COMMON_ITERATIVE_JOB_H
#define ABEL_LONESTAR_COMMON_ITERATIVE_JOB_H

#include "lonestar/common/summaries.h"

typedef enum job_algorithm {
  JOB_PAGERANK,
  JOB_BFS,
  JOB_SSSP,
  JOB_COMPONENTS,
  JOB_PRODUCT,
  JOB_COMMUNITIES,
  JOB_OTHERS /* an engine may number its own from here; they take only -iterations */
} job_algorithm;

/* The places of PageRank's totals. */
enum { DANGLING_RANK, RANK_CHANGE };

typedef struct iterative_job {
  job_algorithm algorithm;
  abel_node source;
  uint32_t nodes;
  bool whole_weights;
  bool symmetric;      /* the graph, for communities */
  uint64_t iterations; /* 0: until done */
  double damping;
  double max_error;
  bool normalize;
  double dangling_rank; /* at the end */
} iterative_job;

/* A node's state. Algorithms that improve values step by step keep only the first field. */
typedef struct job_state {
  double value;
  double previous;
} job_state;

/* -iterations and PageRank's flags. */
extern const cli_option job_flags[];

/* Settles the flags, and tells the run what the algorithm needs. */
abel_status job_configure(iterative_job *job, app_run *run, job_algorithm algorithm);

static inline bool job_keeps_previous(const iterative_job *job) {
  return job->algorithm == JOB_PAGERANK || job->algorithm == JOB_PRODUCT;
}

/* A normalised rank, with the dangling rank spread evenly. */
static inline double next_rank(const iterative_job *job, double incoming, double dangling_rank) {
  return (1 - job->damping + job->damping * dangling_rank) / job->nodes + job->damping * incoming;
}

abel_type job_result_type(const iterative_job *job);
summary_kind job_summary_kind(const iterative_job *job);

/* Engines that keep distances as doubles are exact only so far. */
bool is_beyond_doubles(double distance, bool whole_weights);
abel_status refuse_distance(bool whole_weights);

/* Depths and labels are kept as uint32_t. Other states are, or start with, doubles. */
double job_value(const void *states, size_t state_size, size_t index, bool previous);

/* Fills `results` from the states. */
abel_status job_results(abel_values results, const iterative_job *job, const void *states,
                        size_t state_size, size_t count);

/* Values by slot: first those of the `own` nodes from `first` on, and then any others. For a sum,
 * `values` is first the state before the last iteration. Except for components, the evidence of
 * several checks that each saw some of the edges adds up. */
typedef struct edge_check {
  const iterative_job *job;
  double *values;
  double *evidence; /* starts at zero */
  abel_node first;
  uint32_t own;
  abel_node (*other_at)(abel_node slot); /* the node there */
  double dangling_rank;
  double magnitude; /* of the largest term */
  double change;    /* of all ranks in the last iteration */
  /* Whether, in this pass, an edge showed a distance to be that of a path, and whether one that
   * adds no length could not do so yet. */
  bool advanced;
  bool waiting;
  unsigned passes;
} edge_check;

/* Takes an own node's value from its state. What a sum starts from is known, and not trusted. */
void edge_check_load(edge_check *check, abel_node slot, const void *states, size_t state_size,
                     size_t index);
/* For PageRank, call it for each node before the edges. */
void edge_check_spread(edge_check *check, abel_node slot, double degree);
abel_status edge_check_add(edge_check *check, abel_node source, abel_node destination,
                           double weight);

/* After each pass over the edges: whether they must all be added once more. */
bool edge_check_repeats(edge_check *check);

/* For components: the lowest slot that the edges so far join to this one. */
abel_node edge_check_root(const edge_check *check, abel_node slot);

/* Then for each own node, with its final value. For components, all nodes must be own. */
abel_status edge_check_judge(const edge_check *check, abel_node slot, double value);

/* Last, it tests that ranks have converged, and tells the run if the check was partial. */
abel_status edge_check_conclude(const edge_check *check, app_run *run);

#endif
