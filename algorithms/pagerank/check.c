/* The checker: textbook power iteration in doubles, sharing no arithmetic with the solvers. */
#include "algorithms/pagerank/solvers.h"

#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/progress.h>

#include <math.h>

typedef struct power_method {
  abel_runtime *runtime;
  const abel_csr *out;
  const abel_csr *in;
  double damping;
  double *ranks; /* summing to 1 */
  double *per_edge;
  double dangling;
  bool weighted;
  double *jumps; /* summing to 1; NULL: even */
} power_method;

static void update_rank(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const power_method *method = context;
  double incoming = 0;
  for (uint64_t edge = method->in->offsets[node]; edge < method->in->offsets[node + 1]; edge++)
    incoming += method->per_edge[method->in->neighbours[edge]] *
                (method->weighted ? abel_value_f64(method->in->weights, edge) : 1);
  double spread = (1 - method->damping + method->damping * method->dangling) *
                  (method->jumps ? method->jumps[node] : 1.0 / method->out->nodes);
  method->ranks[node] = spread + method->damping * incoming;
}
ABEL_DEFINE_DO_ALL(update_ranks, update_rank)

static abel_status iterate(power_method *method) {
  long double dangling = 0;
  for (abel_node node = 0; node < method->out->nodes; node++) {
    double out_weight = method->weighted ? 0 : (double)abel_degree(method->out, node);
    for (uint64_t edge = method->out->offsets[node];
         method->weighted && edge < method->out->offsets[node + (size_t)1]; edge++)
      out_weight += abel_value_f64(method->out->weights, edge);
    if (out_weight > 0)
      method->per_edge[node] = method->ranks[node] / out_weight;
    else
      dangling += method->ranks[node];
  }
  method->dangling = (double)dangling;
  return update_ranks(method->runtime, method->out->nodes, method, NULL);
}

/* After pushing from seeds, what an iteration moves at a node is its residual, less its share of
 * all residuals if it is a seed. The ranks had summed to at least 1 - damping. */
static abel_status compare_locally(const power_method *method, abel_values ranks,
                                   const abel_pagerank_options *goal) {
  const double per_edge = goal->tolerance / (1 - goal->damping);
  double all_residuals = 0;
  double total = 0;
  for (abel_node node = 0; node < method->out->nodes; node++) {
    total += abel_value_f64(ranks, node);
    all_residuals += method->jumps[node] > 0
                         ? per_edge * fmax(1, (double)abel_degree(method->out, node))
                         : fabs(method->ranks[node] - abel_value_f64(ranks, node));
  }
  if (!(fabs(total - 1) < 1e-6))
    return abel_fail(ABEL_ERROR_CHECK, "verification failed: the ranks sum to %.9g, not 1", total);
  for (abel_node node = 0; node < method->out->nodes; node++) {
    const double allowed = per_edge * fmax(1, (double)abel_degree(method->out, node)) +
                           method->jumps[node] * all_residuals;
    if (!(fabs(method->ranks[node] - abel_value_f64(ranks, node)) <=
          allowed + 1e-10 * method->ranks[node]))
      return abel_fail(ABEL_ERROR_CHECK,
                       "verification failed: node %u has rank %.9g, but its in-edges give %.9g",
                       node, abel_value_f64(ranks, node), method->ranks[node]);
  }
  return ABEL_OK;
}

static abel_status compare(power_method *method, abel_values ranks,
                           const abel_pagerank_options *goal) {
  uint32_t nodes = method->out->nodes;
  long double exact_total = 0;
  for (abel_node node = 0; node < nodes; node++) exact_total += abel_value_f64(ranks, node);
  double total = (double)exact_total;
  for (abel_node node = 0; node < nodes; node++)
    method->ranks[node] = goal->iterations ? 1.0 / nodes : abel_value_f64(ranks, node) / total;
  for (uint32_t done = 0; done == 0 || done < goal->iterations; done++) {
    abel_status status = abel_report_progress(method->runtime, "checking", done, goal->iterations);
    if (status || (status = iterate(method))) return status;
  }
  if (method->jumps && goal->tolerance > 0) return compare_locally(method, ranks, goal);
  double moved = 0;
  for (abel_node node = 0; node < nodes; node++)
    moved += fabs(method->ranks[node] - abel_value_f64(ranks, node) / total);

  /* On Galois' scale the ranks sum to this, and a tolerance bounds each residual. */
  double leak = 1 - goal->damping + goal->damping * method->dangling;
  double galois_total = (1 - goal->damping) * nodes / leak;
  double allowed =
      goal->iterations ? 1e-9 : goal->max_error + 2 * goal->tolerance * nodes / galois_total;
  if (!(moved < allowed))
    return abel_fail(
        ABEL_ERROR_CHECK,
        "verification failed: the normalised ranks are off by %g in total, and %g is allowed",
        moved, allowed);
  bool normalised = goal->normalize || goal->iterations;
  double expected = normalised ? 1 : galois_total;
  if (!(fabs(total / expected - 1) < (normalised ? 1e-6 : allowed / leak)))
    return abel_fail(ABEL_ERROR_CHECK, "verification failed: the ranks sum to %.9g, not %.9g",
                     total, expected);
  return ABEL_OK;
}

abel_status abel_pagerank_check(abel_runtime *runtime, const abel_graph *graph, abel_values ranks,
                                const abel_pagerank_options *options) {
  abel_pagerank_options goal;
  power_method method = {.runtime = runtime, .out = abel_out_edges(graph)};
  if (!abel_type_is_float(ranks.type) || !ranks.data)
    return abel_fail(ABEL_ERROR_ARGUMENT, "ranks cannot be %s", abel_type_name(ranks.type));
  abel_status status = abel_pagerank_settle(&goal, options);
  if (!status) status = abel_require_seeds(graph, &goal);
  if (!status) status = abel_in_edges(&method.in, runtime, graph);
  if (status || method.out->nodes == 0) return status;
  method.damping = goal.damping;
  method.ranks = abel_alloc(runtime, method.out->nodes, (goal.seeds ? 3 : 2) * sizeof(double),
                            ABEL_INTERLEAVED);
  if (!method.ranks) return ABEL_ERROR_MEMORY;
  method.per_edge = method.ranks + method.out->nodes;
  method.weighted = goal.weighted;
  if (goal.seeds) method.jumps = method.per_edge + method.out->nodes;
  const double all_seeds = abel_total_seed_weight(&goal);
  for (size_t i = 0; goal.seeds && i < goal.seed_count; i++)
    method.jumps[goal.seeds[i]] += seed_weight(&goal, i) / all_seeds;
  status = compare(&method, ranks, &goal);
  abel_free(method.ranks);
  return status;
}
