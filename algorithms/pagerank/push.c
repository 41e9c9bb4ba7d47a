/* PageRank by residual push (Whang, Lenharth, Dhillon and Pingali, 2015), as an edge operator.
 *
 * A node's value is its residual: how far its rank is from base + damping * incoming. It is active
 * while that is beyond the threshold. It then moves the residual into its rank, and sends each
 * out-neighbour a share.
 *
 * Every rank starts at 1 rather than 0. Residuals then have both signs and largely cancel, where
 * positive ones would only fade by the damping factor, round after round. */
#include "algorithms/pagerank/solvers.h"
#include "runtime/do_all.h"

#include <abel/atomics.h>
#include <abel/edges.h>
#include <abel/memory.h>
#include <abel/stats.h>
#include <abel/worklists.h>

#include <math.h>

enum { FEW_THREADS = 4 };

typedef struct solver {
  double *ranks;
  double damping;
  double threshold;
  bool unsettled; /* rounding has left some node's own residual beyond the threshold */
  double total;
} solver;

/* Exactly what the rounded shares stand for is moved, so rounding loses nothing. */
static float move_into_rank(double *residual, double amount, abel_site site) {
  const solver *job = site.context;
  double degree = (double)(int64_t)site.degree;
  float share = site.degree ? (float)(job->damping * amount / degree) : 0;
  if (isnormal(share)) amount = share * degree / job->damping;
  job->ranks[site.node] += amount;
  *residual -= amount;
  return share;
}

static float send_first_rank(double *residual, abel_site site) {
  *residual = 1 - ((const solver *)site.context)->damping;
  return move_into_rank(residual, 1, site);
}

static bool is_settled(double residual, abel_site site) {
  return fabs(residual) <= ((const solver *)site.context)->threshold;
}

static float send_residual(double *residual, abel_site site) {
  float share = move_into_rank(residual, *residual, site);
  if (!is_settled(*residual, site)) ABEL_STORE(&((solver *)site.context)->unsettled, true);
  return share;
}

static bool add_double(double *residual, double share, abel_site site) {
  *residual += share;
  return !is_settled(*residual, site);
}

static bool add_share(double *residual, float share, abel_site site) {
  return add_double(residual, share, site);
}

ABEL_DEFINE_EDGE_OPERATOR(first_ranks, double, float, .send_at = send_first_rank,
                          .receive_at = add_share)
ABEL_DEFINE_EDGE_OPERATOR(residual_push, double, float, .send_at = send_residual,
                          .silent_at = is_settled, .receive_at = add_share)

/* A large team needs to combine the shares for a hub. Sums of floats would lose what rounding must
 * not. */
static double send_first_double(double *residual, abel_site site) {
  return send_first_rank(residual, site);
}
static double send_double(double *residual, abel_site site) {
  return send_residual(residual, site);
}
static double add_shares(double some, double more) { return some + more; }

ABEL_DEFINE_EDGE_OPERATOR(first_ranks_combined, double, double, .send_at = send_first_double,
                          .receive_at = add_double, .combine = add_shares)
ABEL_DEFINE_EDGE_OPERATOR(residual_push_combined, double, double, .send_at = send_double,
                          .silent_at = is_settled, .receive_at = add_double, .combine = add_shares)

static abel_status send_first_ranks(abel_runtime *runtime, const abel_graph *graph,
                                    abel_edge_operator first) {
  abel_frontier *frontier;
  abel_status status = abel_frontier_create(&frontier, runtime, graph, first, NULL);
  if (!status) status = abel_frontier_set(frontier, (abel_nodes){.all = true});
  if (!status) status = abel_frontier_repeat(frontier, 1);
  abel_frontier_destroy(frontier);
  return status;
}

/* Only a frontier has rounds that can be counted. */
static abel_status push_within_limit(abel_runtime *runtime, const abel_graph *graph,
                                     abel_edge_operator push, solver *job, uint32_t limit) {
  abel_frontier *frontier;
  abel_status status = abel_frontier_create(&frontier, runtime, graph, push, NULL);
  uint32_t rounds = 0;
  for (job->unsettled = true;
       !status && rounds < limit && (job->unsettled || abel_frontier_count(frontier)); rounds++) {
    if (job->unsettled) status = abel_frontier_set(frontier, (abel_nodes){.all = true});
    job->unsettled = false;
    if (!status) status = abel_frontier_advance(frontier, 1);
  }
  abel_frontier_destroy(frontier);
  return status ? status : abel_stat_add(runtime, "PageRank", "Rounds", rounds);
}

static abel_status solve(double *residuals, abel_runtime *runtime, const abel_graph *graph,
                         solver *job, const abel_pagerank_options *options) {
  const bool combines = abel_thread_count(runtime) > FEW_THREADS;
  const abel_edge_operator push =
      (combines ? residual_push_combined : residual_push)(residuals, job);
  abel_status status = send_first_ranks(
      runtime, graph, (combines ? first_ranks_combined : first_ranks)(residuals, job));
  if (!status && options->max_iterations)
    return push_within_limit(runtime, graph, push, job, options->max_iterations);

  const abel_chunked_options at_home = {.chunk_size = 128, .no_stealing = true};
  abel_async_options loop = {.name = "PageRank"};
  if (options->algorithm == ABEL_PAGERANK_PUSH_SYNC)
    loop.worklist = abel_bulk_synchronous(&at_home);
  for (job->unsettled = true; !status && job->unsettled;) {
    job->unsettled = false;
    status = abel_edges_async(runtime, graph, push, (abel_nodes){.all = true}, &loop);
  }
  return status;
}

static void sum_ranks(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  solver *job = context;
  double sum = 0;
  for (uint64_t node = begin; node < end; node++) sum += job->ranks[node];
  abel_atomic_add_f64(&job->total, sum);
}

static void normalize_rank(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const solver *job = context;
  job->ranks[node] /= job->total;
}
ABEL_DEFINE_DO_ALL(normalize_ranks, normalize_rank)

abel_status abel_pagerank_push(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                               const abel_pagerank_options *options) {
  uint32_t nodes = abel_out_edges(graph)->nodes;
  *ranks = (abel_values){ABEL_F64, abel_alloc(runtime, nodes, sizeof(double), ABEL_INTERLEAVED)};
  double *residuals = abel_alloc(runtime, nodes, sizeof(double), ABEL_INTERLEAVED);
  solver job = {
      .ranks = ranks->data,
      .damping = options->damping,
      /* The power iteration moves at most twice the residual, and no rank is below 1 - damping. */
      .threshold = options->tolerance > 0 ? options->tolerance
                                          : options->max_error * (1 - options->damping) / 2};
  abel_status status =
      job.ranks && residuals ? solve(residuals, runtime, graph, &job, options) : ABEL_ERROR_MEMORY;
  abel_free(residuals);
  if (status || !options->normalize) return status;
  abel_do_whole_blocks(runtime, nodes, sum_ranks, &job, NULL);
  return normalize_ranks(runtime, nodes, &job, NULL);
}
