/* What the examples of edge operators, and the apps' own paths, are measured against. Each runs
 * three trials from node 0 on a symmetric graph. Usage: bench-edge_methods widest|bfs|pagerank
 * GRAPH */
#include <abel/abel.h>

#include <inttypes.h>
#include <math.h>

enum { TRIALS = 3 };

static abel_runtime *threads;
static abel_graph *graph;
static const abel_csr *csr;
static const abel_nodes from_0 = {(const abel_node[]){0}, 1};

/* examples/edge_widest.c on for_each: a width and a parent in one word, raised by compare-and-swap.
 */
typedef struct reached {
  abel_node node;
  uint32_t width;
} reached;

static void widen(abel_loop *loop, reached from, void *context) {
  uint64_t *paths = context;
  const uint32_t *weights = csr->weights.data;
  if (from.width < ABEL_LOAD(&paths[from.node]) >> 32) return;
  for (uint64_t edge = csr->offsets[from.node]; edge < csr->offsets[from.node + 1]; edge++) {
    const reached to = {csr->neighbours[edge],
                        weights[edge] < from.width ? weights[edge] : from.width};
    uint64_t offer = (uint64_t)to.width << 32 | from.node;
    uint64_t seen = ABEL_LOAD(&paths[to.node]);
    while (to.width > seen >> 32 &&
           !__atomic_compare_exchange_n(&paths[to.node], &seen, offer, true, __ATOMIC_RELAXED,
                                        __ATOMIC_RELAXED))
      continue;
    if (to.width > seen >> 32) abel_push_at(loop, UINT32_MAX - to.width, &to, sizeof to);
  }
}
ABEL_DEFINE_FOR_EACH(widen_all, reached, widen)

static abel_status widest(void *memory) {
  uint64_t *paths = memory;
  if (csr->weights.type != ABEL_U32) return abel_fail(ABEL_ERROR_INPUT, "it needs uint32 weights");
  abel_fill(threads, paths, 0, csr->nodes * sizeof *paths);
  paths[0] = (uint64_t)UINT32_MAX << 32;
  return widen_all(threads, abel_obim(&(abel_obim_options){.adaptive = true}),
                   (abel_work){.items = &(reached){0, UINT32_MAX}, .count = 1}, paths);
}

static void report_widest(const void *paths) {
  uint64_t sum = 0;
  for (abel_node node = 1; node < csr->nodes; node++) sum += ((const uint64_t *)paths)[node] >> 32;
  printf("Sum of widths is %" PRIu64 "\n", sum);
}

/* abel-bfs as an edge operator. A call says nothing but that it came. */
static uint8_t call_out(uint32_t *depth) { return (void)depth, 0; }
static uint64_t all_alike(uint8_t call) { return (void)call, 0; }
static bool is_reached(uint32_t depth) { return depth != UINT32_MAX; }

static bool answer(uint32_t *depth, uint8_t call, abel_site site) {
  (void)call;
  bool first = !is_reached(*depth);
  *depth = first ? (uint32_t)site.round + 1 : *depth;
  return first;
}
ABEL_DEFINE_EDGE_OPERATOR(levels, uint32_t, uint8_t, .send = call_out, .receive_at = answer,
                          .done = is_reached, .priority = all_alike,
                          .drop = ABEL_DROP_WORSE_OR_EQUAL)

static abel_status bfs(void *memory) {
  uint32_t *depths = memory;
  abel_fill(threads, depths, 0xff, csr->nodes * sizeof *depths);
  depths[0] = 0;
  abel_frontier *frontier;
  abel_status status = abel_frontier_create(&frontier, threads, graph, levels(depths, NULL), NULL);
  if (!status) status = abel_frontier_set(frontier, from_0);
  if (!status) status = abel_frontier_advance(frontier, ABEL_UNTIL_EMPTY);
  abel_frontier_destroy(frontier);
  return status;
}

