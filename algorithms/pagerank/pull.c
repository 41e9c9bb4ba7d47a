/* PageRank by Gauss-Seidel sweeps that pull into one array, in place. The array holds four bytes a
 * node where the goal allows, so that more of it stays in cache. Four things save sweeps:
 *
 *  - The first guess follows the in-degree, which is nearly the answer on a well-mixed graph.
 *  - The solution of rank = base + damping * incoming is proportional to `base`. Before each sweep,
 *    `base` is set so that the residuals sum to zero, and the end result is scaled back. This
 *    removes the error in the total, which is the slowest to fade. Nodes without any edge would
 *    only lag behind `base`, so they stay at zero until the end.
 *  - On a symmetric graph that mixes slowly, such as a road map, each step is stretched
 *    (successive over-relaxation; Young, 1950).
 *  - The few nodes that change far more than the rest, often in tiny components, get extra sweeps.
 *
 * An edge operator's rounds are synchronous, and would need up to three times the sweeps, so these
 * are the app's own. But where the array is far larger than the cache, a round through bins is so
 * much faster that it gathers for them, for as long as the graph proves to mix well.
 *
 * When to stop: after a full sweep, a node's residual comes only from the stretch of its own step
 * and from in-neighbours that moved after it read them. So the total change bounds the total
 * residual, and that bounds how far one more power iteration would move the ranks. */
#include "algorithms/common/views.h"
#include "algorithms/pagerank/solvers.h"
#include "algorithms/pagerank/sweep.h"
#include "runtime/do_all.h"

#include <abel/memory.h>
#include <abel/progress.h>
#include <abel/stats.h>

#include <math.h>
#include <stdlib.h>

enum {
  LAGGING_FACTOR = 64, /* times the mean change an edge; so laggards hold under 1/64 of the edges */
  LAGGARD_SWEEPS = 8
};

#define SLOW_MIXING 0.6 /* of the change, left after a sweep through bins */
#define LEAST_FLOAT_ERROR 1e-6
#define FLOAT_ROUNDING 1.5e-7 /* of the total, from storing shares and then ranks */

static void weigh_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  pull_solver *job = context;
  const abel_csr out = *job->out;
  double total = 0;
  double farthest = 1;
  for (uint64_t node = begin; node < end; node++) {
    double sum = 0;
    for (uint64_t edge = out.offsets[node]; edge < out.offsets[node + 1]; edge++)
      sum += abel_value_f64(out.weights, edge);
    job->out_weights[node] = sum;
    total += sum;
    if (sum > farthest || (sum > 0 && sum * farthest < 1)) farthest = fmax(sum, 1 / sum);
  }
  abel_atomic_add_f64(&job->all_weights, total);
  abel_atomic_max_f64(&job->farthest_weight, farthest);
}

static abel_status weigh_nodes(abel_runtime *runtime, const abel_graph *graph, pull_solver *job) {
  abel_status status = abel_require_weights(runtime, graph, ABEL_FINITE, "ranks");
  if (status) return status;
  if (!(job->out_weights = abel_alloc(runtime, job->out->nodes, sizeof(double), ABEL_INTERLEAVED)))
    return ABEL_ERROR_MEMORY;
  abel_do_whole_blocks(runtime, job->out->nodes, weigh_block, job, NULL);
  if (job->farthest_weight < 1e250) return ABEL_OK;
  return abel_fail(ABEL_ERROR_INPUT,
                   "a node's out-edges weigh more than 1e250 together, or less than 1e-250");
}

/* On the usual scale, where each node gets one. */
static abel_status share_out_jumps(abel_runtime *runtime, pull_solver *job,
                                   const abel_pagerank_options *options) {
  if (!(job->jumps = abel_alloc(runtime, job->out->nodes, sizeof(double), ABEL_INTERLEAVED)))
    return ABEL_ERROR_MEMORY;
  const double total = abel_total_seed_weight(options);
  for (size_t i = 0; i < options->seed_count; i++)
    job->jumps[options->seeds[i]] += seed_weight(options, i) / total * job->out->nodes;
  return ABEL_OK;
}

static double balanced_base(const pull_solver *job) {
  if (job->linked_jumps == 0) return 1;
  return (job->totals.rank - job->damping * (job->totals.rank - job->totals.dangling_rank)) /
         job->linked_jumps;
}

static double total_rank(const pull_solver *job) {
  return job->totals.rank + balanced_base(job) * (job->out->nodes - job->linked_jumps);
}

