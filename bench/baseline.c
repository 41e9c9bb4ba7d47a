/* Textbook serial algorithms, to compare with where no peer is at hand. They start from node 0 and
 * print the lines that the apps do. Usage: bench-baseline sssp|bfs|pagerank INPUT */
#include "runtime/heap.h"

#include <abel/abel.h>

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define UNREACHED UINT64_MAX
#define DAMPING 0.85
#define MAX_ERROR 1e-4

typedef struct entry {
  uint64_t distance;
  abel_node node;
} entry;

static void *allocate(size_t count, size_t size) {
  void *array = calloc(count + 1, size);
  if (!array) abort();
  return array;
}

DEFINE_HEAP(heap, entry, a.distance < b.distance)

static void dijkstra(const abel_csr *csr, uint64_t *distances) {
  entry *heap = allocate(csr->edges, sizeof *heap);
  for (size_t size = 1; size > 0;) {
    entry next = heap_pop(heap, &size, NULL);
    if (next.distance > distances[next.node]) continue;
    for (uint64_t edge = csr->offsets[next.node]; edge < csr->offsets[next.node + 1]; edge++) {
      entry offer = {next.distance + abel_value_u64(csr->weights, edge), csr->neighbours[edge]};
      if (offer.distance >= distances[offer.node]) continue;
      distances[offer.node] = offer.distance;
      heap_push(heap, &size, offer, NULL);
    }
  }
  free(heap);
}

static void breadth_first(const abel_csr *csr, uint64_t *distances) {
  abel_node *queue = allocate(csr->nodes, sizeof *queue);
  for (size_t head = 0, tail = 1; head < tail; head++)
    for (uint64_t edge = csr->offsets[queue[head]]; edge < csr->offsets[queue[head] + 1]; edge++) {
      if (distances[csr->neighbours[edge]] != UNREACHED) continue;
      distances[csr->neighbours[edge]] = distances[queue[head]] + 1;
      queue[tail++] = csr->neighbours[edge];
    }
  free(queue);
}

static void search(const abel_csr *csr, void (*method)(const abel_csr *, uint64_t *)) {
  uint64_t *distances = allocate(csr->nodes, sizeof *distances);
  for (abel_node node = 1; node < csr->nodes; node++) distances[node] = UNREACHED;
  method(csr, distances);
  uint64_t visited = 0;
  uint64_t sum = 0;
  for (abel_node node = 0; node < csr->nodes; node++) {
    visited += distances[node] != UNREACHED;
    sum += distances[node] != UNREACHED ? distances[node] : 0;
  }
  printf("# visited nodes is %" PRIu64 "\nSum of visited distances is %" PRIu64 "\n", visited, sum);
  free(distances);
}

static void power_iteration(const abel_csr *csr) {
  double *ranks = allocate(csr->nodes, sizeof *ranks);
  double *incoming = allocate(csr->nodes, sizeof *incoming);
  for (abel_node node = 0; node < csr->nodes; node++) ranks[node] = 1;
  double most = 0;
  for (double change = INFINITY; change >= MAX_ERROR * csr->nodes;) {
    for (abel_node node = 0; node < csr->nodes; node++)
      for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++)
        incoming[csr->neighbours[edge]] += ranks[node] / (double)abel_degree(csr, node);
    change = most = 0;
    for (abel_node node = 0; node < csr->nodes; node++) {
      double rank = 1 - DAMPING + DAMPING * incoming[node];
      change += fabs(rank - ranks[node]);
      most = fmax(most, ranks[node] = rank);
      incoming[node] = 0;
    }
  }
  printf("Max rank is %g\n", most);
  free(ranks);
  free(incoming);
}

int main(int argc, char **argv) {
  abel_runtime *runtime = NULL;
  abel_graph *graph = NULL;
  abel_status status = argc == 3 ? abel_runtime_create(&runtime, NULL)
                                 : abel_fail(ABEL_ERROR_ARGUMENT, "give a job and an input");
  if (!status) status = abel_graph_read(&graph, runtime, argv[2], NULL);
  abel_runtime_destroy(runtime);
  if (status || argc != 3) {
    fprintf(stderr, "%s\n", abel_error());
    return 1;
  }
  double start = abel_seconds();
  if (strcmp(argv[1], "pagerank") == 0)
    power_iteration(abel_out_edges(graph));
  else
    search(abel_out_edges(graph), strcmp(argv[1], "bfs") == 0 ? breadth_first : dijkstra);
  printf("Trial Time: %.6f\n", abel_seconds() - start);
  abel_graph_destroy(graph);
  return 0;
}
