/* Searches on graphs that are dense and large enough to get a horizon, against the oracle. */
#include "runtime/pool.h"
#include "tests/engines/edge_models.h"

#include <stdlib.h>

typedef enum shape {
  SYMMETRIC,
  DIRECTED,        /* with its in-edges at hand */
  ONE_WAY_WEIGHTS, /* said to be symmetric, though the two directions weigh differently */
  SMALL_COMPONENT, /* which holds the start */
  SHAPES
} shape;

enum { NODES = 4000, EDGES = 140000, ISLAND = 200 /* nodes */ };

/* Low numbers are likelier, so that there are hubs, and leaves that get their messages late. */
static abel_node draw_node(shape kind, uint64_t pair, uint64_t seed) {
  uint64_t skewed = scramble(2 * seed) % NODES * (scramble(2 * seed + 1) % NODES) / NODES;
  if (kind != SMALL_COMPONENT) return (abel_node)skewed;
  return (abel_node)(pair % 20 == 0 ? skewed * ISLAND / NODES : max_u64(skewed, ISLAND));
}

static abel_graph *make_graph(abel_runtime *runtime, shape kind) {
  static uint32_t fields[3][EDGES];
  for (uint64_t edge = 0; edge < EDGES; edge++) {
    /* Each odd edge is the reverse of the one before, unless the graph is directed. */
    fields[0][edge] = draw_node(kind, edge / 2, edge);
    fields[1][edge] = draw_node(kind, edge / 2, kind == DIRECTED ? edge + EDGES : edge ^ 1);
    bool shares_weight = kind == SYMMETRIC || kind == SMALL_COMPONENT;
    fields[2][edge] = 1 + (uint32_t)(scramble(~(shares_weight ? edge / 2 : edge)) % 200);
  }
  abel_graph *graph;
  REQUIRE_OK(abel_graph_from_edges(
      &graph, runtime,
      &(abel_edge_arrays){NODES, EDGES, fields[0], fields[1], fields[2], ABEL_U32}));
  if (kind == ONE_WAY_WEIGHTS) abel_graph_assume_symmetric(graph);
  REQUIRE_OK(abel_in_edges(&(const abel_csr *){NULL}, runtime, graph));
  return graph;
}

typedef struct search {
  abel_graph *graph;
  const edge_model *model;
  abel_direction direction;
  edge_state expected;
} search;

static search searches[2 * SHAPES];

static void check_searches(abel_runtime *runtime) {
  static const char *const vectors[] = {"scalar", "avx2", ""};
  static size_t runs;
  for (const search *run = searches; run < searches + COUNT_OF(searches); run++) {
    runtime->as_if_huge = scramble(runs++) % 2;
    REQUIRE(setenv("ABEL_VECTORS", vectors[runs % COUNT_OF(vectors)], 1) == 0);
    begin_case(run->model->name);
    edge_state found = first_state(runtime, run->model, NODES);
    REQUIRE_OK(abel_edges_async(runtime, run->graph, run->model->bind(found.values),
                                (abel_nodes){.bits = found.active},
                                &(abel_async_options){run->direction, .no_echoes = true}));
    REQUIRE(memcmp(found.values, run->expected.values, NODES * run->model->value_size) == 0);
    free_state(found);
  }
}

int main(void) {
  abel_runtime *runtime = runtime_of(2);
  for (size_t i = 0; i < COUNT_OF(searches); i++) {
    search *run = &searches[i];
    shape kind = (shape)(i / 2);
    *run = (search){make_graph(runtime, kind), &edge_models[i % 2 ? ROUTES : RELIABILITY],
                    kind == DIRECTED && i % 2 ? ABEL_BACKWARD : ABEL_FORWARD};
    run->expected = first_state(runtime, run->model, NODES);
    run_oracle(run->expected, runtime, run->model, abel_out_edges(run->graph), run->direction, 0,
               UINT64_MAX, false);
  }
  on_every_machine(check_searches, 8);
  for (size_t i = 0; i < COUNT_OF(searches); i++) {
    free_state(searches[i].expected);
    abel_graph_destroy(searches[i].graph);
  }
  abel_runtime_destroy(runtime);
  return 0;
}
