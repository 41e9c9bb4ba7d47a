/* Work grows with the squares of the lower lists. So unless the graph is fit to use as it is, the
 * nodes are renumbered by falling degree, which leaves hubs almost no lower neighbours. */
#include "algorithms/common/views.h"
#include "algorithms/triangles/count.h"
#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/orders.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/atomics.h>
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
  bool unsorted;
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

typedef uint32_t quad __attribute__((vector_size(4 * sizeof(uint32_t))));

/* Four edges at a time, so that a short list takes no branch. It notices on the way if a list does
 * not rise. */
static void count_lower(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  orienting *job = context;
  const abel_csr csr = *job->csr;
  uint32_t *counts = job->lower;
  quad falls = {0};
  for (abel_node node = (abel_node)begin; node < end; node++) {
    const abel_node *at = csr.neighbours + csr.offsets[node];
    int64_t left = (int64_t)abel_degree(&csr, node);
    quad lower = {0};
    do {
      static const uint32_t window[] = {~0U, ~0U, ~0U, ~0U, ~0U, 0, 0, 0, 0, 0};
      quad these, next, live, has_next;
      memcpy(&these, at, sizeof these);
      memcpy(&next, at + 1, sizeof next);
      memcpy(&live, window + 5 - min_u64((uint64_t)left, 5), sizeof live);
      memcpy(&has_next, window + 6 - min_u64((uint64_t)left, 5), sizeof has_next);
      lower -= live & (quad)(these < node);
      falls |= has_next & (quad)(next <= these);
      at += 4;
    } while ((left -= 4) > 0);
    counts[node] = lower[0] + lower[1] + lower[2] + lower[3];
  }
  if (!(falls[0] | falls[1] | falls[2] | falls[3])) return;
  ABEL_STORE(&job->unsorted, true);
  abel_stop(worker, ABEL_OK);
}

/* Unless the lists are `sorted`, without duplicates, it counts nothing. */
static abel_status count_oriented(uint64_t *count, uint64_t *by_node, bool *sorted,
                                  abel_runtime *runtime, const abel_csr *csr) {
  orienting job = {csr,
                   .lower = abel_alloc(runtime, csr->nodes, sizeof(uint32_t), ABEL_INTERLEAVED)};
  if (!job.lower) return ABEL_ERROR_MEMORY;
  abel_do_whole_blocks(runtime, csr->nodes, count_lower, &job, NULL);
  *sorted = !job.unsorted;
  abel_status status =
      *sorted ? abel_count_triangles(count, by_node, runtime, (abel_oriented){csr, job.lower})
              : ABEL_OK;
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
  if (!status)
    status = count_oriented(count, by_number, &(bool){0}, runtime, abel_out_edges(oriented));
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
  bool sorted = false;
  abel_status status =
      symmetric && !is_skewed(csr) ? count_oriented(count, counts, &sorted, runtime, csr) : ABEL_OK;
  if (!status && !sorted) status = count_renumbered(count, counts, runtime, graph, symmetric);
  return by_node ? abel_result_settle(by_node, status) : status;
}
