/* The checker. An edge's number is not too high if it has that many triangles, less two, among the
 * edges whose numbers are no lower. It is not too low if it had no more when it was removed, and no
 * edge with a higher number had gone before. */
#include "algorithms/common/views.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/ktruss.h>

typedef struct proof {
  const abel_csr *csr;
  const abel_truss_edge *edges;
  uint64_t *ends; /* by node: where the edges of which it is the lower end stop in the list */
  uint32_t only;
} proof;

static const abel_truss_edge *listed(const proof *job, abel_node one, abel_node other) {
  const abel_node lower = one < other ? one : other;
  const uint64_t edge = abel_find_edge(job->csr, lower, one ^ other ^ lower);
  return edge == UINT64_MAX
             ? NULL
             : &job->edges[job->ends[lower] - (job->csr->offsets[lower + (size_t)1] - edge)];
}

static bool outlasts(const abel_truss_edge *other, const abel_truss_edge *edge) {
  return other->round == 0 || other->round >= edge->round;
}

static void try_edge(const abel_worker *worker, uint64_t index, void *context) {
  const proof *job = context;
  const abel_csr *csr = job->csr;
  const abel_truss_edge *edge = &job->edges[index];
  const abel_node small =
      abel_degree(csr, edge->lower) < abel_degree(csr, edge->higher) ? edge->lower : edge->higher;
  uint64_t strong = 2;
  uint64_t left = 2;
  bool in_order = true;
  for (uint64_t at = csr->offsets[small];
       at < csr->offsets[small + (size_t)1] && (edge->round || strong < edge->number); at++) {
    const abel_truss_edge *far =
        listed(job, edge->lower ^ edge->higher ^ small, csr->neighbours[at]);
    if (!far) continue;
    const abel_truss_edge *near = listed(job, small, csr->neighbours[at]);
    strong += min_u64(near->number, far->number) >= edge->number;
    left += outlasts(near, edge) && outlasts(far, edge);
    in_order &= (outlasts(near, edge) || near->number <= edge->number) &&
                (outlasts(far, edge) || far->number <= edge->number);
  }
  const bool stays = job->only && edge->number == job->only && !edge->round;
  const bool went = edge->round && in_order &&
                    (job->only ? edge->number == 0 && left < job->only : left <= edge->number);
  if (strong < edge->number || !(stays || went))
    abel_stop(worker,
              abel_fail(ABEL_ERROR_CHECK,
                        "verification failed: the edge %u - %u cannot have the truss number %u",
                        edge->lower, edge->higher, edge->number));
}

static bool lists_each_edge(const proof *job, size_t count) {
  size_t next = 0;
  for (abel_node node = 0; node < job->csr->nodes; job->ends[node++] = next)
    for (uint64_t edge = job->csr->offsets[node]; edge < job->csr->offsets[node + (size_t)1];
         edge++) {
      if (job->csr->neighbours[edge] < node) continue;
      if (next == count || job->edges[next].lower != node ||
          job->edges[next].higher != job->csr->neighbours[edge])
        return false;
      next++;
    }
  return next == count;
}

abel_status abel_ktruss_check(abel_runtime *runtime, const abel_graph *graph,
                              const abel_truss_edge *edges, size_t count,
                              const abel_ktruss_options *options) {
  abel_graph *plain = NULL;
  proof job = {
      NULL, edges,
      abel_alloc(runtime, abel_out_edges(graph)->nodes, sizeof(uint64_t), ABEL_INTERLEAVED),
      options ? options->only : 0};
  abel_status status = job.ends ? abel_plain_copy(&plain, runtime, graph, true) : ABEL_ERROR_MEMORY;
  if (!status) job.csr = abel_out_edges(plain);
  if (!status && !lists_each_edge(&job, count))
    status = abel_fail(ABEL_ERROR_CHECK, "verification failed: these are not the graph's edges");
  if (!status)
    status = abel_do_all(runtime, count, try_edge, &job,
                         &(abel_do_all_options){.block_size = 256, .task = "checking"});
  abel_graph_destroy(plain);
  abel_free(job.ends);
  return status;
}
