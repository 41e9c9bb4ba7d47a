/* The vertex programs. */
#include "lonestar/pregel/programs.h"

#include "graphs/weights.h"

#include <math.h>
#include <stdlib.h>

static double sum(double a, double b) { return a + b; }
static double shorter(double a, double b) { return b < a ? b : a; }
static uint32_t lower(uint32_t a, uint32_t b) { return b < a ? b : a; }

ABEL_INLINE void rank_page(abel_vertex *vertex, job_state *rank, const double *incoming) {
  const iterative_job *job = vertex->context;
  uint64_t degree = abel_out_degree(vertex);
  bool settled = vertex->superstep > 1 && vertex->aggregated[RANK_CHANGE] < job->max_error;
  if (vertex->superstep == 0) {
    rank->value = 1.0 / vertex->vertices;
  } else if (!settled) {
    *rank = (job_state){next_rank(job, incoming ? *incoming : 0, vertex->aggregated[DANGLING_RANK]),
                        rank->value};
    abel_aggregate(vertex, RANK_CHANGE, fabs(rank->value - rank->previous));
  }
  if (degree == 0) abel_aggregate(vertex, DANGLING_RANK, rank->value);
  if (settled || (job->iterations && vertex->superstep == job->iterations))
    abel_vote_to_halt(vertex);
  else if (degree > 0)
    abel_broadcast(vertex, &(double){rank->value / (double)(int64_t)degree});
}
ABEL_DEFINE_PREGEL(pagerank, job_state, double, rank_page, sum)

ABEL_INLINE void take_label(abel_vertex *vertex, uint32_t *label, const uint32_t *offer) {
  if (!offer || *offer < *label) {
    *label = offer ? *offer : vertex->node;
    abel_broadcast(vertex, label);
  }
  abel_vote_to_halt(vertex);
}
ABEL_DEFINE_PREGEL(components, uint32_t, uint32_t, take_label, lower)

static bool is_source(const abel_vertex *vertex) {
  return vertex->node == ((const iterative_job *)vertex->context)->source;
}

ABEL_INLINE void take_depth(abel_vertex *vertex, uint32_t *depth, const uint32_t *offer) {
  if (vertex->superstep == 0) *depth = UINT32_MAX;
  if (offer ? *offer < *depth : is_source(vertex)) {
    *depth = offer ? *offer : 0;
    abel_broadcast(vertex, &(uint32_t){*depth + 1});
  }
  abel_vote_to_halt(vertex);
}
ABEL_DEFINE_PREGEL(depths, uint32_t, uint32_t, take_depth, lower)

ABEL_INLINE void take_distance(abel_vertex *vertex, double *distance, const double *offer) {
  if (vertex->superstep == 0) *distance = INFINITY;
  if (offer ? *offer < *distance : is_source(vertex)) {
    *distance = offer ? *offer : 0;
    abel_broadcast(vertex, distance);
  }
  abel_vote_to_halt(vertex);
}
ABEL_DEFINE_WEIGHTED_PREGEL(distances, double, double, take_distance, shorter, add_length)

/* As Graphalytics defines it, a neighbour votes once for each way in which it is one, however many
 * edges lead that way. In a symmetric graph all would vote twice, so one way is enough. */
typedef struct vote {
  abel_node label;
  abel_node voter;
  uint32_t backward;
} vote;

static int compare_votes(const void *left, const void *right) {
  const vote *one = left;
  const vote *other = right;
  if (one->label != other->label) return one->label < other->label ? -1 : 1;
  if (one->voter != other->voter) return one->voter < other->voter ? -1 : 1;
  return (int)one->backward - (int)other->backward;
}

static void take_commonest(abel_vertex *vertex, abel_node *label, vote *votes, size_t count) {
  const iterative_job *job = vertex->context;
  if (vertex->superstep == 0) *label = vertex->node;
  qsort(votes, count, sizeof *votes, compare_votes);
  for (size_t i = 0, run = 0, longest = 0; i < count; i++) {
    if (i > 0 && votes[i].label != votes[i - 1].label) run = 0;
    run += votes[i].voter != vertex->node && (i == 0 || compare_votes(&votes[i], &votes[i - 1]));
    if (run <= longest) continue;
    longest = run;
    *label = votes[i].label;
  }
  abel_vote_to_halt(vertex);
  if (vertex->superstep == job->iterations) return;
  abel_broadcast(vertex, &(vote){*label, vertex->node, false});
  for (uint64_t i = 0; !job->symmetric && i < abel_in_degree(vertex); i++)
    abel_send_to(vertex, abel_in_neighbour(vertex, i), &(vote){*label, vertex->node, true});
}
ABEL_DEFINE_UNCOMBINED_PREGEL(communities, abel_node, vote, take_commonest)

const abel_pregel_program *pregel_program_for(job_algorithm algorithm) {
  static const abel_pregel_program *const programs[] = {[JOB_PAGERANK] = &pagerank,
                                                        [JOB_BFS] = &depths,
                                                        [JOB_SSSP] = &distances,
                                                        [JOB_COMPONENTS] = &components,
                                                        [JOB_COMMUNITIES] = &communities};
  return programs[algorithm];
}
