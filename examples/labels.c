/* Communities by label propagation, as a vertex program without a combiner: for ten supersteps,
 * each vertex takes the commonest label among its neighbours, and of several the lowest. */
#include <abel/abel.h>

#include <stdio.h>
#include <stdlib.h>

static int compare(const void *left, const void *right) {
  return (*(const abel_node *)left > *(const abel_node *)right) -
         (*(const abel_node *)left < *(const abel_node *)right);
}

static void compute(abel_vertex *vertex, abel_node *label, abel_node *heard, size_t count) {
  if (vertex->superstep == 0) *label = vertex->node;
  qsort(heard, count, sizeof *heard, compare);
  for (size_t i = 0, run = 0, longest = 0; i < count; i++) {
    run = i > 0 && heard[i] == heard[i - 1] ? run + 1 : 1;
    if (run <= longest) continue;
    longest = run;
    *label = heard[i];
  }
  if (vertex->superstep < 10) abel_broadcast(vertex, label);
  abel_vote_to_halt(vertex);
}

ABEL_DEFINE_UNCOMBINED_PREGEL(propagation, abel_node, abel_node, compute)

int main(int argc, char **argv) {
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  abel_pregel_result labels = {0};
  bool failed = abel_runtime_create(&runtime, NULL) ||
                abel_graph_read(&graph, runtime, argc > 1 ? argv[1] : "-", NULL) ||
                abel_graph_symmetrize(runtime, graph) ||
                abel_pregel_run(&labels, runtime, graph, &propagation, NULL) ||
                abel_labels_write(runtime, graph, labels.values, "-");
  if (failed) fprintf(stderr, "labels: %s\n", abel_error());
  abel_free(labels.values);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return failed;
}
