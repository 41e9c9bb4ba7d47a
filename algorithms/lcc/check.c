/* The checker: for each node, its neighbours' out-edges that stay among them, by binary search. */
#include "algorithms/common/views.h"

#include <abel/do_all.h>
#include <abel/lcc.h>

#include <math.h>

typedef struct recount {
  const abel_csr *undirected;
  const abel_csr *directed;
  abel_values coefficients;
} recount;

static uint64_t count_in_both(const abel_csr *shorter, abel_node one, const abel_csr *longer,
                              abel_node other) {
  if (abel_degree(shorter, one) > abel_degree(longer, other))
    return count_in_both(longer, other, shorter, one);
  uint64_t count = 0;
  for (uint64_t edge = shorter->offsets[one]; edge < shorter->offsets[one + (size_t)1]; edge++)
    count += abel_find_edge(longer, other, shorter->neighbours[edge]) != UINT64_MAX;
  return count;
}

static void recount_node(const abel_worker *worker, uint64_t node, void *context) {
  const recount *job = context;
  const abel_csr *around = job->undirected;
  uint64_t links = 0;
  for (uint64_t edge = around->offsets[node]; edge < around->offsets[node + 1]; edge++)
    links += count_in_both(around, (abel_node)node, job->directed, around->neighbours[edge]);
  const double degree = (double)abel_degree(around, (abel_node)node);
  const double expected = links ? (double)links / (degree * (degree - 1)) : 0;
  if (!(fabs(abel_value_f64(job->coefficients, node) - expected) <= 1e-12 * expected))
    abel_stop(worker, abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u should have %.9g",
                                (abel_node)node, expected));
}

abel_status abel_lcc_check(abel_runtime *runtime, const abel_graph *graph,
                           abel_values coefficients) {
  abel_graph *undirected = NULL;
  abel_graph *directed = NULL;
  abel_status status = abel_require_result(coefficients, ABEL_F64);
  if (!status) status = abel_plain_copy(&undirected, runtime, graph, true);
  if (!status) status = abel_plain_copy(&directed, runtime, graph, false);
  if (!status)
    status =
        abel_do_all(runtime, abel_out_edges(graph)->nodes, recount_node,
                    &(recount){abel_out_edges(undirected), abel_out_edges(directed), coefficients},
                    &(abel_do_all_options){.block_size = 16, .task = "checking"});
  abel_graph_destroy(undirected);
  abel_graph_destroy(directed);
  return status;
}