static void report_bfs(const void *memory) {
  const uint32_t *depths = memory;
  uint64_t sum = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    sum += is_reached(depths[node]) ? depths[node] : 0;
  printf("Sum of visited distances is %" PRIu64 "\n", sum);
}

/* abel-pagerank -maxError 1e-4 in synchronous rounds, from the same first guess. */
typedef struct page {
  float rank;
  float before;
} page;

static float share(page *self, abel_site site) {
  abel_reduce_f64(site.context, site.worker, fabs((double)self->rank - self->before));
  *self = (page){0.15F, self->rank};
  return 0.85F * self->before / (float)(site.degree ? site.degree : 1);
}

static bool take_share(page *self, float amount) { return self->rank += amount, true; }
ABEL_DEFINE_EDGE_OPERATOR(power_step, page, float, .send_at = share, .receive = take_share)

static abel_status pagerank(void *memory) {
  page *pages = memory;
  double linked = 0;
  for (abel_node node = 0; node < csr->nodes; node++) linked += abel_degree(csr, node) > 0;
  double per_edge = 0.85 * linked / (double)csr->edges;
  for (abel_node node = 0; node < csr->nodes; node++)
    pages[node] = (page){(float)(0.15 + per_edge * (double)abel_degree(csr, node)), 0};
  abel_graph_drop_bins(graph);
  abel_reducer *change = abel_reducer_create(threads, ABEL_SUM);
  if (!change) return ABEL_ERROR_MEMORY;
  abel_frontier *all;
  abel_status status = abel_frontier_create(&all, threads, graph, power_step(pages, change), NULL);
  if (!status) status = abel_frontier_set(all, (abel_nodes){.all = true});
  /* A round measures the change of the one before, and its own is at most 0.85 of that. */
  for (double moved = INFINITY; !status && 0.85 * 0.85 * moved > 1e-4 * linked;) {
    abel_reducer_reset(change);
    status = abel_frontier_repeat(all, 1);
    moved = abel_reducer_totals(change).f64;
  }
  abel_frontier_destroy(all);
  abel_free(change);
  return status;
}

static void report_pagerank(const void *pages) {
  double most = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    most = fmax(most, ((const page *)pages)[node].rank);
  printf("Max rank is %f\n", most);
}

typedef struct method {
  const char *name;
  abel_status (*run)(void *memory);
  void (*report)(const void *memory);
} method;

static abel_status time_method(const method *chosen, const char *path) {
  abel_status status = abel_runtime_create(&threads, NULL);
  if (!status) status = abel_graph_read(&graph, threads, path, NULL);
  if (status) return status;
  abel_graph_assume_symmetric(graph);
  csr = abel_out_edges(graph);
  if (csr->edges == 0) return abel_fail(ABEL_ERROR_INPUT, "%s has no edges", path);
  void *memory = abel_alloc(threads, csr->nodes, sizeof(uint64_t), ABEL_INTERLEAVED);
  if (!memory) return ABEL_ERROR_MEMORY;
  for (int trial = 0; trial < TRIALS && !status; trial++) {
    double start = abel_seconds();
    status = chosen->run(memory);
    printf("Trial Time: %f\n", abel_seconds() - start);
  }
  if (!status) chosen->report(memory);
  abel_free(memory);
  return status;
}

int main(int argc, char **argv) {
  static const method methods[] = {{"widest", widest, report_widest},
                                   {"bfs", bfs, report_bfs},
                                   {"pagerank", pagerank, report_pagerank},
                                   {0}};
  const method *chosen = methods;
  while (chosen->name && (argc != 3 || strcmp(argv[1], chosen->name) != 0)) chosen++;
  abel_status status =
      chosen->name ? time_method(chosen, argv[2])
                   : abel_fail(ABEL_ERROR_ARGUMENT, "give widest, bfs or pagerank, and a graph");
  if (status) fprintf(stderr, "%s\n", abel_error());
  abel_graph_destroy(graph);
  abel_runtime_destroy(threads);
  return status != ABEL_OK;
}
