/* PageRank by Gauss-Seidel sweeps that pull into one array, in place. The array holds four bytes a
 * node where the goal allows, so that more of it stays in cache. Three things save sweeps:
 *
 *  - The first guess follows the in-degree, which is nearly the answer on a well-mixed graph.
 *  - The solution of rank = base + damping * incoming is proportional to `base`. Before each sweep,
 *    `base` is set so that the residuals sum to zero, and the end result is scaled back. This
 *    removes the error in the total, which is the slowest to fade.
 *  - On a symmetric graph that converges slowly, such as a road map, each step is stretched
 *    (successive over-relaxation) by the factor that the observed rate calls for.
 *
 * When to stop: after a sweep, a node's residual comes only from the stretch of its own step and
 * from in-neighbours that moved after it read them. So the total change bounds the total residual,
 * and that bounds how far one more power iteration would move the ranks. */
#include "lonestar/pagerank/gather.h"
#include "lonestar/pagerank/solvers.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/reducer.h>
#include <abel/stats.h>

#include <math.h>
#include <stdlib.h>

enum { BLOCK = 4096, LOCALITY_SAMPLES = 256, CACHED_NODES = 1 << 16 };

#define LEAST_FLOAT_ERROR 1e-6
#define FLOAT_ROUNDING 1.5e-7 /* of the total, from storing shares and then ranks */
#define SLOW_RATE 0.3

typedef struct sweep_totals {
  double rank;
  double dangling_rank;
  double change;
  double largest_change;
} sweep_totals;

typedef struct solver {
  const abel_csr *out;
  const abel_csr *in;
  abel_values shares;
  bool scattered; /* neighbours lie far apart, so reading them misses the cache */
  double damping;
  double base;
  double stretch;
  double scale; /* of the result */
  sweep_totals totals;
} solver;

static void add_totals(solver *job, sweep_totals block) {
  abel_atomic_add_f64(&job->totals.rank, block.rank);
  abel_atomic_add_f64(&job->totals.dangling_rank, block.dangling_rank);
  abel_atomic_add_f64(&job->totals.change, block.change);
  abel_atomic_max_f64(&job->totals.largest_change, block.largest_change);
}

static void guess_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  solver *job = context;
  const abel_csr out = *job->out;
  const abel_csr in = *job->in;
  const abel_values shares = job->shares;
  double base = 1 - job->damping;
  double per_edge = job->damping * in.nodes / fmax(1, (double)in.edges);
  sweep_totals totals = {0};
  for (abel_node node = (abel_node)begin; node < end; node++) {
    uint64_t degree = abel_degree(&out, node);
    double rank = base + per_edge * (double)(int64_t)abel_degree(&in, node);
    store_share(shares.type, shares.data, node, rank / share_divisor(degree));
    totals.rank += rank;
    totals.dangling_rank += rank * (degree == 0);
  }
  add_totals(job, totals);
}

ABEL_INLINE void sweep(abel_type type, bool scattered, solver *job, uint64_t begin, uint64_t end) {
  const abel_csr out = *job->out;
  const abel_csr in = *job->in;
  void *shares = job->shares.data;
  double kept = 1 - job->stretch;
  double base = job->stretch * job->base;
  double damping = job->stretch * job->damping;
  sweep_totals totals = {0};
  for (abel_node node = (abel_node)begin; node < end; node++) {
    uint64_t degree = abel_degree(&out, node);
    double divisor = share_divisor(degree);
    double before = load_share(type, shares, node) * divisor;
    double incoming = gather_shares(type, scattered, shares, in.neighbours, in.offsets[node],
                                    in.offsets[node + 1]);
    double rank = (kept * before + base) + damping * incoming;
    store_share(type, shares, node, rank * (1 / divisor));
    double change = fabs(rank - before);
    totals.rank += rank;
    totals.dangling_rank += rank * (degree == 0);
    totals.change += change;
    totals.largest_change = change > totals.largest_change ? change : totals.largest_change;
  }
  add_totals(job, totals);
}

static void sweep_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  solver *job = context;
  bool single = job->shares.type == ABEL_F32;
  if (single && job->scattered) sweep(ABEL_F32, true, job, begin, end);
  if (single && !job->scattered) sweep(ABEL_F32, false, job, begin, end);
  if (!single && job->scattered) sweep(ABEL_F64, true, job, begin, end);
  if (!single && !job->scattered) sweep(ABEL_F64, false, job, begin, end);
}

static void finish_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const solver job = *(const solver *)context;
  for (abel_node node = (abel_node)begin; node < end; node++)
    store_share(job.shares.type, job.shares.data, node,
                load_share(job.shares.type, job.shares.data, node) *
                    share_divisor(abel_degree(job.out, node)) * job.scale);
}

static bool is_scattered(const abel_csr *in) {
  if (in->nodes < CACHED_NODES || in->edges == 0) return false;
  unsigned far = 0;
  for (unsigned i = 0; i < LOCALITY_SAMPLES; i++) {
    uint64_t edge = scramble(i) % in->edges;
    far += llabs((long long)abel_edge_source_node(in, edge) - in->neighbours[edge]) > CACHED_NODES;
  }
  return far > LOCALITY_SAMPLES / 8;
}

static double balanced_base(const solver *job) {
  return (job->totals.rank - job->damping * (job->totals.rank - job->totals.dangling_rank)) /
         job->out->nodes;
}

static bool has_converged(const solver *job, const abel_pagerank_options *goal) {
  double nodes = job->out->nodes;
  double residual = (job->damping + (job->stretch - 1) / job->stretch) * job->totals.change +
                    nodes * fabs(balanced_base(job) - job->base);
  if (goal->tolerance > 0) {
    double scale = (1 - job->damping) / balanced_base(job);
    return job->totals.largest_change * scale <= goal->tolerance &&
           residual * scale <= nodes * goal->tolerance;
  }
  double rounding = job->shares.type == ABEL_F32 ? FLOAT_ROUNDING : 0;
  return residual / job->totals.rank + rounding < goal->max_error;
}

abel_status abel_pagerank_pull(abel_values *ranks, abel_runtime *runtime, const abel_csr *out,
                               const abel_csr *in, const abel_pagerank_options *options) {
  ranks->type = options->max_error >= LEAST_FLOAT_ERROR ? ABEL_F32 : ABEL_F64;
  ranks->data = abel_alloc(runtime, out->nodes, abel_type_size(ranks->type), ABEL_INTERLEAVED);
  if (!ranks->data) return ABEL_ERROR_MEMORY;
  solver job = {.out = out,
                .in = in,
                .shares = *ranks,
                .scattered = is_scattered(in),
                .damping = options->damping,
                .stretch = 1};
  const abel_do_all_options blocks = {.block_size = BLOCK};
  abel_do_all_blocks(runtime, out->nodes, guess_block, &job, &blocks);

  bool may_stretch = in == out;
  double last_change = INFINITY;
  uint32_t sweeps = 0;
  while (sweeps < options->max_iterations) {
    job.base = balanced_base(&job);
    job.totals = (sweep_totals){0};
    abel_do_all_blocks(runtime, out->nodes, sweep_block, &job, &blocks);
    sweeps++;
    if (has_converged(&job, options)) break;
    double rate = job.totals.change / last_change;
    last_change = job.totals.change;
    if (may_stretch && rate > SLOW_RATE) job.stretch = 1.25;
  }
  job.scale = options->normalize ? 1 / job.totals.rank : (1 - job.damping) / balanced_base(&job);
  abel_do_all_blocks(runtime, out->nodes, finish_block, &job, &blocks);
  return abel_stat_add(runtime, "PageRank", "Rounds", sweeps);
}
