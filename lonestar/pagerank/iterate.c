/* A fixed number of synchronous iterations, as Graphalytics defines PageRank. */
#include "lonestar/pagerank/gather.h"
#include "lonestar/pagerank/solvers.h"

#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/stats.h>

typedef struct iteration {
  const abel_csr *out;
  const abel_csr *in;
  const double *shares; /* NULL: every rank is just `base` */
  double *next;
  bool last; /* `next` gets ranks, not shares */
  double base;
  double damping;
  double dangling_rank;
} iteration;

static void iterate_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  iteration *job = context;
  const abel_csr in = *job->in;
  double dangling_rank = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    double rank = job->base;
    if (job->shares)
      rank += job->damping * gather_shares(ABEL_F64, true, job->shares, in.neighbours,
                                           in.offsets[node], in.offsets[node + 1]);
    uint64_t degree = abel_degree(job->out, node);
    job->next[node] = job->last ? rank : rank / share_divisor(degree);
    dangling_rank += rank * (degree == 0);
  }
  abel_atomic_add_f64(&job->dangling_rank, dangling_rank);
}

abel_status abel_pagerank_iterate(abel_values *ranks, abel_runtime *runtime, const abel_csr *out,
                                  const abel_csr *in, const abel_pagerank_options *options) {
  *ranks =
      (abel_values){ABEL_F64, abel_alloc(runtime, out->nodes, sizeof(double), ABEL_INTERLEAVED)};
  double *spare = abel_alloc(runtime, out->nodes, sizeof(double), ABEL_INTERLEAVED);
  iteration job = {.out = out, .in = in, .base = 1.0 / out->nodes, .damping = options->damping};
  for (int64_t left = options->iterations; left >= 0 && ranks->data && spare; left--) {
    job.next = left % 2 ? spare : ranks->data;
    job.last = left == 0;
    job.dangling_rank = 0;
    abel_do_all_blocks(runtime, out->nodes, iterate_block, &job,
                       &(abel_do_all_options){.block_size = 4096});
    job.shares = job.next;
    job.base = (1 - job.damping + job.damping * job.dangling_rank) / out->nodes;
  }
  abel_free(spare);
  if (!job.last) return ABEL_ERROR_MEMORY;
  return abel_stat_add(runtime, "PageRank", "Rounds", options->iterations);
}
