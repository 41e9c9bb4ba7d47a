/* Delta-stepping on Abel's public API. Prints the sum of the distances from node 0 of a .gr file.
 * Build it with: cc sssp.c $(pkg-config --cflags --libs abel) */
#include <abel/abel.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct request {
  abel_node node;
  uint64_t distance;
} request;

static const abel_csr *csr;
static uint64_t *distances; /* under 2^32 edges of 32 bits each cannot wrap these */

static void relax(abel_loop *loop, request from, void *context) {
  (void)context;
  if (from.distance > ABEL_LOAD(&distances[from.node])) return; /* a shorter path came since */
  for (uint64_t edge = csr->offsets[from.node]; edge < csr->offsets[from.node + 1]; edge++) {
    request to = {csr->neighbours[edge], from.distance + abel_value_u64(csr->weights, edge)};
    if (to.distance < abel_atomic_min_u64(&distances[to.node], to.distance))
      abel_push_at(loop, to.distance, &to, sizeof to);
  }
}
ABEL_DEFINE_FOR_EACH(relax_all, request, relax)

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "sssp: %s\n", abel_error());
  exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
  if (argc != 2) check(abel_fail(ABEL_ERROR_ARGUMENT, "usage: sssp GRAPH.gr"));
  abel_runtime *runtime;
  abel_graph *graph;
  abel_node source;
  check(abel_runtime_create(&runtime, NULL));
  check(abel_graph_read(&graph, runtime, argv[1], &(abel_read_options){.weight_type = ABEL_U32}));
  check(abel_graph_find_node(&source, graph, "0"));
  csr = abel_out_edges(graph);
  distances = abel_alloc(runtime, csr->nodes, sizeof *distances, ABEL_INTERLEAVED);
  if (!distances) check(ABEL_ERROR_MEMORY);
  for (abel_node node = 0; node < csr->nodes; node++) distances[node] = UINT64_MAX;
  distances[source] = 0;

  check(relax_all(runtime, abel_obim(&(abel_obim_options){.adaptive = true}),
                  (abel_work){.items = &(request){source, 0}, .count = 1}, NULL));

  uint64_t sum = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    if (distances[node] != UINT64_MAX && __builtin_add_overflow(sum, distances[node], &sum))
      check(abel_fail(ABEL_ERROR_INPUT, "the sum of the distances does not fit in 64 bits"));
  printf("%" PRIu64 "\n", sum);
  abel_free(distances);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
