/* The empty loop and the unbalanced tree of loops.c, in OpenMP. */
#include "bench/unbalanced.h"

#include <abel/stats.h>

#include <math.h>

enum { TRIALS = 3, EMPTY_LOOPS = 100000, EMPTY_LOOP_SIZE = 1024 };

static uint64_t visited;
#pragma omp threadprivate(visited)

static void expand(uint64_t node) {
  uint64_t parents[CHILDREN];
  visited += CHILDREN;
  for (size_t i = 0, count = find_parents(parents, node); i < count; i++) {
    const uint64_t child = parents[i];
#pragma omp task
    expand(child);
  }
}

static uint64_t unbalanced(void) {
  uint64_t total = 0;
#pragma omp parallel reduction(+ : total)
  {
    visited = 0;
#pragma omp for
    for (uint64_t i = 0; i < ROOTS; i++)
      if (has_children(root_at(i))) expand(root_at(i));
    total += visited;
  }
  return ROOTS + total;
}

static uint64_t empty(void) {
  for (unsigned i = 0; i < EMPTY_LOOPS; i++) {
#pragma omp parallel for
    for (unsigned index = 0; index < EMPTY_LOOP_SIZE; index++) __asm__ volatile("");
  }
  return EMPTY_LOOPS;
}

static void measure(const char *name, uint64_t (*run)(void)) {
  double best = INFINITY;
  uint64_t units = 0;
  for (unsigned trial = 0; trial < TRIALS; trial++) {
    double start = abel_seconds();
    units = run();
    best = fmin(best, (abel_seconds() - start) / (double)units);
  }
  printf("%s: %.3f\n%s units: %.0f\n", name, 1e9 * best, name, (double)units);
}

int main(void) {
  measure("unbalanced", unbalanced);
  measure("empty", empty);
  return 0;
}
