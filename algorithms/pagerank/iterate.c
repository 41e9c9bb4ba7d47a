/* A fixed number of synchronous iterations, as Graphalytics defines PageRank. A node's value is
 * what it received in the last round. Its rank follows from that once the round's dangling rank is
 * known, and so is worked out when it next sends. */
#include "algorithms/pagerank/solvers.h"

#include <abel/do_all.h>
#include <abel/edges.h>
#include <abel/progress.h>
#include <abel/reducer.h>
#include <abel/stats.h>

typedef struct iteration {
  double *incoming;
  double base;
  double damping;
  abel_reducer *dangling_rank;
} iteration;

static double share_rank(double *incoming, abel_site site) {
  const iteration *job = site.context;
  double rank = job->base + job->damping * *incoming;
  *incoming = 0;
  if (site.degree > 0) return rank / (double)(int64_t)site.degree;
  abel_reduce_f64(job->dangling_rank, site.worker, rank);
  return 0;
}

static bool add_share(double *incoming, double share) {
  *incoming += share;
  return true;
}

static double add_shares(double some, double more) { return some + more; }

ABEL_DEFINE_EDGE_OPERATOR(power_step, double, double, .send_at = share_rank, .receive = add_share,
                          .combine = add_shares)

static void find_rank(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const iteration *job = context;
  job->incoming[node] = job->base + job->damping * job->incoming[node];
}
ABEL_DEFINE_DO_ALL(find_ranks, find_rank)

abel_status abel_pagerank_iterate(abel_values *ranks, abel_runtime *runtime,
                                  const abel_graph *graph, const abel_pagerank_options *options) {
  uint32_t nodes = abel_out_edges(graph)->nodes;
  *ranks = (abel_values){ABEL_F64, abel_alloc(runtime, nodes, sizeof(double), ABEL_INTERLEAVED)};
  iteration job = {ranks->data, 1.0 / nodes, options->damping,
                   abel_reducer_create(runtime, ABEL_SUM)};
  abel_frontier *all = NULL;
  abel_status status =
      job.incoming && job.dangling_rank
          ? abel_frontier_create(&all, runtime, graph, power_step(job.incoming, &job),
                                 &(abel_frontier_options){.expected_rounds = options->iterations})
          : ABEL_ERROR_MEMORY;
  if (!status) status = abel_frontier_set(all, (abel_nodes){.all = true});
  for (uint32_t round = 0; round < options->iterations && !status; round++) {
    abel_reducer_reset(job.dangling_rank);
    status = abel_frontier_repeat(all, 1);
    if (!status)
      status = abel_report_progress(runtime, "iterating", round + 1, options->iterations);
    job.base = (1 - job.damping + job.damping * abel_reducer_totals(job.dangling_rank).f64) / nodes;
  }
  abel_frontier_destroy(all);
  abel_free(job.dangling_rank);
  if (!status) status = find_ranks(runtime, nodes, &job, NULL);
  return status ? status : abel_stat_add(runtime, "PageRank", "Rounds", options->iterations);
}
