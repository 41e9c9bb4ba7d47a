#include "lonestar/cc/solvers.h"
#include "lonestar/common/views.h"

#include <abel/atomics.h>
#include <abel/do_all.h>
#include <abel/worklists.h>

typedef struct propagation {
  const abel_csr *sides[2];
  abel_node *labels;
} propagation;

typedef struct labelled {
  abel_node node;
  abel_node label;
} labelled;

static void take_own_label(const abel_worker *worker, uint64_t node, void *labels) {
  (void)worker;
  ((abel_node *)labels)[node] = (abel_node)node;
}

/* A node with a lower neighbour will hear from that. */
static void seed_if_lowest(abel_loop *loop, uint64_t index, void *context) {
  const propagation *job = context;
  abel_node node = (abel_node)index;
  for (size_t side = 0; side < 2; side++)
    for (uint64_t edge = job->sides[side]->offsets[node];
         edge < job->sides[side]->offsets[node + 1]; edge++)
      if (job->sides[side]->neighbours[edge] < node) return;
  if (abel_degree(job->sides[0], node) || abel_degree(job->sides[1], node))
    abel_push_at(loop, node, &(labelled){node, node}, sizeof(labelled));
}

/* Low labels go first, so that few nodes take one that they will lose again. */
static void pass_label(abel_loop *loop, labelled from, void *context) {
  const propagation *job = context;
  if (from.label != ABEL_LOAD(&job->labels[from.node])) return;
  for (size_t side = 0; side < 1U + (job->sides[0] != job->sides[1]); side++)
    for (uint64_t edge = job->sides[side]->offsets[from.node];
         edge < job->sides[side]->offsets[from.node + 1]; edge++) {
      const labelled to = {job->sides[side]->neighbours[edge], from.label};
      if (to.label < abel_atomic_min_u32(&job->labels[to.node], to.label))
        abel_push_at(loop, to.label, &to, sizeof to);
    }
}
ABEL_DEFINE_FOR_EACH(pass_labels, labelled, pass_label)

static abel_status propagate(abel_node *labels, abel_runtime *runtime, const abel_graph *graph) {
  propagation job = {{abel_out_edges(graph)}, labels};
  abel_status status = abel_in_edges(&job.sides[1], runtime, graph);
  if (status) return status;
  abel_do_all(runtime, job.sides[0]->nodes, take_own_label, labels, NULL);
  return pass_labels(
      runtime, abel_obim(&(abel_obim_options){.barrier = true, .adaptive = true}),
      (abel_work){.name = "LabelProp", .count = job.sides[0]->nodes, .seed = seed_if_lowest}, &job);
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
    status = propagate(labels->data, runtime, graph);
  return abel_result_settle(labels, status);
}
