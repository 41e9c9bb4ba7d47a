/* What the loops cost when the operator does nothing. Prints "name: nanoseconds", the best of a few
 * trials, and "name units: count". Usage: bench-loops THREADS */
#include "bench/unbalanced.h"

#include <abel/abel.h>

#include <math.h>
#include <stdlib.h>

enum {
  TRIALS = 5,
  TREE_DEPTH = 25,
  CHAINS = 100000,
  CHAIN_LENGTH = 500,
  EMPTY_LOOPS = 100000,
  EMPTY_LOOP_SIZE = 1024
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

static void measure(const char *name, uint64_t (*run)(abel_runtime *), abel_runtime *runtime) {
  double best = INFINITY;
  uint64_t units = 0;
  for (unsigned trial = 0; trial < TRIALS; trial++) {
    double start = abel_seconds();
    units = run(runtime);
    best = fmin(best, (abel_seconds() - start) / (double)units);
  }
  printf("%s: %.3f\n%s units: %.0f\n", name, 1e9 * best, name, (double)units);
}

int main(int argc, char **argv) {
  abel_runtime *runtime;
  const abel_runtime_options options = {.threads =
                                            argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 0};
  if (abel_runtime_create(&runtime, &options)) {
    fprintf(stderr, "%s\n", abel_error());
    return 1;
  }
  measure("tree", tree, runtime);
  measure("chains", chains, runtime);
  measure("unbalanced", unbalanced, runtime);
  measure("empty", empty, runtime);
  abel_runtime_destroy(runtime);
  return 0;
}
