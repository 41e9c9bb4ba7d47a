/* A morph graph under operators that add and remove nodes and edges. */
#include "graphs/morph/pool.h"
#include "tests/stress/harness.h"

enum { NODES = 600, EDGES = 2400 };

/* With loops, parallel edges and a hub. */
static abel_graph *sample(abel_runtime *runtime, bool directed) {
  uint32_t fields[3][EDGES];
  for (uint32_t i = 0; i < EDGES; i++) {
    fields[0][i] = (abel_node)(scramble(i) % NODES);
    fields[1][i] = i % 9 == 0 ? 7 : (fields[0][i] + (abel_node)(scramble(~i) % 12)) % NODES;
    fields[2][i] = i % 3;
  }
  abel_graph *graph;
  REQUIRE_OK(abel_graph_from_edges(
      &graph, runtime,
      &(abel_edge_arrays){NODES, EDGES, fields[0], fields[1], fields[2], ABEL_U32}));
  if (!directed) REQUIRE_OK(abel_graph_symmetrize(runtime, graph));
  return graph;
}

/* Of the edges and their weights, in any order within a node. */
static uint64_t digest(const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  uint64_t sum = csr->nodes;
  for (uint64_t node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++)
      sum += scramble(scramble(node << 32 | csr->neighbours[edge]) +
                      (uint64_t)abel_value_f64(csr->weights, edge));
  return sum;
}

static uint64_t digest_of(const abel_morph *morph) {
  abel_graph *graph;
  REQUIRE_OK(abel_morph_to_graph(&graph, morph));
  const uint64_t sum = digest(graph);
  abel_graph_destroy(graph);
  return sum;
}

typedef struct turn {
  abel_handle node;
  uint64_t left;
} turn;

/* Puts a new node in place of one, with the same number and edges, and raises an edge's weight and
 * lowers it again. A second item then names the old node, and must find it gone. */
static void replace(abel_iteration *iteration, const void *item, void *morph) {
  const turn *now = item;
  abel_morph_node *old = abel_morph_reach(morph, iteration, now->node);
  REQUIRE(!old || now->left != UINT64_MAX);
  if (!old || !abel_morph_reach_neighbours(morph, iteration, old) || !abel_commit(iteration))
    return;
  abel_morph_node *fresh = abel_morph_add(morph, iteration);
  REQUIRE(fresh && *(abel_node *)abel_morph_data(morph, fresh) == 0);
  *(abel_node *)abel_morph_data(morph, fresh) = *(abel_node *)abel_morph_data(morph, old);
  for (uint32_t edge = 0; edge < abel_morph_degree(old); edge++) {
    abel_morph_node *other = abel_morph_neighbour(morph, iteration, old, edge);
    abel_morph_node *ends[] = {fresh, other == old ? fresh : other};
    const bool out = abel_morph_leads_out(morph, old, edge);
    const double *weight = abel_morph_edge(morph, old, edge);
    REQUIRE(abel_morph_link(morph, iteration, ends[!out], ends[out], &(double){*weight + 1}));
    REQUIRE(abel_morph_set_edge(morph, iteration, fresh, abel_morph_degree(fresh) - 1, weight));
  }
  if (abel_morph_degree(old)) REQUIRE(abel_morph_unlink(morph, iteration, old, 0));
  REQUIRE(abel_morph_remove(morph, iteration, old));
  abel_iteration_push(iteration, 0, &(turn){now->node, UINT64_MAX});
  if (now->left)
    abel_iteration_push(iteration, 0, &(turn){abel_morph_handle(fresh), now->left - 1});
}

/* The graph as it is with each node back at its number. */
static uint64_t digest_by_number(const abel_morph *morph) {
  abel_handle *handles;
  size_t count;
  REQUIRE_OK(abel_morph_list(&handles, &count, morph));
  uint64_t sum = count;
  for (size_t i = 0; i < count; i++) {
    const abel_morph_node *node = abel_morph_reach(morph, NULL, handles[i]);
    const uint64_t number = *(abel_node *)abel_morph_data(morph, node);
    for (uint32_t edge = 0; edge < abel_morph_degree(node); edge++)
      if (abel_morph_leads_out(morph, node, edge))
        sum += scramble(
            scramble(number << 32 | *(abel_node *)abel_morph_data(
                                        morph, abel_morph_neighbour(morph, NULL, node, edge))) +
            (uint64_t) * (const double *)abel_morph_edge(morph, node, edge));
  }
  abel_free(handles);
  return sum;
}

/* Returns the digest of the result in its own order. */
static uint64_t churn(abel_runtime *runtime, bool directed, bool deterministic) {
  begin_case("churn");
  const uint64_t turns = divide_up(deterministic ? 8 : 160, SLOWDOWN);
  abel_graph *graph = sample(runtime, directed);
  abel_morph *morph;
  REQUIRE_OK(abel_morph_from_graph(
      &morph, runtime, graph,
      &(abel_morph_options){sizeof(abel_node), sizeof(double), .directed = directed, ABEL_F64}));
  REQUIRE(digest_of(morph) == digest(graph));
  turn first[NODES];
  for (abel_node node = 0; node < NODES; node++) {
    first[node] = (turn){abel_morph_original(node), turns};
    *(abel_node *)abel_morph_data(morph, abel_morph_reach(morph, NULL, first[node].node)) = node;
  }
  REQUIRE_OK(abel_speculate(runtime, abel_fifo(NULL), (abel_work){sizeof(turn), first, NODES},
                            replace, morph, &(abel_speculate_options){deterministic}));
  REQUIRE(digest_by_number(morph) == digest(graph));
  REQUIRE(morph->used <= NODES + 1024 * abel_thread_count(runtime));
  const uint64_t sum = digest_of(morph);
  abel_morph_destroy(morph);
  abel_graph_destroy(graph);
  return sum;
}

