/* Personalised PageRank by pushing from the seeds (Andersen, Chung and Lang, 2006). A node pushes
 * while its residual is above the tolerance for each of its out-edges. So the work is at most 1 /
 * (tolerance * (1 - damping)) edges, and the rest of the graph is never touched. Dangling rank
 * would go to the seeds again, which only scales the result, so it is dropped. */
#include "algorithms/common/views.h"
#include "algorithms/pagerank/solvers.h"

#include <abel/memory.h>
#include <abel/progress.h>

#include <math.h>

typedef struct local_node {
  double residual;
  bool queued;
} local_node;

typedef struct pushing {
  const abel_graph *graph;
  abel_csr csr;
  const abel_pagerank_options *options;
  double *ranks;
  local_node *nodes;
  abel_node *queue; /* a ring */
  uint64_t tail;
  abel_node *ranked;
  size_t ranked_count;
  double total;
} pushing;

static void add_residual(pushing *job, abel_node node, double amount, double tolerance) {
  local_node *state = &job->nodes[node];
  state->residual += amount;
  if (state->queued || state->residual <= tolerance ||
      state->residual <= tolerance * (double)abel_degree(&job->csr, node))
    return;
  state->queued = true;
  job->queue[job->tail++ % job->csr.nodes] = node;
}

static abel_status push(pushing *job, abel_node node) {
  const abel_csr *csr = &job->csr;
  const double damping = job->options->damping;
  const double residual = job->nodes[node].residual;
  job->nodes[node] = (local_node){0};
  if (job->ranks[node] == 0 && (1 - damping) * residual > 0)
    job->ranked[job->ranked_count++] = node;
  job->ranks[node] += (1 - damping) * residual;
  job->total += (1 - damping) * residual;
  double out_weight = 0;
  for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
    out_weight += abel_value_f64(csr->weights, edge);
    if (!(abel_value_f64(csr->weights, edge) >= 0) || isinf(out_weight))
      return abel_refuse_edge(job->graph, edge, ABEL_FINITE, "ranks");
  }
  for (uint64_t edge = csr->offsets[node]; out_weight > 0 && edge < csr->offsets[node + (size_t)1];
       edge++)
    add_residual(job, csr->neighbours[edge],
                 damping * residual * (abel_value_f64(csr->weights, edge) / out_weight),
                 job->options->tolerance);
  return ABEL_OK;
}

abel_status abel_pagerank_local(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                                const abel_pagerank_options *options) {
  const uint32_t nodes = abel_out_edges(graph)->nodes;
  *ranks = (abel_values){ABEL_F64, abel_alloc(runtime, nodes, sizeof(double), ABEL_LOCAL)};
  pushing job = {graph,
                 *abel_out_edges(graph),
                 options,
                 ranks->data,
                 abel_alloc(runtime, nodes, sizeof(local_node), ABEL_LOCAL),
                 abel_alloc(runtime, nodes, sizeof(abel_node), ABEL_LOCAL),
                 .ranked = abel_alloc(runtime, nodes, sizeof(abel_node), ABEL_LOCAL)};
  if (!options->weighted) job.csr.weights = (abel_values){0};
  abel_status status =
      job.ranks && job.nodes && job.queue && job.ranked ? ABEL_OK : ABEL_ERROR_MEMORY;
  const double all_seeds = abel_total_seed_weight(options);
  for (size_t i = 0; i < options->seed_count && !status; i++) /* each pushes at least once */
    add_residual(&job, options->seeds[i], seed_weight(options, i) / all_seeds, 0);
  for (uint64_t head = 0; head < job.tail && !status; head++) {
    status = push(&job, job.queue[head % nodes]);
    if (!status && head % (1 << 16) == 0)
      status = abel_report_progress(runtime, "pushing", head, 0);
  }
  for (size_t i = 0; i < job.ranked_count; i++) job.ranks[job.ranked[i]] /= job.total;
  abel_free(job.nodes);
  abel_free(job.queue);
  abel_free(job.ranked);
  return status;
}
