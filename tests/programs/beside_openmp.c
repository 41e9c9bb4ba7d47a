/* A program with OpenMP that prints what a runtime makes of its CPUs.
 * Usage: beside_openmp pinned|unpinned [CPU], where it first narrows its own mask to that CPU. */
#include "runtime/pool.h"

#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static cpu_set_t own_mask(void) {
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask)) abort();
  return mask;
}

static void look(const abel_worker *worker, void *mask) {
  if (worker->rank == 1) *(cpu_set_t *)mask = own_mask();
}

int main(int argc, char **argv) {
  if (argc < 2 || omp_get_num_places() == 0) return EXIT_FAILURE;
  cpu_set_t helper;
  CPU_ZERO(&helper);
  if (argc > 2) {
    cpu_set_t one = helper;
    CPU_SET(strtoul(argv[2], NULL, 10), &one);
    if (sched_setaffinity(0, sizeof one, &one)) return EXIT_FAILURE;
  }
  const cpu_set_t before = own_mask();
  const abel_runtime_options options = {.no_pinning = strcmp(argv[1], "unpinned") == 0};
  abel_runtime *runtime;
  if (abel_runtime_create(&runtime, &options) || abel_on_each(runtime, look, &helper))
    return EXIT_FAILURE;
  const cpu_set_t after = own_mask();
  printf("threads %u\ncrowded %d\ncaller %d\nhelper %d\nmoved %d\n", abel_thread_count(runtime),
         runtime->topology.crowded, CPU_COUNT(&before), CPU_COUNT(&helper),
         !CPU_EQUAL(&before, &after));
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