static void add_one(abel_iteration *iteration, const void *item, void *morph) {
  (void)item;
  if (abel_commit(iteration)) REQUIRE(abel_morph_add(morph, iteration));
}

/* All threads add and only the first removes, so its slots have to travel back. */
static void slots_travel(abel_runtime *runtime) {
  begin_case("slots travel");
  enum { EACH_TIME = 5000 };
  abel_morph *morph;
  REQUIRE_OK(abel_morph_create(&morph, runtime, NULL));
  for (int round = 0; round < 12; round++) {
    REQUIRE_OK(abel_speculate(runtime, abel_fifo(NULL),
                              (abel_work){4, .count = EACH_TIME, .range = true}, add_one, morph,
                              NULL));
    abel_handle *handles;
    size_t count;
    REQUIRE_OK(abel_morph_list(&handles, &count, morph));
    REQUIRE(count == EACH_TIME);
    for (size_t i = 0; i < count; i++)
      REQUIRE(abel_morph_remove(morph, NULL, abel_morph_reach(morph, NULL, handles[i])));
    abel_free(handles);
  }
  REQUIRE(morph->used <= EACH_TIME + 1024 * abel_thread_count(runtime));
  abel_morph_destroy(morph);
}

static const char *const mistakes[] = {
    "before it had committed", "had not reached", "had not reached", "no handle", "degree",
    "needs the iteration",     "had been removed"};

static void err(abel_iteration *iteration, const void *item, void *morph) {
  const uint32_t mistake = *(const uint32_t *)item;
  abel_morph_node *node =
      abel_morph_reach(morph, iteration, abel_morph_original(mistake == 3 ? NODES : 7));
  if (!node) return;
  if (mistake == 0) REQUIRE(!abel_morph_add(morph, iteration) && abel_abandoned(iteration));
  if (mistake == 4) REQUIRE(!abel_morph_neighbour(morph, iteration, node, abel_morph_degree(node)));
  if (!abel_commit(iteration)) return;
  if (mistake == 1) REQUIRE(!abel_morph_remove(morph, iteration, node));
  if (mistake == 2) REQUIRE(!abel_morph_reach(morph, iteration, abel_morph_original(8)));
  if (mistake == 5) REQUIRE(!abel_morph_add(morph, NULL));
  if (mistake != 6) return;
  abel_morph_node *gone = abel_morph_add(morph, iteration);
  REQUIRE(abel_morph_remove(morph, iteration, gone) &&
          !abel_morph_link(morph, iteration, node, gone, NULL));
}

static void mistakes_change_nothing(abel_runtime *runtime) {
  abel_graph *graph = sample(runtime, true);
  abel_morph *morph;
  abel_morph_options options = {0, sizeof(uint32_t), .weight_type = ABEL_U32};
  REQUIRE(abel_morph_from_graph(&morph, runtime, graph, &options) == ABEL_ERROR_INPUT && !morph);
  options.directed = true;
  REQUIRE(abel_morph_from_graph(&morph, runtime, graph,
                                &(abel_morph_options){0, 4, .directed = true}) ==
          ABEL_ERROR_ARGUMENT);
  REQUIRE_OK(abel_morph_from_graph(&morph, runtime, graph, &options));
  for (uint32_t mistake = 0; mistake < sizeof mistakes / sizeof(char *); mistake++) {
    begin_case(mistakes[mistake]);
    REQUIRE(abel_speculate(runtime, abel_fifo(NULL), (abel_work){sizeof mistake, &mistake, 1}, err,
                           morph, &(abel_speculate_options){true}) == ABEL_ERROR_ARGUMENT);
    REQUIRE(strstr(abel_error(), mistakes[mistake]) && digest_of(morph) == digest(graph));
  }
  abel_morph_destroy(morph);
  abel_graph_destroy(graph);
}

/* Few points for many threads, so that cavities often meet. */
static void meshes(abel_runtime *runtime) {
  begin_case("meshes");
  enum { POINTS = 6000 / SLOWDOWN };
  static abel_point points[POINTS];
  for (size_t i = 0; i < POINTS; i++)
    points[i] = (abel_point){(double)(scramble(i) % 300), (double)(scramble(~i) % 300)};
  const abel_mesh input = {POINTS, points};
  abel_mesh coarse;
  abel_mesh fine;
  REQUIRE_OK(abel_delaunay(&coarse, runtime, &input, NULL));
  REQUIRE_OK(abel_delaunay_check(runtime, &input, &coarse));
  REQUIRE_OK(abel_refine(&fine, runtime, &coarse, NULL));
  REQUIRE_OK(abel_refine_check(runtime, &coarse, &fine, NULL));
  abel_mesh_release(&coarse);
  abel_mesh_release(&fine);
}

int main(void) {
  static const unsigned teams[] = {1, 2, 8};
  uint64_t digests[2] = {0};
  for (size_t team = 0; team < COUNT_OF(teams); team++) {
    abel_runtime *runtime = runtime_of(teams[team]);
    for (size_t directed = 0; directed < 2; directed++) {
      churn(runtime, directed, false);
      const uint64_t sum = churn(runtime, directed, true);
      REQUIRE(team == 0 || sum == digests[directed]);
      digests[directed] = sum;
    }
    meshes(runtime);
    slots_travel(runtime);
    mistakes_change_nothing(runtime);
    abel_runtime_destroy(runtime);
  }
  return 0;
}
