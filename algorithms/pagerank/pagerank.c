/* The entry point: it checks the options, and chooses the solver. */
#include "algorithms/pagerank/solvers.h"
#include "graphs/graph.h"

#include <abel/memory.h>

#include <math.h>

#define DEFAULT_DAMPING 0.85
#define DEFAULT_MAX_ERROR 1e-6
#define DEFAULT_TOLERANCE 1e-3

enum { FAR_BEYOND_CACHE = 128 << 20 /* bytes */ };

static bool pushes(const abel_pagerank_options *options) {
  return options->algorithm == ABEL_PAGERANK_PUSH_ASYNC ||
         options->algorithm == ABEL_PAGERANK_PUSH_SYNC;
}

static abel_status check_goal(const char *name, double goal) {
  if (goal == 0 || goal >= TIGHTEST_GOAL) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "the %s is %g, but must be at least %g", name, goal,
                   TIGHTEST_GOAL);
}

abel_status abel_pagerank_settle(abel_pagerank_options *settled,
                                 const abel_pagerank_options *given) {
  abel_pagerank_options options = given ? *given : (abel_pagerank_options){0};
  if (options.algorithm > ABEL_PAGERANK_PUSH_SYNC)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no PageRank algorithm", (int)options.algorithm);
  if (!(options.damping >= 0 && options.damping < 1))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the damping is %g, but must be between 0 and 1",
                     options.damping);
  if (check_goal("maximum error", options.max_error) || check_goal("tolerance", options.tolerance))
    return ABEL_ERROR_ARGUMENT;
  int goals = (options.max_error > 0) + (options.tolerance > 0) + (options.iterations > 0);
  if (goals > 1)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "give only one of a maximum error, a tolerance and a number of iterations");
  if ((options.weighted || options.seeds) && (pushes(&options) || options.iterations))
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "weights and seeds go neither with the pushing algorithms, Async and Sync, "
                     "nor with a number of iterations");
  options.normalize |= options.seeds != NULL;
  if (goals == 0 && pushes(&options)) options.tolerance = DEFAULT_TOLERANCE;
  if (goals == 0 && !pushes(&options)) options.max_error = DEFAULT_MAX_ERROR;
  if (options.damping == 0) options.damping = DEFAULT_DAMPING;
  /* The error shrinks by the damping each sweep, so by then only rounding is left. */
  if (options.max_iterations == 0 && !pushes(&options))
    options.max_iterations = (uint32_t)fmin(100 + log(1e-30) / log(options.damping), UINT32_MAX);
  *settled = options;
  return ABEL_OK;
}

double abel_total_seed_weight(const abel_pagerank_options *options) {
  double total = 0;
  for (size_t i = 0; i < options->seed_count; i++) total += seed_weight(options, i);
  return total;
}

abel_status abel_require_seeds(const abel_graph *graph, const abel_pagerank_options *options) {
  if (!options->seeds && !options->seed_count) return ABEL_OK;
  if (!options->seeds || !options->seed_count)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the list of seeds is empty");
  for (size_t i = 0; i < options->seed_count; i++) {
    if (abel_require_node(graph, options->seeds[i], "seed")) return ABEL_ERROR_ARGUMENT;
    if (!(seed_weight(options, i) >= 0))
      return abel_fail(ABEL_ERROR_ARGUMENT, "the seed %u has weight %g, but needs zero or more",
                       options->seeds[i], seed_weight(options, i));
  }
  const double total = abel_total_seed_weight(options);
  return total > 0 && isfinite(total)
             ? ABEL_OK
             : abel_fail(ABEL_ERROR_ARGUMENT, "the seeds' weights sum to %g", total);
}

static abel_status solve(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                         const abel_pagerank_options *options) {
  const abel_csr *out = abel_out_edges(graph);
  if (out->nodes == 0) {
    *ranks = (abel_values){ABEL_F64, abel_alloc(runtime, 0, sizeof(double), ABEL_LOCAL)};
    return ranks->data ? ABEL_OK : ABEL_ERROR_MEMORY;
  }
  if (options->seeds && options->tolerance > 0)
    return abel_pagerank_local(ranks, runtime, graph, options);
  if (options->iterations) return abel_pagerank_iterate(ranks, runtime, graph, options);
  if (pushes(options)) return abel_pagerank_push(ranks, runtime, graph, options);
  return abel_pagerank_pull(ranks, runtime, graph, options, FAR_BEYOND_CACHE);
}

abel_status abel_pagerank(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                          const abel_pagerank_options *given) {
  *ranks = (abel_values){0};
  abel_pagerank_options options = {0};
  abel_status status = abel_pagerank_settle(&options, given);
  if (!status) status = abel_require_seeds(graph, &options);
  if (!status) status = solve(ranks, runtime, graph, &options);
  if (status) {
    abel_free(ranks->data);
    *ranks = (abel_values){0};
  }
  return status;
}
