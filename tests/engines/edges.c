/* Both loops of the edge operators against the oracle: every model, in every mode and direction, on
 * graphs of many shapes and at 1 to 64 threads. */
#include "runtime/team.h"
#include "tests/engines/edge_models.h"

#include <stdlib.h>

typedef enum shape { SPARSE, DENSE, HUBS, PATH, SYMMETRIC, EMPTY, SHAPES } shape;

enum { ENDLESS_ROUNDS = 3, DIRECTIONS = 3 };

/* Each machine draws other cases, so that all of them together cover many in little time. */
static uint64_t draw(uint64_t choices) {
  static uint64_t draws;
  return scramble(draws++) % choices;
}

static void draw_edge(abel_node ends[2], shape kind, uint32_t nodes, uint64_t edge) {
  /* In a symmetric graph, each odd edge is the reverse of the one before. */
  ends[0] = (abel_node)(scramble(kind == SYMMETRIC ? edge : 2 * edge) % nodes);
  ends[1] = (abel_node)(scramble(kind == SYMMETRIC ? edge ^ 1 : 2 * edge + 1) % nodes);
  if (kind == HUBS && edge % 3 < 2) ends[edge % 3] = edge % 3 ? 70 : 0;
  if (kind == PATH) ends[0] = (abel_node)edge / 2, ends[1] = ends[0] + 1;
}

static abel_graph *make_graph(abel_runtime *runtime, shape kind) {
  static const struct {
    uint32_t nodes;
    uint32_t edges;
    abel_type weights;
  } sizes[SHAPES] = {[SPARSE] = {9001, 25000, ABEL_U32},
                     [DENSE] = {2100, 42000, ABEL_U32},
                     [HUBS] = {3000, 30000, ABEL_F32},
                     [PATH] = {201, 400, ABEL_U32},
                     [SYMMETRIC] = {1500, 20000, ABEL_NONE}};
  abel_edge_arrays edges = {sizes[kind].nodes, sizes[kind].edges,
                            .weight_type = sizes[kind].weights};
  uint32_t *fields = zeroed(runtime, 3 * edges.edges, sizeof *fields);
  edges.sources = fields;
  edges.destinations = fields + edges.edges;
  edges.weights = edges.weight_type ? fields + 2 * edges.edges : NULL;
  for (uint64_t edge = 0; edge < edges.edges; edge++) {
    abel_node ends[2];
    draw_edge(ends, kind, edges.nodes, edge);
    fields[edge] = ends[0];
    fields[edges.edges + edge] = ends[1];
    uint32_t *weight = &fields[2 * edges.edges + edge];
    *weight = 1 + (uint32_t)(scramble(~edge) % 100);
    if (edges.weight_type == ABEL_F32) memcpy(weight, &(float){(float)*weight}, sizeof(float));
  }
  abel_graph *graph;
  REQUIRE_OK(abel_graph_from_edges(&graph, runtime, &edges));
  abel_free(fields);
  return graph;
}

typedef struct trial {
  abel_runtime *runtime;
  abel_graph *graph;
  uint32_t nodes;
  const edge_model *model;
  abel_direction direction;
} trial;

static void require_values(const trial *run, edge_state found, edge_state expected) {
  REQUIRE(memcmp(found.values, expected.values, run->nodes * run->model->value_size) == 0);
}

static void require_frontier(const trial *run, abel_frontier *frontier, edge_state expected) {
  size_t count = abel_frontier_count(frontier);
  REQUIRE(count == abel_bitset_count(run->runtime, expected.active, run->nodes));
  const abel_node *nodes = abel_frontier_nodes(frontier);
  uint64_t *seen = zeroed(run->runtime, abel_bitset_words(run->nodes), sizeof *seen);
  for (size_t i = 0; i < count; i++)
    REQUIRE(abel_bit_test(expected.active, nodes[i]) && !abel_bit_set(seen, nodes[i]));
  abel_free(seen);
}

static edge_state oracle_after(const trial *run, uint64_t rounds, bool fixed) {
  edge_state state = first_state(run->runtime, run->model, run->nodes);
  run_oracle(state, run->runtime, run->model, abel_out_edges(run->graph), run->direction, 0, rounds,
             fixed);
  return state;
}

static abel_frontier *frontier_of(const trial *run, abel_round_mode mode, edge_state state) {
  abel_frontier *frontier;
  REQUIRE_OK(abel_frontier_create(&frontier, run->runtime, run->graph,
                                  run->model->bind(state.values),
                                  &(abel_frontier_options){run->direction, mode}));
  REQUIRE_OK(abel_frontier_set(frontier, (abel_nodes){.bits = state.active}));
  return frontier;
}

/* It stops on the way, looks at the frontier, hands that back as a list, and goes on. */
static void check_rounds(const trial *run, abel_round_mode mode, const edge_state expected[2],
                         uint64_t rounds) {
  edge_state found = first_state(run->runtime, run->model, run->nodes);
  abel_frontier *frontier = frontier_of(run, mode, found);
  REQUIRE_OK(abel_frontier_advance(frontier, 2));
  require_values(run, found, expected[0]);
  require_frontier(run, frontier, expected[0]);
  REQUIRE_OK(abel_frontier_set(
      frontier, (abel_nodes){abel_frontier_nodes(frontier), abel_frontier_count(frontier)}));
  REQUIRE_OK(abel_frontier_advance(frontier, rounds == ABEL_UNTIL_EMPTY ? rounds : rounds - 2));
  require_values(run, found, expected[1]);
  require_frontier(run, frontier, expected[1]);
  abel_frontier_destroy(frontier);
  free_state(found);
}

