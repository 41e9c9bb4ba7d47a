/* Work grows with the squares of the lower lists. So unless the graph is fit to use as it is, the
 * nodes are renumbered by falling degree, which leaves hubs almost no lower neighbours. */
#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/orders.h"
#include "lonestar/triangles/count.h"
#include "lonestar/views/views.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/transforms.h>

enum { SAMPLES = 1024, SKEW = 3 };

/* Whether the degree at a typical edge is far above the mean. */
static bool is_skewed(const abel_csr *csr) {
  double degrees = 0;
  for (unsigned i = 0; i < SAMPLES && csr->edges; i++)
    degrees += (double)abel_degree(csr, csr->neighbours[scramble(i) % csr->edges]);
  return degrees / SAMPLES > SKEW * (1 + (double)csr->edges / (csr->nodes + 1.0));
}

typedef struct orienting {
  const abel_csr *csr;
  bool symmetric;
  abel_node *numbers; /* by rising degree */
  uint32_t *lower;
} orienting;

static abel_node renumbered(const orienting *job, abel_node node) {
  return job->csr->nodes - 1 - job->numbers[node];
}

static void emit_downward(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const orienting job = *(const orienting *)context;
  for (edge_walk at = walk_from(job.csr, begin); at.edge < end; walk_on(job.csr, &at)) {
    abel_node other = job.csr->neighbours[at.edge];
    if (job.symmetric && other >= at.source) continue;
    const abel_node ends[] = {renumbered(&job, at.source), renumbered(&job, other)};
    abel_emit(&sink, (abel_node)max_u64(ends[0], ends[1]), (abel_node)min_u64(ends[0], ends[1]), 0);
  }
}

static void count_lower(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  enum { STEP = 4 };
  const orienting job = *(const orienting *)context;
  for (uint64_t node = begin; node < end; node++) {
    uint64_t edge = job.csr->offsets[node];
    uint64_t last = job.csr->offsets[node + 1];
    uint32_t lower = 0;
    do /* in steps, so that a short list takes no branch */
      for (size_t i = 0; i < STEP; i++, edge++)
        lower += (edge < last) & (job.csr->neighbours[edge] < node);
    while (edge < last);
    job.lower[node] = lower;
  }
}

static abel_status count_oriented(uint64_t *count, uint64_t *by_node, abel_runtime *runtime,
                                  const abel_csr *csr) {
  orienting job = {csr,
                   .lower = abel_alloc(runtime, csr->nodes, sizeof(uint32_t), ABEL_INTERLEAVED)};
  if (!job.lower) return ABEL_ERROR_MEMORY;
  abel_do_all_blocks(runtime, csr->nodes, count_lower, &job, NULL);
  abel_status status =
      abel_count_triangles(count, by_node, runtime, (abel_oriented){csr, job.lower});
  abel_free(job.lower);
  return status;
}

static abel_status count_renumbered(uint64_t *count, uint64_t *by_node, abel_runtime *runtime,
                                    const abel_graph *graph, bool symmetric) {
  const abel_csr *csr = abel_out_edges(graph);
  const abel_csr *in = NULL;
  orienting job = {csr, symmetric,
                   abel_alloc(runtime, csr->nodes, sizeof(abel_node), ABEL_INTERLEAVED)};
  uint64_t *by_number =
      by_node ? abel_alloc(runtime, csr->nodes, sizeof *by_number, ABEL_INTERLEAVED) : NULL;
  abel_graph *oriented = NULL;
  abel_status status = job.numbers && (by_number || !by_node) ? ABEL_OK : ABEL_ERROR_MEMORY;
  if (!status && !symmetric) status = abel_in_edges(&in, runtime, graph);
  if (!status) status = abel_order_by_degree(job.numbers, runtime, csr, in);
  if (!status)
    status = abel_build_graph(
        &oriented, runtime,
        &(abel_edge_source){csr->nodes, ABEL_NONE, csr->edges, emit_downward, &job});
  if (!status) status = abel_graph_simplify(runtime, oriented);
  if (!status) status = count_oriented(count, by_number, runtime, abel_out_edges(oriented));
  for (abel_node node = 0; node < csr->nodes && by_number && !status; node++)
    by_node[node] = by_number[renumbered(&job, node)];
  abel_graph_destroy(oriented);
  abel_free(job.numbers);
  abel_free(by_number);
  return status;
}

abel_status abel_triangles(uint64_t *count, abel_values *by_node, abel_runtime *runtime,
                           const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  *count = 0;
  if (by_node && abel_result_create(by_node, runtime, graph, ABEL_U64))
    return abel_result_settle(by_node, ABEL_ERROR_MEMORY);
  uint64_t *counts = by_node ? by_node->data : NULL;
  bool symmetric = is_known_symmetric(graph) || abel_graph_is_symmetric(runtime, graph);
  abel_status status = symmetric && !is_skewed(csr) && abel_is_sorted(runtime, csr)
                           ? count_oriented(count, counts, runtime, csr)
                           : count_renumbered(count, counts, runtime, graph, symmetric);
  return by_node ? abel_result_settle(by_node, status) : status;
}
