/* What the loops cost when the operator does nothing. Prints "name: nanoseconds", the best of a few
 * trials, "name mean: nanoseconds" and "name units: count". Usage: bench-loops THREADS [CASE] */
#include "bench/program.h"
#include "bench/unbalanced.h"

#include <math.h>
#include <string.h>

enum {
  TRIALS = 5,
  TREE_DEPTH = 25,
  CHAINS = 100000,
  CHAIN_LENGTH = 500,
  EMPTY_LOOPS = 100000,
  EMPTY_LOOP_SIZE = 1024,
  TINY_SEARCHES = 200
};

ABEL_INLINE void branch(abel_loop *loop, uint32_t depth, void *context) {
  (void)context;
  if (depth-- == 0) return;
  abel_push(loop, &depth, sizeof depth);
  abel_push(loop, &depth, sizeof depth);
}
ABEL_DEFINE_FOR_EACH(walk_tree, uint32_t, branch)

ABEL_INLINE void step(abel_loop *loop, uint32_t left, void *context) {
  (void)context;
  if (--left > 0) abel_push(loop, &left, sizeof left);
}
ABEL_DEFINE_FOR_EACH(walk_chains, uint32_t, step)

ABEL_INLINE void expand(abel_loop *loop, uint64_t node, void *context) {
  (void)context;
  uint64_t parents[CHILDREN];
  for (size_t i = 0, count = find_parents(parents, node); i < count; i++)
    abel_push(loop, &parents[i], sizeof node);
}
ABEL_DEFINE_FOR_EACH(search_tree, uint64_t, expand)

static void nothing(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker, (void)index, (void)context;
}
ABEL_DEFINE_DO_ALL(do_nothing, nothing)

static uint32_t add_weight(uint32_t distance, uint32_t weight) { return distance + weight; }
static uint64_t nearest_first(uint32_t distance) { return distance; }

static bool keep_shorter(uint32_t *distance, uint32_t offer) {
  if (offer >= *distance) return false;
  *distance = offer;
  return true;
}
ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(shortest_paths, uint32_t, uint32_t, uint32_t,
                                   .along = add_weight, .receive = keep_shorter,
                                   .priority = nearest_first, .drop = ABEL_DROP_WORSE_OR_EQUAL)

static abel_graph *three_nodes;

/* Each returns how many units of work it did. */
static uint64_t tree(abel_runtime *runtime) {
  uint64_t before = abel_stat_value(runtime, "tree", "Iterations");
  const abel_work root = {.name = "tree", .items = &(uint32_t){TREE_DEPTH}, .count = 1};
  walk_tree(runtime, abel_lifo(NULL), root, NULL);
  return abel_stat_value(runtime, "tree", "Iterations") - before;
}

static uint64_t chains(abel_runtime *runtime) {
  static uint32_t heads[CHAINS];
  for (size_t i = 0; i < CHAINS; i++) heads[i] = CHAIN_LENGTH;
  uint64_t before = abel_stat_value(runtime, "chains", "Iterations");
  walk_chains(runtime, abel_fifo(NULL),
              (abel_work){.name = "chains", .items = heads, .count = CHAINS}, NULL);
  return abel_stat_value(runtime, "chains", "Iterations") - before;
}

static uint64_t unbalanced(abel_runtime *runtime) {
  static uint64_t roots[ROOTS];
  size_t count = 0;
  for (size_t i = 0; i < ROOTS; i++) count += has_children(roots[count] = root_at(i));
  uint64_t before = abel_stat_value(runtime, "unbalanced", "Iterations");
  search_tree(runtime, abel_lifo(NULL),
              (abel_work){.name = "unbalanced", .items = roots, .count = count}, NULL);
  return ROOTS + CHILDREN * (abel_stat_value(runtime, "unbalanced", "Iterations") - before);
}

static uint64_t empty(abel_runtime *runtime) {
  for (unsigned i = 0; i < EMPTY_LOOPS; i++) do_nothing(runtime, EMPTY_LOOP_SIZE, NULL, NULL);
  return EMPTY_LOOPS;
}

static uint64_t tiny_sssp(abel_runtime *runtime) {
  for (unsigned i = 0; i < TINY_SEARCHES; i++) {
    abel_values distances;
    require(abel_sssp(&distances, runtime, three_nodes, 0, NULL));
    abel_free(distances.data);
  }
  return TINY_SEARCHES;
}

static uint64_t tiny_async(abel_runtime *runtime) {
  for (unsigned i = 0; i < TINY_SEARCHES; i++) {
    uint32_t distances[] = {0, UINT32_MAX, UINT32_MAX};
    require(abel_edges_async(runtime, three_nodes, shortest_paths(distances, NULL),
                             abel_node_list(&(abel_node){0}, 1), NULL));
  }
  return TINY_SEARCHES;
}

static void measure(const char *name, uint64_t (*run)(abel_runtime *), abel_runtime *runtime) {
  double best = INFINITY;
  double total = 0;
  uint64_t units = 0;
  for (unsigned trial = 0; trial < TRIALS; trial++) {
    double start = abel_seconds();
    units = run(runtime);
    double cost = 1e9 * (abel_seconds() - start) / (double)units;
    best = fmin(best, cost);
    total += cost;
  }
  printf("%s: %.3f\n%s mean: %.3f\n%s units: %.0f\n", name, best, name, total / TRIALS, name,
         (double)units);
}

int main(int argc, char **argv) {
  static const struct {
    const char *name;
    uint64_t (*run)(abel_runtime *);
  } cases[] = {{"tree", tree},   {"chains", chains},  {"unbalanced", unbalanced},
               {"empty", empty}, {"sssp", tiny_sssp}, {"async", tiny_async}};
  const abel_edge_arrays path = {.nodes = 3,
                                 .edges = 2,
                                 .sources = (abel_node[]){0, 1},
                                 .destinations = (abel_node[]){1, 2},
                                 .weights = (uint32_t[]){3, 4},
                                 .weight_type = ABEL_U32};
  abel_runtime *runtime;
  require(
      abel_runtime_create(&runtime, &(abel_runtime_options){argc > 1 ? number_in(argv[1]) : 0}));
  require(abel_graph_from_edges(&three_nodes, runtime, &path));
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
    if (argc < 3 || strcmp(argv[2], cases[i].name) == 0)
      measure(cases[i].name, cases[i].run, runtime);
  abel_graph_destroy(three_nodes);
  abel_runtime_destroy(runtime);
  return 0;
}
