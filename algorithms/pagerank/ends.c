/* The passes at both ends of the sweeps: the first guess, and turning shares back into ranks. They
 * weigh most where few sweeps are needed, so the commonest case has loops that vectorise. */
#include "algorithms/pagerank/sweep.h"
#include "graphs/weights.h"
#include "runtime/do_all.h"

#include <math.h>

static void count_linked(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  pull_solver *job = context;
  const abel_csr out = *job->out;
  const abel_csr in = *job->in;
  const double *jumps_by_node = job->jumps;
  uint64_t linked = 0;
  double jumps = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    const bool has_edge = (abel_degree(&out, node) | abel_degree(&in, node)) != 0;
    linked += has_edge;
    if (jumps_by_node && has_edge) jumps += jumps_by_node[node];
  }
  abel_atomic_add_u64(&job->linked, linked);
  abel_atomic_add_f64(&job->linked_jumps, job->jumps ? jumps : (double)linked);
}

static void guess_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  pull_solver *job = context;
  const abel_csr out = *job->out;
  const abel_csr in = *job->in;
  const abel_values shares = job->shares;
  double base = 1 - job->damping;
  const bool by_weight = job->all_weights > 0 && job->in == job->out;
  /* What the seeds do not reach must start at zero, to stay there. */
  double per_edge = job->jumps ? 0
                               : job->damping * (double)job->linked /
                                     (by_weight ? job->all_weights : fmax(1, (double)in.edges));
  sweep_totals totals = {0};
  for (abel_node node = (abel_node)begin; node < end; node++) {
    uint64_t degree = abel_degree(&out, node);
    uint64_t in_degree = abel_degree(&in, node);
    double out_weight = out_weight_of(job, node);
    double rank = base * one_if(degree | in_degree) * jumps_to(job, node) +
                  per_edge * (by_weight ? out_weight : (double)(int64_t)in_degree);
    store_share(shares.type, shares.data, node, rank / (out_weight + one_if(out_weight == 0)));
    totals.rank += rank;
    totals.dangling_rank += rank * one_if(out_weight == 0);
  }
  add_totals(job, totals);
}

static void finish_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const pull_solver job = *(const pull_solver *)context;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    uint64_t degree = abel_degree(job.out, node);
    double out_weight = out_weight_of(&job, node);
    double rank = load_share(job.shares.type, job.shares.data, node) *
                      (out_weight + one_if(out_weight == 0)) +
                  job.base * jumps_to(&job, node) * one_if(!(degree | abel_degree(job.in, node)));
    store_share(job.shares.type, job.shares.data, node, rank * job.scale);
  }
}

/* A conversion that vectorises, for counts below 2^52. */
ABEL_INLINE double real_of(uint64_t count) {
  return double_of_bits(bits_of_double(0x1p52) | count) - 0x1p52;
}

ABEL_INLINE double real_degree(const uint64_t *offsets, uint64_t node) {
  return real_of(offsets[node + 1] - offsets[node]);
}

ABEL_INLINE double one_if_isolated(const uint64_t *offsets, uint64_t node) {
  return real_of((offsets[node + 1] - offsets[node] - 1) >> 63);
}

static bool is_plain(const pull_solver *job) {
  return job->in == job->out && !job->out_weights && !job->jumps && job->shares.type == ABEL_F32 &&
         job->linked > 0;
}

static void guess_plainly(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const pull_solver job = *(const pull_solver *)context;
  const uint64_t *offsets = job.out->offsets;
  const double per_edge = job.damping * (double)job.linked / (double)job.out->edges;
  float *shares = job.shares.data;
  for (uint64_t node = begin; node < end; node++) {
    const double degree = real_degree(offsets, node);
    const double isolated = one_if_isolated(offsets, node);
    shares[node] = (float)((1 - isolated) * (per_edge + (1 - job.damping) / (degree + isolated)));
  }
}

static void finish_plainly(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const pull_solver job = *(const pull_solver *)context;
  const uint64_t *offsets = job.out->offsets;
  float *shares = job.shares.data;
  for (uint64_t node = begin; node < end; node++)
    shares[node] = (float)(job.scale * (shares[node] * real_degree(offsets, node) +
                                        job.base * one_if_isolated(offsets, node)));
}

void abel_guess_shares(abel_runtime *runtime, pull_solver *job) {
  const abel_do_all_options blocks = {.block_size = SWEEP_BLOCK};
  abel_do_whole_blocks(runtime, job->out->nodes, count_linked, job, &blocks);
  if (is_plain(job)) job->totals.rank = (double)job->linked; /* what the guess comes to */
  abel_do_whole_blocks(runtime, job->out->nodes, is_plain(job) ? guess_plainly : guess_block, job,
                       &blocks);
}

void abel_finish_ranks(abel_runtime *runtime, pull_solver *job) {
  abel_do_whole_blocks(runtime, job->out->nodes, is_plain(job) ? finish_plainly : finish_block, job,
                       &(abel_do_all_options){.block_size = SWEEP_BLOCK});
}
