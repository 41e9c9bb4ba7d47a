/* Runs one job under the meter (runtime/meter.h), and prints counts that show how it would scale.
 * Set HWLOC_SYNTHETIC to a machine that has the threads. Usage: bench-counts JOB
 * kron|sorted|star|road|cycles|chain SCALE THREADS */
#include "graphs/builder.h"
#include "runtime/meter.h"

#include <abel/abel.h>

#include <inttypes.h>
#include <stdlib.h>

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "%s\n", abel_error());
  exit(EXIT_FAILURE);
}

static void *allocate(abel_runtime *runtime, size_t count, size_t size) {
  void *array = abel_alloc(runtime, count, size, ABEL_INTERLEAVED);
  if (!array) check(ABEL_ERROR_MEMORY);
  return array;
}

static abel_graph *graph_from(abel_runtime *runtime, uint32_t nodes, uint64_t edges,
                              abel_node *ends) {
  abel_graph *graph;
  check(abel_graph_from_edges(&graph, runtime,
                              &(abel_edge_arrays){nodes, edges, ends, ends + edges}));
  check(abel_graph_symmetrize(runtime, graph));
  abel_free(ends);
  return graph;
}

static abel_graph *star(abel_runtime *runtime, uint32_t nodes) {
  abel_node *ends = allocate(runtime, 2 * (size_t)nodes, sizeof *ends);
  for (abel_node leaf = 1; leaf < nodes; leaf++) ends[leaf - 1] = leaf;
  return graph_from(runtime, nodes, nodes - 1, ends);
}

/* Directed cycles of four nodes. Each has an edge to the next, within chains of `length` nodes. */
static abel_graph *chains_of_cycles(abel_runtime *runtime, uint32_t nodes, uint32_t length) {
  abel_node *sources = allocate(runtime, 4 * (size_t)nodes, sizeof *sources);
  abel_node *targets = sources + 2 * (size_t)nodes;
  uint64_t edges = 0;
  for (abel_node node = 0; node < nodes; node++) {
    sources[edges] = node;
    targets[edges++] = node / 4 * 4 + (node + 1) % 4;
    if (node % 4 != 3 || (node + 1) % length == 0) continue;
    sources[edges] = node;
    targets[edges++] = node + 1;
  }
  abel_graph *graph;
  check(
      abel_graph_from_edges(&graph, runtime, &(abel_edge_arrays){nodes, edges, sources, targets}));
  abel_free(sources);
  return graph;
}

/* The same edges, with the nodes numbered by falling degree. */
static abel_graph *sorted_by_degree(abel_runtime *runtime, abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  uint64_t *order = allocate(runtime, csr->nodes, sizeof *order);
  abel_node *numbers = allocate(runtime, csr->nodes, sizeof *numbers);
  abel_node *ends = allocate(runtime, 2 * csr->edges, sizeof *ends);
  for (abel_node node = 0; node < csr->nodes; node++)
    order[node] = ~abel_degree(csr, node) << 32 | node;
  check(abel_sort_u64(runtime, order, csr->nodes));
  for (abel_node place = 0; place < csr->nodes; place++) numbers[(abel_node)order[place]] = place;
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      ends[edge] = numbers[node];
      ends[csr->edges + edge] = numbers[csr->neighbours[edge]];
    }
  abel_graph *sorted = graph_from(runtime, csr->nodes, csr->edges, ends);
  abel_free(order);
  abel_free(numbers);
  abel_graph_destroy(graph);
  return sorted;
}

static abel_graph *make_undirected(abel_runtime *runtime, const char *shape, unsigned scale) {
  if (strcmp(shape, "star") == 0) return star(runtime, 1U << scale);
  abel_graph *graph;
  check(abel_graph_generate(&graph, runtime,
                            strcmp(shape, "road") == 0 ? ABEL_ROAD : ABEL_KRONECKER, scale, NULL));
  return strcmp(shape, "sorted") == 0 ? sorted_by_degree(runtime, graph) : graph;
}

static abel_graph *make_graph(abel_runtime *runtime, const char *shape, unsigned scale) {
  if (strcmp(shape, "cycles") == 0) return chains_of_cycles(runtime, 1U << scale, 64);
  if (strcmp(shape, "chain") == 0) return chains_of_cycles(runtime, 1U << scale, 1U << scale);
  abel_graph *graph = make_undirected(runtime, shape, scale);
  abel_graph_assume_symmetric(graph);
  return graph;
}

static double sum(double some, double more) { return some + more; }

static void pass_on(abel_vertex *vertex, double *value, const double *message) {
  *value = message ? *message / 2 : 1;
  abel_broadcast(vertex, value);
}
ABEL_DEFINE_PREGEL(everyone_broadcasts, double, double, pass_on, sum)

/* Shortest paths on for_each and adaptive OBIM, as in examples/sssp.c. */
typedef struct reached {
  abel_node node;
  uint32_t distance;
} reached;

typedef struct search {
  const abel_csr *csr;
  uint32_t *distances;
} search;

