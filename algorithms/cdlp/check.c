/* The checker: the same iterations, with each node's neighbours' labels sorted and counted. */
#include "algorithms/common/views.h"

#include <abel/communities.h>
#include <abel/do_all.h>

#include <stdlib.h>

typedef struct revote {
  const abel_csr *sides[2];
  abel_node *labels[2]; /* before and after */
  abel_node *votes;     /* a place for each end of an edge */
} revote;

static void revote_node(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const revote *job = context;
  abel_node *votes = job->votes + job->sides[0]->offsets[node] + job->sides[1]->offsets[node];
  size_t count = 0;
  for (size_t side = 0; side < 2; side++)
    for (uint64_t edge = job->sides[side]->offsets[node];
         edge < job->sides[side]->offsets[node + 1]; edge++)
      votes[count++] = job->labels[0][job->sides[side]->neighbours[edge]];
  qsort(votes, count, sizeof *votes, abel_compare_nodes);
  job->labels[1][node] = job->labels[0][node];
  for (size_t at = 0, run = 0, longest = 0; at < count; at++) {
    run = at > 0 && votes[at] == votes[at - 1] ? run + 1 : 1;
    if (run <= longest) continue;
    longest = run;
    job->labels[1][node] = votes[at];
  }
}

static abel_status compare(abel_runtime *runtime, revote job, abel_values labels,
                           uint32_t iterations) {
  const uint32_t nodes = job.sides[0]->nodes;
  for (abel_node node = 0; node < nodes; node++) job.labels[0][node] = node;
  for (uint32_t done = 0; done < iterations; done++) {
    abel_status status =
        abel_do_all(runtime, nodes, revote_node, &job, &(abel_do_all_options){.block_size = 256});
    if (status) return status;
    job = (revote){{job.sides[0], job.sides[1]}, {job.labels[1], job.labels[0]}, job.votes};
  }
  for (abel_node node = 0; node < nodes; node++)
    if (abel_value_u64(labels, node) != job.labels[0][node])
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u should have the label %u",
                       node, job.labels[0][node]);
  return ABEL_OK;
}

abel_status abel_cdlp_check(abel_runtime *runtime, const abel_graph *graph, abel_values labels,
                            uint32_t iterations) {
  abel_graph *plain = NULL;
  const abel_csr *in;
  abel_status status = abel_require_result(labels, ABEL_U32);
  if (!status) status = abel_plain_copy(&plain, runtime, graph, false);
  if (!status) status = abel_in_edges(&in, runtime, plain);
  if (!status) {
    abel_node *room =
        abel_alloc(runtime, in->nodes + in->edges, 2 * sizeof *room, ABEL_INTERLEAVED);
    status = room ? compare(runtime,
                            (revote){{abel_out_edges(plain), in},
                                     {room, room + in->nodes},
                                     room + 2 * (size_t)in->nodes},
                            labels, iterations)
                  : ABEL_ERROR_MEMORY;
    abel_free(room);
  }
  abel_graph_destroy(plain);
  return status;
}
