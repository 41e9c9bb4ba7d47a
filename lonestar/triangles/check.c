/* The checker: each edge points to its busier end, and two edges in a row are looked up in a table
 * of the first one's start. */
#include "graphs/builder.h"
#include "lonestar/common/views.h"

#include <abel/atomics.h>
#include <abel/do_all.h>
#include <abel/triangles.h>

#include <inttypes.h>

typedef struct recount {
  abel_csr upward;
  bool *tables;      /* one for each thread */
  uint64_t *by_node; /* or NULL */
  uint64_t total;
} recount;

static void emit_upward(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_csr *csr = context;
  for (abel_node node = (abel_node)begin; node < end; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      abel_node other = csr->neighbours[edge];
      if (abel_degree(csr, other) + (other > node) > abel_degree(csr, node))
        abel_emit(&sink, node, other, 0);
    }
}

static void recount_node(const abel_worker *worker, uint64_t node, void *context) {
  recount *job = context;
  const abel_csr csr = job->upward;
  bool *adjacent = job->tables + (size_t)worker->thread * csr.nodes;
  uint64_t found = 0;
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
    adjacent[csr.neighbours[edge]] = true;
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
    for (uint64_t next = csr.offsets[csr.neighbours[edge]],
                  end = csr.offsets[csr.neighbours[edge] + 1];
         next < end; next++) {
      found += adjacent[csr.neighbours[next]];
      if (!job->by_node || !adjacent[csr.neighbours[next]]) continue;
      const uint64_t corners[] = {node, csr.neighbours[edge], csr.neighbours[next]};
      for (size_t i = 0; i < 3; i++) abel_atomic_add_u64(&job->by_node[corners[i]], 1);
    }
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
    adjacent[csr.neighbours[edge]] = false;
  if (found) abel_atomic_add_u64(&job->total, found);
}

static abel_status compare(abel_runtime *runtime, recount *job, uint64_t count,
                           const abel_values *by_node) {
  abel_do_all(runtime, job->upward.nodes, recount_node, job, NULL);
  if (job->total != count)
    return abel_fail(ABEL_ERROR_CHECK,
                     "verification failed: there are %" PRIu64 " triangles, not %" PRIu64,
                     job->total, count);
  for (abel_node node = 0; by_node && node < job->upward.nodes; node++)
    if (job->by_node[node] != abel_value_u64(*by_node, node))
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u is in %" PRIu64 " triangles",
                       node, job->by_node[node]);
  return ABEL_OK;
}

abel_status abel_triangles_check(abel_runtime *runtime, const abel_graph *graph, uint64_t count,
                                 const abel_values *by_node) {
  if (by_node && abel_require_result(*by_node, ABEL_U64)) return ABEL_ERROR_ARGUMENT;
  uint32_t nodes = abel_out_edges(graph)->nodes;
  abel_graph *plain;
  abel_status status = abel_plain_copy(&plain, runtime, graph, true);
  if (!status)
    status = abel_rebuild_graph(
        runtime, plain,
        &(abel_edge_source){nodes, ABEL_NONE, nodes, emit_upward, abel_out_edges(plain)});
  if (!status) {
    recount job = {*abel_out_edges(plain),
                   abel_alloc(runtime, abel_thread_count(runtime), nodes, ABEL_BLOCKED),
                   by_node ? abel_alloc(runtime, nodes, sizeof(uint64_t), ABEL_INTERLEAVED) : NULL,
                   0};
    status = job.tables && (job.by_node || !by_node) ? compare(runtime, &job, count, by_node)
                                                     : ABEL_ERROR_MEMORY;
    abel_free(job.tables);
    abel_free(job.by_node);
  }
  abel_graph_destroy(plain);
  return status;
}
