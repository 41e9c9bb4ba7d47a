/* The empty loop of loops.c, in OpenMP. */
#include <abel/stats.h>

#include <math.h>

enum { TRIALS = 5, EMPTY_LOOPS = 100000, EMPTY_LOOP_SIZE = 1024 };

int main(void) {
  double best = INFINITY;
  for (unsigned trial = 0; trial < TRIALS; trial++) {
    double start = abel_seconds();
    for (unsigned i = 0; i < EMPTY_LOOPS; i++) {
#pragma omp parallel for
      for (unsigned index = 0; index < EMPTY_LOOP_SIZE; index++) __asm__ volatile("");
    }
    best = fmin(best, (abel_seconds() - start) / EMPTY_LOOPS);
  }
  printf("empty: %.3f\n", 1e9 * best);
  return 0;
}
