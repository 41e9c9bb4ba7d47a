/* The entry point, and label propagation: each node passes on the least label that it has seen. Low
 * labels go first, so that few nodes take one that they will lose again. */
#include "algorithms/cc/solvers.h"
#include "algorithms/common/views.h"

#include <abel/bitset.h>
#include <abel/do_all.h>
#include <abel/edges.h>

typedef struct propagation {
  const abel_csr *sides[2];
  abel_node *labels;
  uint64_t *origins;
} propagation;

/* A node with a lower neighbour will hear from that. */
static void take_own_label(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const propagation *job = context;
  abel_node node = job->labels[index] = (abel_node)index;
  for (size_t side = 0; side < 2; side++)
    for (uint64_t edge = job->sides[side]->offsets[node];
         edge < job->sides[side]->offsets[node + 1]; edge++)
      if (job->sides[side]->neighbours[edge] < node) return;
  if (abel_degree(job->sides[0], node) || abel_degree(job->sides[1], node))
    abel_bit_set(job->origins, node);
}
ABEL_DEFINE_DO_ALL(take_own_labels, take_own_label)

static abel_status propagate(abel_values labels, abel_runtime *runtime, const abel_graph *graph) {
  propagation job = {{abel_out_edges(graph)}, labels.data};
  abel_status status = abel_in_edges(&job.sides[1], runtime, graph);
  if (status) return status;
  job.origins = abel_bitset_create(runtime, job.sides[0]->nodes);
  if (!job.origins) return ABEL_ERROR_MEMORY;
  status = take_own_labels(runtime, job.sides[0]->nodes, &job, NULL);
  if (!status)
    status =
        abel_edges_async(runtime, graph, abel_algebra(ABEL_KEEP_MIN, ABEL_IGNORE_WEIGHT, labels),
                         (abel_nodes){.bits = job.origins},
                         &(abel_async_options){.direction = ABEL_BOTH_WAYS, .name = "LabelProp"});
  abel_free(job.origins);
  return status;
}

abel_status abel_components(abel_values *labels, abel_runtime *runtime, const abel_graph *graph,
                            const abel_components_options *options) {
  abel_components_algorithm algorithm = options ? options->algorithm : ABEL_COMPONENTS_AFFOREST;
  abel_status status = abel_result_create(labels, runtime, graph, ABEL_U32);
  if (algorithm > ABEL_COMPONENTS_LABEL_PROPAGATION)
    status = abel_fail(ABEL_ERROR_ARGUMENT, "%d is no algorithm for components", (int)algorithm);
  if (!status && algorithm == ABEL_COMPONENTS_AFFOREST)
    abel_afforest(labels->data, runtime, abel_out_edges(graph), is_known_symmetric(graph));
  if (!status && algorithm == ABEL_COMPONENTS_LABEL_PROPAGATION)
    status = propagate(*labels, runtime, graph);
  return abel_result_settle(labels, status);
}
