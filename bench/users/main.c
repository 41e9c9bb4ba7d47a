/* Times one version of a user's algorithm, and prints the sum of its results and a checksum that
 * also depends on which node has which. OpenMP takes its threads from OMP_NUM_THREADS.
 * Usage: bench-users ALGORITHM THREADS|openmp GRAPH TRIALS SOURCE */
#include "bench/users/users.h"

#define LONG_ENOUGH 1.5 /* seconds; after such a trial, a warm one would tell little more */

static const algorithm *named(const char *name) {
  static const algorithm *const all[] = {&betweenness, &searches,     &katz, &mean,
                                         &labels,      &plain_labels, &sssp, &bfs};
  for (size_t i = 0; i < sizeof all / sizeof(const algorithm *); i++)
    if (strcmp(name, all[i]->name) == 0) return all[i];
  return NULL;
}

static void *by_node(const problem *given, size_t size) {
  return require_memory(abel_alloc(given->runtime, given->out->nodes, size, ABEL_INTERLEAVED));
}

static void report(const algorithm *chosen, const problem *given) {
  double sum = 0;
  double checksum = 0;
  for (abel_node node = 0; node < given->out->nodes; node++) {
    const double result = chosen->result(given->values, node);
    sum += result;
    checksum += result * (1 + node % 251);
  }
  printf("Sum: %.17g\nChecksum: %.17g\n", sum, checksum);
}

int main(int argc, char **argv) {
  const algorithm *chosen = argc == 6 ? named(argv[1]) : NULL;
  const bool openmp = chosen && strcmp(argv[2], "openmp") == 0;
  if (!chosen || (openmp && !chosen->with_openmp))
    usage("ALGORITHM THREADS|openmp GRAPH TRIALS SOURCE");
  /* Beside OpenMP the runtime only loads the graph, and must leave the CPUs alone. */
  const abel_runtime_options options = {openmp ? 1 : number_in(argv[2]), .no_pinning = openmp};
  problem given = {0};
  require(abel_runtime_create(&given.runtime, &options));
  require(abel_graph_read(&given.graph, given.runtime, argv[3], NULL));
  require(abel_graph_find_node(&given.source, given.graph, argv[5]));
  require(abel_in_edges(&given.in, given.runtime, given.graph));
  given.out = abel_out_edges(given.graph);
  given.values = by_node(&given, chosen->value_size);
  given.spare = by_node(&given, chosen->value_size);
  for (int i = 0; i < 2; i++) given.lists[i] = by_node(&given, sizeof(abel_node));

  double seconds = 0;
  for (uint32_t left = number_in(argv[4]); left > 0 && seconds < LONG_ENOUGH; left--) {
    abel_graph_drop_bins(given.graph); /* building them is a part of every trial */
    if (chosen->reset) chosen->reset(&given);
    const double start = abel_seconds();
    (openmp ? chosen->with_openmp : chosen->with_abel)(&given);
    printf("Trial Time: %.6f\n", seconds = abel_seconds() - start);
  }
  report(chosen, &given);

  for (int i = 0; i < 2; i++) abel_free(given.lists[i]);
  abel_free(given.spare);
  abel_free(given.values);
  abel_graph_destroy(given.graph);
  abel_runtime_destroy(given.runtime);
  return 0;
}
