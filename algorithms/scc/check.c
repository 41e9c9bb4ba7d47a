/* The checker: Kosaraju's two searches, as in the textbook. */
#include "algorithms/common/views.h"

#include <abel/scc.h>

typedef struct searching {
  uint64_t *next_edge; /* plus one; 0 for a node not yet seen */
  abel_node *stack;
  abel_node *finished;
} searching;

static void order_by_finishing(const searching *job, const abel_csr *out) {
  size_t count = 0;
  for (abel_node root = 0; root < out->nodes; root++) {
    if (job->next_edge[root]) continue;
    size_t height = 0;
    job->next_edge[job->stack[height++] = root] = out->offsets[root] + 1;
    while (height > 0) {
      const abel_node node = job->stack[height - 1];
      if (job->next_edge[node] > out->offsets[node + (size_t)1]) {
        job->finished[count++] = job->stack[--height];
        continue;
      }
      const abel_node next = out->neighbours[job->next_edge[node]++ - 1];
      if (!job->next_edge[next])
        job->next_edge[job->stack[height++] = next] = out->offsets[next] + 1;
    }
  }
}

static abel_status compare_component(const searching *job, const abel_csr *in, abel_node root,
                                     abel_values labels) {
  size_t count = 0;
  abel_node lowest = root;
  job->next_edge[job->stack[count++] = root] = 0;
  for (size_t done = 0; done < count; done++) {
    const abel_node node = job->stack[done];
    if (node < lowest) lowest = node;
    for (uint64_t edge = in->offsets[node]; edge < in->offsets[node + (size_t)1]; edge++)
      if (job->next_edge[in->neighbours[edge]])
        job->next_edge[job->stack[count++] = in->neighbours[edge]] = 0;
  }
  for (size_t i = 0; i < count; i++)
    if (abel_value_u64(labels, job->stack[i]) != lowest)
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u should have the label %u",
                       job->stack[i], lowest);
  return ABEL_OK;
}

abel_status abel_scc_check(abel_runtime *runtime, const abel_graph *graph, abel_values labels) {
  const abel_csr *in;
  abel_status status = abel_require_result(labels, ABEL_U32);
  if (!status) status = abel_in_edges(&in, runtime, graph);
  if (status) return status;
  const searching job = {abel_alloc(runtime, in->nodes, sizeof(uint64_t), ABEL_LOCAL),
                         abel_alloc(runtime, in->nodes, sizeof(abel_node), ABEL_LOCAL),
                         abel_alloc(runtime, in->nodes, sizeof(abel_node), ABEL_LOCAL)};
  status = job.next_edge && job.stack && job.finished ? ABEL_OK : ABEL_ERROR_MEMORY;
  if (!status) order_by_finishing(&job, abel_out_edges(graph));
  for (size_t place = in->nodes; !status && place-- > 0;)
    if (job.next_edge[job.finished[place]])
      status = compare_component(&job, in, job.finished[place], labels);
  abel_free(job.next_edge);
  abel_free(job.stack);
  abel_free(job.finished);
  return status;
}
