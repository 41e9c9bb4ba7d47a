/* The edge operators with memory running out at each request. Without room for bins or in-edges
 * they may take another way, and must then be right. */
#include "tests/engines/edge_models.h"
#include "tests/stress/starve.h"

enum { ASYNC = ABEL_ROUND_BINS + 1, NODES = 1500, EDGES = 15000 };

static const edge_model *model;
static int mode;
static abel_graph *graph; /* large enough for the threads to share */
static edge_state first;
static edge_state expected;
static void *values;

static abel_status run_rounds(abel_runtime *runtime) {
  abel_frontier *frontier;
  abel_status status = abel_frontier_create(
      &frontier, runtime, graph, model->bind(values),
      &(abel_frontier_options){.mode = (abel_round_mode)mode, .name = "Rounds"});
  if (!status) status = abel_frontier_set(frontier, (abel_nodes){.bits = first.active});
  if (!status) status = abel_frontier_advance(frontier, ABEL_UNTIL_EMPTY);
  abel_frontier_destroy(frontier);
  return status;
}

static abel_status run_model(abel_runtime *runtime, abel_graph *unused) {
  (void)unused;
  memcpy(values, first.values, NODES * model->value_size);
  abel_graph_drop_bins(graph);
  abel_status status = mode == ASYNC ? abel_edges_async(runtime, graph, model->bind(values),
                                                        (abel_nodes){.bits = first.active},
                                                        &(abel_async_options){.name = "Async"})
                                     : run_rounds(runtime);
  REQUIRE(status || memcmp(values, expected.values, NODES * model->value_size) == 0);
  return status;
}

int main(void) {
  abel_runtime *runtime = runtime_of(1);
  static uint32_t fields[3][EDGES];
  for (size_t i = 0; i < 3 * (size_t)EDGES; i++)
    fields[i % 3][i / 3] = (uint32_t)(scramble(i) % NODES);
  const abel_edge_arrays edges = {NODES, EDGES, fields[0], fields[1], fields[2], ABEL_U32};
  for (model = edge_models; model < edge_models + MIXING; model++) {
    REQUIRE_OK(abel_graph_from_edges(&graph, runtime, &edges));
    first = first_state(runtime, model, NODES);
    expected = first_state(runtime, model, NODES);
    values = zeroed(runtime, NODES, model->value_size);
    run_oracle(expected, runtime, model, abel_out_edges(graph), ABEL_FORWARD, 0, UINT64_MAX, false);
    for (mode = 0; mode <= ASYNC; mode++) starve_job(model->name, run_model);
    abel_free(values);
    free_state(first);
    free_state(expected);
    abel_graph_destroy(graph);
  }
  abel_runtime_destroy(runtime);
  return 0;
}
