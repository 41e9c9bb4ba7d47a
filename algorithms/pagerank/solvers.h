/* The ways to compute PageRank. All take options that abel_pagerank_settle has completed, and a
 * graph with at least one node. */
#ifndef ABEL_ALGORITHMS_PAGERANK_SOLVERS_H
#define ABEL_ALGORITHMS_PAGERANK_SOLVERS_H

#include <abel/pagerank.h>

#define TIGHTEST_GOAL 1e-13 /* rounding in doubles hides anything less */

/* Checks the options and fills in the defaults, leaving exactly one goal set. */
abel_status abel_pagerank_settle(abel_pagerank_options *settled,
                                 const abel_pagerank_options *given);

static inline double seed_weight(const abel_pagerank_options *options, size_t index) {
  return options->seed_weights ? options->seed_weights[index] : 1;
}
double abel_total_seed_weight(const abel_pagerank_options *options);

/* Fails unless the seeds are nodes of the graph, with weights that can be shared out. */
abel_status abel_require_seeds(const abel_graph *graph, const abel_pagerank_options *options);

/* Each allocates `ranks`, which the caller frees after a failure too. Pulling goes through bins if
 * the ranks take `binned_bytes` or more. */
abel_status abel_pagerank_pull(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                               const abel_pagerank_options *options, uint64_t binned_bytes);
abel_status abel_pagerank_iterate(abel_values *ranks, abel_runtime *runtime,
                                  const abel_graph *graph, const abel_pagerank_options *options);
abel_status abel_pagerank_push(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                               const abel_pagerank_options *options);
abel_status abel_pagerank_local(abel_values *ranks, abel_runtime *runtime, const abel_graph *graph,
                                const abel_pagerank_options *options);

#endif