static bool has_converged(const pull_solver *job, const abel_pagerank_options *goal) {
  double residual = (job->damping + (job->stretch - 1) / job->stretch) * job->totals.change +
                    job->linked_jumps * fabs(balanced_base(job) - job->base);
  if (goal->tolerance > 0) {
    double scale = (1 - job->damping) / balanced_base(job);
    return job->totals.largest_change * scale <= goal->tolerance &&
           residual * scale <= job->out->nodes * goal->tolerance;
  }
  double rounding = job->shares.type == ABEL_F32 ? FLOAT_ROUNDING : 0;
  return residual / total_rank(job) + rounding < goal->max_error;
}

typedef struct pace {
  double stretch_on_offer;
  double changes[2]; /* of the last sweep, and of the one before */
} pace;

/* The stretch on offer is the best for the slowest graph there can be, and shrinks the error at
 * best to stretch - 1 a sweep. So it is taken up when plain sweeps do worse than that. It is
 * dropped for good if it stalls. */
static void adapt_stretch(pull_solver *job, pace *seen) {
  double change = job->totals.change;
  if (job->stretch > 1 && change > job->damping * job->damping * seen->changes[1]) {
    job->stretch = seen->stretch_on_offer = 1;
  } else if (!job->bins && job->stretch < seen->stretch_on_offer &&
             change > (seen->stretch_on_offer - 1) * seen->changes[0]) {
    job->stretch = seen->stretch_on_offer;
    seen->changes[0] = change = INFINITY; /* longer steps are no sign of stalling */
  }
  seen->changes[1] = seen->changes[0];
  seen->changes[0] = change;
}

static abel_status run_sweeps(abel_runtime *runtime, pull_solver *job,
                              const abel_pagerank_options *goal) {
  /* Stretched steps would leave ranks below zero far from the seeds. */
  pace seen = {job->in == job->out && !job->jumps ? 2 / (1 + sqrt(1 - job->damping * job->damping))
                                                  : 1,
               {INFINITY, INFINITY}};
  /* A large graph whose edges are all short cannot mix fast. */
  job->stretch =
      !job->scattered && job->in->nodes > 16 * ABEL_CACHED_NODES ? seen.stretch_on_offer : 1;
  job->lagging_change = INFINITY;
  uint32_t sweeps = 0;
  for (;;) {
    job->base = balanced_base(job);
    abel_status status = abel_sweep_all(runtime, job);
    if (!status) status = abel_report_progress(runtime, "iterating", sweeps + 1, 0);
    if (status) return status;
    if (++sweeps == goal->max_iterations || has_converged(job, goal)) break;
    job->lagging_change =
        LAGGING_FACTOR * job->totals.change / (double)(job->in->edges + job->linked);
    if (job->bins && job->totals.change > SLOW_MIXING * seen.changes[0]) abel_stop_binning(job);
    adapt_stretch(job, &seen);
    abel_sweep_laggards(runtime, job, LAGGARD_SWEEPS);
  }
  return abel_stat_add(runtime, "PageRank", "Rounds", sweeps);
}

static abel_status solve(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                         pull_solver *job, const abel_pagerank_options *options,
                         uint64_t binned_bytes) {
  const uint32_t nodes = job->out->nodes;
  ranks->type =
      options->max_error >= LEAST_FLOAT_ERROR && job->farthest_weight < 1e20 && !job->jumps
          ? ABEL_F32
          : ABEL_F64;
  ranks->data = abel_alloc(runtime, nodes, abel_type_size(ranks->type), ABEL_INTERLEAVED);
  job->shares = *ranks;
  job->laggards = abel_bag_create(runtime, sizeof(abel_node));
  if (!ranks->data || !job->laggards) return ABEL_ERROR_MEMORY;
  abel_guess_shares(runtime, job);
  if (nodes * abel_type_size(ranks->type) >= binned_bytes) abel_start_binning(runtime, graph, job);
  abel_status status = run_sweeps(runtime, job, options);
  abel_stop_binning(job);
  job->base = balanced_base(job);
  job->scale = options->normalize ? 1 / total_rank(job) : (1 - job->damping) / job->base;
  abel_finish_ranks(runtime, job);
  return status;
}

abel_status abel_pagerank_pull(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                               const abel_pagerank_options *options, uint64_t binned_bytes) {
  pull_solver job = {.out = abel_out_edges(graph), .damping = options->damping};
  abel_status status = abel_in_edges(&job.in, runtime, graph);
  if (status) return status;
  job.scattered = abel_is_scattered(job.in);
  if (options->weighted && job.out->weights.type) status = weigh_nodes(runtime, graph, &job);
  if (!status && options->seeds) status = share_out_jumps(runtime, &job, options);
  if (!status) status = abel_plan_sweeps(runtime, &job);
  if (!status) status = solve(ranks, runtime, graph, &job, options, binned_bytes);
  abel_bag_destroy(job.laggards);
  abel_free(job.out_weights);
  abel_free(job.jumps);
  free(job.tasks);
  return status;
}