static void check_repeats(const trial *run, abel_round_mode mode, edge_state expected) {
  edge_state found = first_state(run->runtime, run->model, run->nodes);
  abel_frontier *frontier = frontier_of(run, mode, found);
  REQUIRE_OK(abel_frontier_repeat(frontier, 2));
  require_values(run, found, expected);
  require_frontier(run, frontier, expected);
  abel_frontier_destroy(frontier);
  free_state(found);
}

static void check_async(const trial *run, abel_worklist worklist, edge_state expected) {
  edge_state found = first_state(run->runtime, run->model, run->nodes);
  abel_node few[4];
  size_t count = 0;
  for (abel_node node = 0; node < run->nodes && count < COUNT_OF(few); node++)
    if (abel_bit_test(found.active, node)) few[count++] = node;
  const abel_nodes start =
      count < COUNT_OF(few) ? (abel_nodes){few, count} : (abel_nodes){.bits = found.active};
  REQUIRE_OK(abel_edges_async(run->runtime, run->graph, run->model->bind(found.values), start,
                              &(abel_async_options){run->direction, worklist}));
  require_values(run, found, expected);
  free_state(found);
}

/* Every case runs in every build. A sanitizer takes each in fewer ways, which go round. */
static bool takes_next_way(void) {
  static uint64_t ways;
  return ways++ % (SLOWDOWN == 1 ? 1 : SLOWDOWN + 1) == 0;
}

static void check_model(const trial *run, bool endless) {
  static const char *const vectors[] = {"scalar", "avx2", ""};
  REQUIRE(setenv("ABEL_VECTORS", vectors[draw(COUNT_OF(vectors))], 1) == 0);
  begin_case(run->model->name);
  uint64_t rounds = endless ? ENDLESS_ROUNDS : ABEL_UNTIL_EMPTY;
  const edge_state expected[] = {oracle_after(run, 2, false), oracle_after(run, rounds, false),
                                 oracle_after(run, 2, true)};
  for (abel_round_mode mode = ABEL_ROUND_AUTO; mode <= ABEL_ROUND_BINS; mode++) {
    if (takes_next_way()) check_rounds(run, mode, expected, rounds);
    if (takes_next_way()) check_repeats(run, mode, expected[2]);
  }
  const abel_chunked_options tiny = {.chunk_size = 7};
  const abel_obim_options huge = {.chunk_size = 3000, .shift = 4};
  /* The last two run on for_each, as a user's own would. */
  const abel_worklist worklists[] = {
      abel_lifo(&tiny), abel_bulk_synchronous(NULL), abel_obim(&huge), abel_owner_computes(NULL),
      abel_owner_computes(&(abel_owner_options){.pushes = abel_fifo(&tiny)})};
  if (!endless && takes_next_way()) check_async(run, (abel_worklist){0}, expected[1]);
  if (takes_next_way() && !endless)
    check_async(run, worklists[draw(COUNT_OF(worklists))], expected[1]);
  for (size_t i = 0; i < COUNT_OF(expected); i++) free_state(expected[i]);
}

static void check_drawn_case(abel_runtime *runtime, shape kind, edge_model_id model) {
  if (!abel_is_inside_loop()) runtime->as_if_huge = draw(3) == 0;
  abel_graph *graph = make_graph(runtime, kind);
  check_model(&(trial){runtime, graph, abel_out_edges(graph)->nodes, &edge_models[model],
                       (abel_direction)draw(DIRECTIONS)},
              model >= MIXING);
  abel_graph_destroy(graph);
}

static void check_every_model(abel_runtime *runtime) {
  static const shape quick[] = {SPARSE, DENSE, HUBS, SYMMETRIC};
  for (edge_model_id model = 0; model < EDGE_MODELS; model++)
    check_drawn_case(runtime, quick[draw(COUNT_OF(quick))], model);
}

static void check_nested(const abel_worker *worker, void *context) {
  (void)context;
  if (worker->rank == 1) check_drawn_case(worker->runtime, DENSE, ROUTES);
}

int main(void) {
  abel_runtime *runtime = runtime_of(2);
  for (shape kind = 0; kind < SHAPES; kind++)
    for (edge_model_id model = 0; model < EDGE_MODELS; model++)
      check_drawn_case(runtime, kind, model);
  REQUIRE_OK(abel_on_each(runtime, check_nested, NULL));
  abel_runtime_destroy(runtime);
  runtime = runtime_of(19); /* in which the hubs' blocks are crowded */
  for (edge_model_id model = 0; model < EDGE_MODELS; model++)
    check_drawn_case(runtime, HUBS, model);
  abel_runtime_destroy(runtime);
  on_every_machine(check_every_model, 64);
  return 0;
}
