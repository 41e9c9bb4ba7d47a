/* Good serial code, the yardstick of McSherry, Isard and Murray: a parallel system should beat what
 * one thread does in twenty lines. A trial includes allocating and initialising its arrays. The
 * lines printed are those of the apps. Buckets are 2^SHIFT wide, and distances have 32 bits.
 * Usage: bench-baseline sssp|bfs|pagerank|cc INPUT TRIALS [SOURCE [SHIFT]] */
#include "bench/program.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define UNREACHED UINT32_MAX
#define DAMPING 0.85F
#define MAX_ERROR 1e-4

enum { AHEAD = 4, MOST_BUCKETS = 1 << 16 };

typedef struct problem {
  abel_csr out;
  const abel_csr *in; /* for PageRank */
  bool symmetric;
  abel_node source;
  unsigned shift;
  uint32_t buckets; /* a power of two, and more than any edge spans */
} problem;

typedef struct entry {
  abel_node node;
  uint32_t distance;
} entry;

typedef struct bucket {
  entry *entries;
  size_t count;
  size_t capacity;
} bucket;

static void *resize(void *array, size_t count, size_t size) {
  return require_memory(realloc(array, (count + 1) * size));
}

static uint32_t *start_distances(const problem *given) {
  uint32_t *distances = resize(NULL, given->out.nodes, sizeof *distances);
  memset(distances, 0xff, given->out.nodes * sizeof *distances);
  distances[given->source] = 0;
  return distances;
}

/* A node's offsets are fetched first, so that its edges can be a few items later. */
static inline void prefetch_edges(const abel_csr *csr, abel_node soon, abel_node later) {
  __builtin_prefetch(&csr->offsets[later]);
  __builtin_prefetch(&csr->neighbours[csr->offsets[soon]]);
}

static inline void append(bucket *to, entry item) {
  if (to->count == to->capacity)
    to->entries = resize(to->entries, to->capacity = 2 * to->capacity + 64, sizeof item);
  to->entries[to->count++] = item;
}

static void *delta_stepping(const problem *given) {
  const abel_csr csr = given->out;
  const uint32_t *weights = csr.weights.data;
  const uint32_t mask = given->buckets - 1;
  const unsigned shift = given->shift;
  uint32_t *distances = start_distances(given);
  bucket *ring = require_memory(calloc(given->buckets, sizeof *ring));
  append(ring, (entry){given->source, 0});
  for (size_t level = 0, waiting = 1; waiting > 0; level++) {
    bucket *now = &ring[level & mask];
    for (size_t i = 0; i < now->count; i++) {
      if (i + 2 * (size_t)AHEAD < now->count) {
        const abel_node soon = now->entries[i + AHEAD].node;
        prefetch_edges(&csr, soon, now->entries[i + 2 * (size_t)AHEAD].node);
        __builtin_prefetch(&weights[csr.offsets[soon]]);
        __builtin_prefetch(&distances[soon]);
      }
      const entry from = now->entries[i];
      if (from.distance > distances[from.node]) continue;
      for (uint64_t edge = csr.offsets[from.node], end = csr.offsets[from.node + 1]; edge < end;
           edge++) {
        const abel_node to = csr.neighbours[edge];
        const uint64_t offer = (uint64_t)from.distance + weights[edge];
        if (offer >= distances[to]) continue;
        distances[to] = (uint32_t)offer;
        append(&ring[offer >> shift & mask], (entry){to, (uint32_t)offer});
        waiting++;
      }
    }
    waiting -= now->count;
    now->count = 0;
  }
  for (uint32_t i = 0; i <= mask; i++) free(ring[i].entries);
  free(ring);
  return distances;
}

static void *breadth_first(const problem *given) {
  const abel_csr csr = given->out;
  uint32_t *depths = start_distances(given);
  abel_node *queue = resize(NULL, csr.nodes, sizeof *queue);
  queue[0] = given->source;
  for (size_t head = 0, tail = 1; head < tail; head++) {
    if (head + 2 * (size_t)AHEAD < tail)
      prefetch_edges(&csr, queue[head + AHEAD], queue[head + 2 * (size_t)AHEAD]);
    const abel_node from = queue[head];
    const uint32_t offer = depths[from] + 1;
    for (uint64_t edge = csr.offsets[from], end = csr.offsets[from + 1]; edge < end; edge++) {
      const abel_node to = csr.neighbours[edge];
      const uint32_t depth = depths[to];
      queue[tail] = to;
      tail += depth == UNREACHED;
      depths[to] = depth < offer ? depth : offer;
    }
  }
  free(queue);
  return depths;
}

// NOLINTBEGIN(clang-analyzer-core.*): it cannot know that every neighbour is a node.
static inline abel_node find_root(abel_node *parents, abel_node node) {
  while (parents[node] != node) node = parents[node] = parents[parents[node]];
  return node;
}

