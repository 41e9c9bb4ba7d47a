/* Distances are right exactly when the source has 0, no edge offers less than its end has, and each
 * finite distance is that of a real path. A node has a real path if it is "grounded": the source,
 * or the end of an edge that gives its distance exactly from a grounded node.
 *
 * An exact edge from a strictly nearer node grounds its end by induction on the distance, which one
 * parallel pass can see. Edges that add nothing could vouch for each other in a circle, so they are
 * followed afterwards, from what is known to be grounded. */
#include "algorithms/common/distance_check.h"

#include "algorithms/common/length.h"
#include "graphs/graph.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/memory.h>

enum { LOOKAHEAD = 32 };

typedef struct audit {
  const abel_graph *graph;
  abel_csr csr;
  abel_values distances;
  uint64_t infinity;
  uint8_t *grounded;
  uint64_t first_better_edge;
  uint64_t first_ungrounded;
} audit;

static void audit_edges(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  audit *shared = context;
  const abel_csr csr = shared->csr;
  const abel_values distances = shared->distances;
  size_t size = abel_type_size(distances.type);
  for (abel_node node = abel_edge_source_node(&shared->csr, begin); begin < end; node++) {
    uint64_t last = min_u64(csr.offsets[node + 1], end);
    uint64_t from = length_at(distances, node);
    for (uint64_t edge = begin; edge < last && from != shared->infinity; edge++) {
      __builtin_prefetch((char *)distances.data +
                         size * csr.neighbours[min_u64(edge + LOOKAHEAD, end - 1)]);
      uint64_t has = length_at(distances, csr.neighbours[edge]);
      uint64_t offer = extend_length(from, csr.weights, edge);
      if (offer > has) continue;
      /* A finite edge reaches its end even if the sum is too large to hold. */
      if (offer < has || (has == shared->infinity && isfinite(abel_value_f64(csr.weights, edge))))
        abel_atomic_min_u64(&shared->first_better_edge, edge);
      if (from < has) ABEL_STORE(&shared->grounded[csr.neighbours[edge]], 1);
    }
    begin = last;
  }
}

static void audit_nodes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  audit *job = context;
  for (uint64_t node = begin; node < end; node++)
    if (!job->grounded[node] && length_at(job->distances, node) != job->infinity) {
      abel_atomic_min_u64(&job->first_ungrounded, node);
      return;
    }
}

static bool all_grounded(abel_runtime *runtime, audit *job) {
  job->first_ungrounded = UINT64_MAX;
  abel_do_whole_blocks(runtime, job->csr.nodes, audit_nodes, job, NULL);
  return job->first_ungrounded == UINT64_MAX;
}

static abel_status follow_level_edges(abel_runtime *runtime, const audit *job) {
  const abel_csr *csr = &job->csr;
  abel_node *stack = abel_alloc(runtime, csr->nodes, sizeof *stack, ABEL_LOCAL);
  if (!stack) return ABEL_ERROR_MEMORY;
  size_t height = 0;
  for (abel_node node = csr->nodes; node-- > 0;)
    if (job->grounded[node]) stack[height++] = node;
  while (height > 0) {
    abel_node node = stack[--height];
    uint64_t from = length_at(job->distances, node);
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      abel_node next = csr->neighbours[edge];
      if (extend_length(from, csr->weights, edge) != from || job->grounded[next] ||
          length_at(job->distances, next) != from)
        continue;
      job->grounded[next] = 1;
      stack[height++] = next;
    }
  }
  abel_free(stack);
  return ABEL_OK;
}

static abel_status reject(const audit *job, abel_node node, const char *reason) {
  char id[ABEL_VALUE_TEXT_SIZE];
  char distance[ABEL_VALUE_TEXT_SIZE];
  bool unreached = abel_value_is_infinite(job->distances, node);
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %s has distance %s, but %s",
                   abel_graph_node_id(job->graph, node, id),
                   unreached ? "inf" : abel_value_text(job->distances, node, distance), reason);
}

static abel_status run_audit(abel_runtime *runtime, audit *job, abel_node source) {
  if (length_at(job->distances, source) != 0) return reject(job, source, "it is the source");
  job->grounded[source] = 1;
  abel_status status =
      abel_do_all_blocks(runtime, job->csr.edges, audit_edges, job,
                         &(abel_do_all_options){.block_size = 1 << 16, .task = "checking"});
  if (status) return status;
  if (job->first_better_edge != UINT64_MAX)
    return reject(job, job->csr.neighbours[job->first_better_edge], "an edge offers less");
  if (all_grounded(runtime, job)) return ABEL_OK;
  status = follow_level_edges(runtime, job);
  if (status || all_grounded(runtime, job)) return status;
  return reject(job, (abel_node)job->first_ungrounded, "no path has that length");
}

abel_status abel_require_distance_type(abel_values distances, abel_type weight_type) {
  bool fits = abel_type_is_float(weight_type)
                  ? distances.type == ABEL_F64
                  : distances.type == ABEL_U32 || distances.type == ABEL_U64;
  if (fits && distances.data) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "%s weights do not give %s distances",
                   abel_type_name(weight_type), abel_type_name(distances.type));
}

abel_status abel_check_distances(abel_runtime *runtime, const abel_graph *graph,
                                 abel_values weights, abel_node source, abel_values distances) {
  abel_status status = abel_require_node(graph, source, "source");
  if (!status) status = abel_require_distance_type(distances, weights.type);
  if (status) return status;
  audit job = {.graph = graph,
               .csr = *abel_out_edges(graph),
               .distances = distances,
               .infinity = infinite_length(distances.type),
               .first_better_edge = UINT64_MAX};
  job.csr.weights = weights;
  job.grounded = abel_alloc(runtime, job.csr.nodes, 1, ABEL_INTERLEAVED);
  status = job.grounded ? run_audit(runtime, &job, source) : ABEL_ERROR_MEMORY;
  abel_free(job.grounded);
  return status;
}