static void relax(abel_loop *loop, reached from, void *context) {
  const search *job = context;
  const abel_csr *csr = job->csr;
  if (from.distance > ABEL_LOAD(&job->distances[from.node])) return;
  meter_task(loop->worker, abel_degree(csr, from.node));
  for (uint64_t edge = csr->offsets[from.node]; edge < csr->offsets[from.node + 1]; edge++) {
    const reached to = {csr->neighbours[edge],
                        from.distance + (uint32_t)abel_value_u64(csr->weights, edge)};
    if (to.distance < abel_atomic_min_u32(&job->distances[to.node], to.distance))
      abel_push_at(loop, to.distance, &to, sizeof to);
  }
}
ABEL_DEFINE_FOR_EACH(relax_all, reached, relax)

static abel_status search_on_obim(abel_values *result, abel_runtime *runtime, const abel_csr *csr,
                                  bool barrier) {
  search job = {csr, result->data = allocate(runtime, csr->nodes, sizeof(uint32_t))};
  memset(job.distances + 1, 0xff, (csr->nodes - 1) * sizeof(uint32_t));
  return relax_all(runtime, abel_obim(&(abel_obim_options){.barrier = barrier, .adaptive = true}),
                   (abel_work){.items = &(reached){0, 0}, .count = 1}, &job);
}

static const abel_leiden_options ONE_PASS = {.passes = 1};
static const abel_pagerank_options SWEEPS = {.max_error = 1e-3};
static abel_communities communities;

static abel_status find_communities(abel_values *result, abel_runtime *runtime,
                                    const abel_graph *graph) {
  const abel_status status = abel_leiden(&communities, runtime, graph, &ONE_PASS);
  *result = communities.labels;
  return status;
}

static abel_status run(abel_values *result, const char *job, abel_runtime *runtime,
                       const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  if (strcmp(job, "sssp") == 0) return abel_sssp(result, runtime, graph, 0, NULL);
  if (strcmp(job, "bfs") == 0) return abel_bfs(result, runtime, graph, 0, NULL);
  if (strcmp(job, "obim") == 0) return search_on_obim(result, runtime, csr, true);
  if (strcmp(job, "free-obim") == 0) return search_on_obim(result, runtime, csr, false);
  if (strcmp(job, "pagerank") == 0)
    return abel_pagerank(
        result, runtime, graph,
        &(abel_pagerank_options){ABEL_PAGERANK_PUSH_SYNC, .damping = 0.5, .tolerance = 0.01});
  if (strcmp(job, "sweeps") == 0) return abel_pagerank(result, runtime, graph, &SWEEPS);
  if (strcmp(job, "kcore") == 0) /* a core so high that every node is peeled */
    return abel_kcore(result, runtime, graph, &(abel_kcore_options){1000});
  if (strcmp(job, "scc") == 0) return abel_scc(result, runtime, graph);
  if (strcmp(job, "leiden") == 0) return find_communities(result, runtime, graph);
  if (strcmp(job, "pregel") == 0) {
    abel_pregel_result ran;
    abel_status status = abel_pregel_run(&ran, runtime, graph, &everyone_broadcasts,
                                         &(abel_pregel_options){.supersteps = 3});
    result->data = ran.values;
    return status;
  }
  if (strcmp(job, "builder") != 0)
    return abel_fail(ABEL_ERROR_ARGUMENT, "there is no job '%s'", job);
  abel_store *transposed;
  abel_status status = abel_build_transpose(&transposed, runtime, csr);
  abel_store_destroy(transposed);
  return status;
}

int main(int argc, char **argv) {
  if (argc != 5)
    check(abel_fail(ABEL_ERROR_ARGUMENT, "give a job, a shape, a scale and the threads"));
  abel_runtime *runtime;
  check(abel_runtime_create(
      &runtime, &(abel_runtime_options){.threads = (unsigned)strtoul(argv[4], NULL, 10)}));
  abel_graph *graph = make_graph(runtime, argv[2], (unsigned)strtoul(argv[3], NULL, 10));
  const abel_csr *in;
  check(abel_in_edges(&in, runtime, graph)); /* so that no job counts building them */
  abel_values result = {0};
  check(abel_meter_start(runtime));
  check(run(&result, argv[1], runtime, graph));
  const abel_readings counts = abel_meter_read(runtime);
  /* These take paths here that they take only on a large machine. */
  if (strcmp(argv[1], "leiden") == 0)
    check(abel_leiden_check(runtime, graph, &communities, &ONE_PASS));
  if (strcmp(argv[1], "sweeps") == 0) check(abel_pagerank_check(runtime, graph, result, &SWEEPS));
  if (strcmp(argv[1], "scc") == 0) check(abel_scc_check(runtime, graph, result));
  printf("Loops: %" PRIu64 "\nWakings: %" PRIu64 "\nWork: %" PRIu64 "\nCritical path: %" PRIu64
         "\nItems: %" PRIu64 "\nHandovers: %" PRIu64 "\nPartitions: %" PRIu64 "\n",
         counts.loops, counts.wakings, counts.work, counts.critical_path, counts.items,
         counts.handovers, counts.partitions);
  abel_free(result.data);
  abel_graph_destroy(graph);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