/* The lower root wins, so a parent never follows its child, and one last pass gives the labels. */
static void *union_find(const problem *given) {
  const abel_csr csr = given->out;
  const bool symmetric = given->symmetric;
  abel_node *parents = resize(NULL, csr.nodes, sizeof *parents);
  for (abel_node node = 0; node < csr.nodes; node++) parents[node] = node;
  for (abel_node node = 0; node < csr.nodes; node++) {
    abel_node root = find_root(parents, node);
    for (uint64_t edge = csr.offsets[node], end = csr.offsets[node + 1]; edge < end; edge++) {
      if (symmetric && csr.neighbours[edge] > node) continue;
      const abel_node other = find_root(parents, csr.neighbours[edge]);
      if (other > root) parents[other] = root;
      if (other < root) root = parents[root] = other;
    }
  }
  for (abel_node node = 0; node < csr.nodes; node++) parents[node] = parents[parents[node]];
  return parents;
}
// NOLINTEND(clang-analyzer-core.*)

static void *power_iteration(const problem *given) {
  const abel_csr in = *given->in;
  float *ranks = resize(NULL, in.nodes, sizeof *ranks);
  float *shares = resize(NULL, in.nodes, sizeof *shares);
  for (abel_node node = 0; node < in.nodes; node++) ranks[node] = 1;
  for (double change = INFINITY, total = 0; change > MAX_ERROR * total;) {
    for (abel_node node = 0; node < in.nodes; node++) {
      const uint64_t degree = abel_degree(&given->out, node);
      shares[node] = ranks[node] / (float)(degree ? degree : 1);
    }
    change = total = 0;
    for (abel_node node = 0; node < in.nodes; node++) {
      float incoming = 0;
      for (uint64_t edge = in.offsets[node]; edge < in.offsets[node + 1]; edge++)
        incoming += shares[in.neighbours[edge]];
      const float rank = 1 - DAMPING + DAMPING * incoming;
      change += fabsf(rank - ranks[node]);
      total += ranks[node] = rank;
    }
  }
  free(shares);
  return ranks;
}

static void report_distances(const void *result, uint32_t nodes) {
  const uint32_t *distances = result;
  uint64_t visited = 0;
  uint64_t sum = 0;
  for (abel_node node = 0; node < nodes; node++) {
    visited += distances[node] != UNREACHED;
    sum += distances[node] != UNREACHED ? distances[node] : 0;
  }
  printf("# visited nodes is %" PRIu64 "\nSum of visited distances is %" PRIu64 "\n", visited, sum);
}

static void report_components(const void *labels, uint32_t nodes) {
  uint32_t roots = 0;
  for (abel_node node = 0; node < nodes; node++) roots += ((const abel_node *)labels)[node] == node;
  printf("Total components: %u\n", roots);
}

static void report_ranks(const void *ranks, uint32_t nodes) {
  float most = 0;
  for (abel_node node = 0; node < nodes; node++) most = fmaxf(most, ((const float *)ranks)[node]);
  printf("Max rank is %g\n", most);
}

/* Buckets that are too narrow for the ring are widened. */
static void size_buckets(problem *given) {
  if (given->out.weights.type != ABEL_U32)
    require(abel_fail(ABEL_ERROR_INPUT, "it needs uint32 weights"));
  const uint32_t *weights = given->out.weights.data;
  uint64_t heaviest = 0;
  for (uint64_t edge = 0; edge < given->out.edges; edge++)
    if (weights[edge] > heaviest) heaviest = weights[edge];
  while ((heaviest >> given->shift) + 2 > MOST_BUCKETS) given->shift++;
  for (given->buckets = 2; given->buckets < (heaviest >> given->shift) + 2;) given->buckets *= 2;
}

typedef struct kernel {
  const char *name;
  void *(*solve)(const problem *given);
  void (*report)(const void *result, uint32_t nodes);
} kernel;

int main(int argc, char **argv) {
  static const kernel kernels[] = {{"sssp", delta_stepping, report_distances},
                                   {"bfs", breadth_first, report_distances},
                                   {"cc", union_find, report_components},
                                   {"pagerank", power_iteration, report_ranks},
                                   {0}};
  const kernel *chosen = kernels;
  while (chosen->name && (argc < 4 || strcmp(argv[1], chosen->name) != 0)) chosen++;
  if (!chosen->name) usage("sssp|bfs|pagerank|cc INPUT TRIALS [SOURCE [SHIFT]]");
  abel_runtime *runtime;
  abel_graph *graph;
  require(abel_runtime_create(&runtime, NULL));
  require(abel_graph_read(&graph, runtime, argv[2], NULL));
  problem given = {*abel_out_edges(graph), .shift = argc > 5 ? number_in(argv[5]) % 32 : 0};
  require(abel_graph_find_node(&given.source, graph, argc > 4 ? argv[4] : "0"));
  if (chosen->solve == delta_stepping) size_buckets(&given);
  if (chosen->solve == union_find) given.symmetric = abel_graph_is_symmetric(runtime, graph);
  if (chosen->solve == power_iteration) require(abel_in_edges(&given.in, runtime, graph));
  abel_runtime_destroy(runtime);
  for (uint32_t left = number_in(argv[3]); left-- > 0;) {
    const double start = abel_seconds();
    void *result = chosen->solve(&given);
    printf("Trial Time: %.6f\n", abel_seconds() - start);
    if (left == 0) chosen->report(result, given.out.nodes);
    free(result);
  }
  abel_graph_destroy(graph);
  return 0;
}
