/* In a symmetric graph each triangle gives its nodes two edges among their neighbours. In any
 * other, each directed edge is counted for the nodes that both its ends are joined to. */
#include "algorithms/common/shared_neighbours.h"
#include "algorithms/common/views.h"

#include <abel/abel.h>

typedef struct clustering {
  const abel_csr *undirected;
  const abel_csr *directed;
  uint64_t *links; /* by node */
  double edges_a_link;
  double *coefficients;
} clustering;

static void count_links(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const clustering *job = context;
  for (uint64_t edge = job->directed->offsets[node]; edge < job->directed->offsets[node + 1];
       edge++) {
    if (job->directed->neighbours[edge] == node) continue;
    for (shared_walk walk =
             walk_shared(job->undirected, (abel_node)node, job->directed->neighbours[edge]);
         next_shared(&walk);)
      abel_atomic_add_u64(&job->links[walk.neighbours[walk.edges[0]]], 1);
  }
}

static void divide(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const clustering *job = context;
  const abel_csr *csr = job->undirected;
  if (!job->links[node]) return;
  const uint64_t own =
      gallop(csr->neighbours, csr->offsets[node], csr->offsets[node + 1], (abel_node)node);
  const double degree = (double)(abel_degree(csr, (abel_node)node) -
                                 (own < csr->offsets[node + 1] && csr->neighbours[own] == node));
  job->coefficients[node] = job->edges_a_link * (double)job->links[node] / (degree * (degree - 1));
}

static abel_status count_directed(abel_values *links, abel_runtime *runtime,
                                  const abel_graph *graph, clustering *job) {
  abel_view directed = {0};
  abel_status status = abel_result_create(links, runtime, graph, ABEL_U64);
  if (!status) status = abel_view_as(&directed, runtime, graph, ABEL_SORTED);
  job->directed = directed.csr;
  job->links = links->data;
  if (!status)
    status = abel_do_all(runtime, directed.csr->nodes, count_links, job,
                         &(abel_do_all_options){.block_size = 16, .task = "counting"});
  abel_view_release(&directed);
  return status;
}

abel_status abel_lcc(abel_values *coefficients, abel_runtime *runtime, const abel_graph *graph) {
  abel_view undirected = {0};
  abel_values links = {0};
  abel_status status = abel_result_create(coefficients, runtime, graph, ABEL_F64);
  if (!status) status = abel_view_as(&undirected, runtime, graph, ABEL_UNDIRECTED_SORTED);
  const bool symmetric = is_known_symmetric(graph) || abel_graph_is_symmetric(runtime, graph);
  clustering job = {undirected.csr, .edges_a_link = symmetric ? 2 : 1,
                    .coefficients = coefficients->data};
  if (!status)
    status = symmetric ? abel_triangles(&(uint64_t){0}, &links, runtime, undirected.graph)
                       : count_directed(&links, runtime, graph, &job);
  job.links = links.data;
  if (!status) status = abel_do_all(runtime, undirected.csr->nodes, divide, &job, NULL);
  abel_free(links.data);
  abel_view_release(&undirected);
  return abel_result_settle(coefficients, status);
}
