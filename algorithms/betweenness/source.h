#ifndef ABEL_ALGORITHMS_BETWEENNESS_SOURCE_H
#define ABEL_ALGORITHMS_BETWEENNESS_SOURCE_H

#include "runtime/util.h"

#include <abel/betweenness.h>

#define SOURCES_TASK "searching from each source"

enum { MOST_OUTER_NODES = 1 << 26 /* of all threads together */ };

/* Adds what the paths from one source give each node. The graph has no duplicate edge, and its
 * in-edges are at hand. Within a loop it runs on that thread alone. */
abel_status abel_add_dependencies(double *scores, abel_runtime *runtime, const abel_graph *graph,
                                  abel_node source);

/* The same by weight, for all of the options' sources. */
abel_status abel_add_weighted_dependencies(double *scores, abel_runtime *runtime,
                                           const abel_graph *graph,
                                           const abel_betweenness_options *options);

static inline size_t count_sources(const abel_betweenness_options *options, const abel_csr *csr) {
  return options->sources ? options->source_count : csr->nodes;
}

static inline abel_node source_at(const abel_betweenness_options *options, size_t index) {
  return options->sources ? options->sources[index] : (abel_node)index;
}

/* For a loop over searches with arrays of their own: no more run at once than memory allows. */
static inline uint64_t searches_per_block(abel_runtime *runtime, const abel_csr *csr,
                                          uint64_t searches) {
  const uint64_t lanes = max_u64(MOST_OUTER_NODES / max_u64(csr->nodes, 1), 1);
  return lanes < abel_thread_count(runtime) ? divide_up(searches, lanes) : 1;
}

/* The sources that the options come to. */
typedef struct chosen_sources {
  abel_betweenness_options options; /* without samples */
  abel_node *drawn;                 /* for the caller to free, after a failure too */
  double scale;                     /* of the scores */
} chosen_sources;

abel_status abel_choose_sources(chosen_sources *chosen, abel_runtime *runtime,
                                const abel_graph *graph, const abel_betweenness_options *given);

#endif
