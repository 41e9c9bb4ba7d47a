/* The checker: each edge points to its busier end, and two edges in a row are looked up in a hash
 * table of the first one's start. */
#include "algorithms/common/views.h"
#include "graphs/builder.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/do_all.h>
#include <abel/triangles.h>

#include <inttypes.h>

typedef struct recount {
  abel_csr upward;
  abel_slots *tables; /* each thread's, of nodes plus one */
  uint64_t *by_node;  /* or NULL */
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

/* A table is mostly empty, so that nearly every search ends at its first place. */
static unsigned table_bits(uint64_t degree) { return bit_width(degree) + 3; }

/* The node's place, or the free one where it would go. */
static abel_node *place_of(abel_node *table, unsigned bits, abel_node node) {
  uint64_t at = node * UINT64_C(0x9e3779b97f4a7c15) >> (64 - bits);
  while (table[at] && table[at] != node + 1) at = (at + 1) % (UINT64_C(1) << bits);
  return &table[at];
}

static void recount_node(const abel_worker *worker, uint64_t node, void *context) {
  recount *job = context;
  const abel_csr csr = job->upward;
  abel_node *table = abel_slot(job->tables, worker->thread);
  unsigned bits = table_bits(abel_degree(&csr, (abel_node)node));
  uint64_t found = 0;
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
    *place_of(table, bits, csr.neighbours[edge]) = csr.neighbours[edge] + 1;
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
    for (uint64_t next = csr.offsets[csr.neighbours[edge]],
                  end = csr.offsets[csr.neighbours[edge] + 1];
         next < end; next++) {
      if (!*place_of(table, bits, csr.neighbours[next])) continue;
      found++;
      const uint64_t corners[] = {node, csr.neighbours[edge], csr.neighbours[next]};
      for (size_t i = 0; job->by_node && i < 3; i++)
        abel_atomic_add_u64(&job->by_node[corners[i]], 1);
    }
  memset(table, 0, sizeof *table << bits);
  if (found) abel_atomic_add_u64(&job->total, found);
}

/* An upward list is at most the root of twice the edges long. */
static abel_slots *create_tables(abel_runtime *runtime, const abel_csr *upward) {
  uint64_t longest = 0;
  for (abel_node node = 0; node < upward->nodes; node++)
    longest = max_u64(longest, abel_degree(upward, node));
  return abel_per_thread(runtime, sizeof(abel_node) << table_bits(longest));
}

static abel_status compare(abel_runtime *runtime, recount *job, uint64_t count,
                           const abel_values *by_node) {
  abel_status status = abel_do_all(runtime, job->upward.nodes, recount_node, job,
                                   &(abel_do_all_options){.task = "checking"});
  if (status) return status;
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
    recount job = {*abel_out_edges(plain), create_tables(runtime, abel_out_edges(plain)),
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
