/* Placing the horizon.
 *
 * Order the edges by how much they add to a priority, and measure a step by the share of edges that
 * add less. Over a step of q, a search among nodes of degree D grows by e^(Dq), and a node of
 * degree D whose neighbours are all reached stays unreached with a chance of e^(-Dq). The horizon
 * lies one step away that is long enough for both: to grow to the whole graph, and then to leave
 * few edges with late nodes. The present message, sent across the sampled edge of that rank, gives
 * its priority. */
#include "engines/edges/horizon.h"

#include "engines/edges/sample.h"

#include <abel/bitset.h>

#include <math.h>
#include <stdlib.h>

enum {
  FEWEST_EDGES = 1 << 17, /* that repay the estimate */
  GROWTH_TO_COME = 128,   /* it is placed when one edge in so many has been scanned */
  LONGEST_SEARCHED_LIST = 1024,
  SEARCHED_LISTS = 64
};

#define LATE_SHARE 0.04        /* of the edges, that is aimed at */
#define MOST_PASSING_SHARE 0.4 /* of the sample, beyond which a horizon spares too little */

const abel_csr *abel_known_senders(const edge_job *job) {
  const abel_csr *out = abel_out_edges(job->graph);
  return job->sides[0] == out ? abel_known_in_edges(job->graph) : out;
}

void abel_horizon_init(edge_horizon *horizon, const edge_job *job) {
  horizon->is_wanted = abel_known_senders(job) && job->has.drop && job->dense &&
                       job->side_count == 1 && job->stored_weight_size &&
                       job->edges >= FEWEST_EDGES;
}

static bool has_edge(const abel_csr *csr, abel_node from, abel_node to, const void *weight) {
  size_t size = abel_type_size(csr->weights.type);
  for (uint64_t edge = csr->offsets[from]; edge < csr->offsets[from + 1]; edge++)
    if (csr->neighbours[edge] == to &&
        memcmp(element_at(csr->weights.data, edge, size), weight, size) == 0)
      return true;
  return false;
}

/* Symmetry may be only the caller's word, and is easily claimed for a graph whose two directions
 * have weights of their own. A search that only pushes is right even then. */
static bool senders_mirror_sample(const abel_csr *senders, const edge_scratch *scratch) {
  const abel_edge_batch *sample = &scratch->in_flight;
  for (size_t i = 0, searched = 0; i < sample->count && searched < SEARCHED_LISTS; i++) {
    if (abel_degree(senders, sample->nodes[i]) > LONGEST_SEARCHED_LIST) continue;
    searched++;
    if (!has_edge(senders, sample->nodes[i], sample->senders[i],
                  element_at(scratch->stored_weights, i, scratch->job->stored_weight_size)))
      return false;
  }
  return true;
}

static double late_share_after(double step, const abel_csr *senders,
                               const abel_edge_batch *sample) {
  double late = 0;
  for (size_t i = 0; i < sample->count; i++)
    late += exp(-step * (double)abel_degree(senders, sample->nodes[i]));
  return late / (double)sample->count;
}

static double step_to_horizon(const abel_csr *senders, const edge_scratch *scratch) {
  const abel_edge_batch *sample = &scratch->in_flight;
  double onward_edges = 1;
  for (size_t i = 0; i < sample->count; i++)
    onward_edges += (double)abel_degree(scratch->job->sides[0], sample->nodes[i]);
  double too_short = 0;
  double long_enough = 1;
  while (long_enough - too_short > 1.0 / SAMPLES) {
    double step = (too_short + long_enough) / 2;
    *(late_share_after(step, senders, sample) > LATE_SHARE ? &too_short : &long_enough) = step;
  }
  return log(GROWTH_TO_COME) * (double)sample->count / onward_edges + long_enough;
}

static void place_horizon(edge_bounds *bounds, edge_scratch *scratch) {
  const abel_csr *senders = abel_known_senders(scratch->job);
  abel_edge_batch *sample = &scratch->in_flight;
  abel_sample_edges(scratch);
  double step = step_to_horizon(senders, scratch);
  if (step > MOST_PASSING_SHARE || !senders_mirror_sample(senders, scratch)) return;
  abel_cross_sample(scratch);
  qsort(sample->priorities, sample->count, sizeof(uint64_t), abel_compare_priorities);
  abel_bounds_set_floor(bounds, sample->priorities[(size_t)(step * (double)sample->count)],
                        sample->priorities[(size_t)(MOST_PASSING_SHARE * (double)sample->count)]);
}

void abel_watch_horizon(edge_horizon *horizon, edge_bounds *bounds, edge_scratch *scratch,
                        uint64_t scanned_edges) {
  /* Relaxed: the claim publishes nothing. */
  if (scanned_edges >= scratch->job->edges / GROWTH_TO_COME && !ABEL_LOAD(&horizon->is_claimed) &&
      !__atomic_exchange_n(&horizon->is_claimed, true, __ATOMIC_RELAXED))
    place_horizon(bounds, scratch);
}
