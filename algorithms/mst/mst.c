/* In a dense graph the lightest few edges a node already join nearly everything. So those go first,
 * and of the rest only the few that still lead from one tree to another are kept (as in
 * Filter-Kruskal). */
#include "algorithms/common/union_find.h"
#include "algorithms/common/views.h"
#include "algorithms/mst/boruvka.h"
#include "graphs/edge_walk.h"
#include "graphs/weights.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/bitset.h>

#include <math.h>
#include <stdlib.h>

enum { SEGMENT = 1 << 14 /* edges */, SAMPLES = 2048, LIGHT_PER_NODE = 2 };

typedef struct selection {
  abel_boruvka job;
  abel_csr csr;
  bool symmetric;
  bool light;        /* the first stage */
  bool staged;       /* there is a second */
  uint64_t heaviest; /* of the light ones, as weight_order gives it */
  uint64_t share;    /* of 2^32, that are light among those of just that weight */
  uint64_t *picked;  /* a bit for each edge */
  abel_node giant;   /* probably the root of the largest tree; any will do */
} selection;

static int compare_keys(const void *left, const void *right) {
  return (*(const uint64_t *)left > *(const uint64_t *)right) -
         (*(const uint64_t *)left < *(const uint64_t *)right);
}

static void find_threshold(selection *run) {
  double wanted =
      LIGHT_PER_NODE * (double)run->csr.nodes * (1 + run->symmetric) / (double)(run->csr.edges + 1);
  run->heaviest = UINT64_MAX;
  run->share = UINT64_C(1) << 32;
  if (wanted > 0.5 || run->csr.edges == 0) return;
  run->staged = true;
  uint64_t keys[SAMPLES];
  for (size_t i = 0; i < SAMPLES; i++)
    keys[i] = weight_order(run->csr.weights, scramble(i) % run->csr.edges);
  qsort(keys, SAMPLES, sizeof *keys, compare_keys);
  run->heaviest = keys[(size_t)(wanted * SAMPLES)];
  size_t below = 0;
  size_t equal = 0;
  for (size_t i = 0; i < SAMPLES; i++) {
    below += keys[i] < run->heaviest;
    equal += keys[i] == run->heaviest;
  }
  run->share = (uint64_t)(0x1p32 * (wanted * SAMPLES - (double)below + 1) / (double)equal);
}

ABEL_INLINE bool is_light(const selection *run, uint64_t edge) {
  uint64_t order = weight_order(run->csr.weights, edge);
  return (order < run->heaviest) |
         ((order == run->heaviest) & ((uint32_t)edge * 0x9e3779b9U < run->share));
}

/* The first of two passes, which finds how much room each segment needs. */
static void pick(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const selection run = *(const selection *)context;
  const abel_node *roots = run.job.parents;
  uint64_t *picked = run.picked + begin / 64;
  uint64_t count = 0;
  memset(picked, 0, abel_bitset_words(end - begin) * sizeof *picked);
  for (abel_node node = abel_edge_source_node(&run.csr, begin); run.csr.offsets[node] < end;
       node++) {
    if (!run.light && run.symmetric && roots[node] == run.giant)
      continue; /* seen from the other end */
    for (uint64_t edge = max_u64(begin, run.csr.offsets[node]),
                  last = min_u64(end, run.csr.offsets[node + 1]);
         edge < last; edge++) {
      abel_node other = run.csr.neighbours[edge];
      uint64_t wanted = run.light
                            ? (run.symmetric ? other < node : other != node) & is_light(&run, edge)
                            : roots[other] != roots[node];
      picked[(edge - begin) / 64] |= wanted << edge % 64;
      count += wanted;
    }
  }
  run.job.links.starts[begin / SEGMENT] = run.job.links.counts[begin / SEGMENT] = (uint32_t)count;
}

static void list_links(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const selection run = *(const selection *)context;
  abel_link *link = run.job.links.links + run.job.links.starts[begin / SEGMENT];
  abel_node node = abel_edge_source_node(&run.csr, begin);
  for (uint64_t word = begin / 64; word < abel_bitset_words(end); word++)
    for (uint64_t bits = run.picked[word]; bits; bits &= bits - 1) {
      uint64_t edge = 64 * word + (uint64_t)__builtin_ctzll(bits);
      while (run.csr.offsets[node + 1] <= edge) node++;
      abel_node other = run.csr.neighbours[edge];
      *link++ = run.light ? (abel_link){{node, other}, edge}
                          : (abel_link){{run.job.parents[node], run.job.parents[other]}, edge};
    }
}

static abel_status run_stage(abel_runtime *runtime, selection *run) {
  const abel_do_all_options segments = {.block_size = SEGMENT};
  abel_links *links = &run->job.links;
  uint64_t count;
  abel_do_whole_blocks(runtime, run->csr.edges, pick, run, &segments);
  abel_status status = abel_prefix_sum(runtime, links->starts, links->segments, &count);
  if (status) return status;
  if (count >= UINT32_MAX)
    return abel_fail(ABEL_ERROR_INPUT,
                     "more than 2^32 edges remain after filtering, which is beyond the limit");
  links->links = abel_alloc(runtime, count, sizeof(abel_link), ABEL_INTERLEAVED);
  if (!links->links) return ABEL_ERROR_MEMORY;
  abel_do_whole_blocks(runtime, run->csr.edges, list_links, run, &segments);
  status = abel_join_trees(runtime, &run->job);
  abel_free(links->links);
  return status;
}

static void plant_node(const abel_worker *worker, uint64_t node, void *parents) {
  (void)worker;
  ((abel_node *)parents)[node] = (abel_node)node;
}
ABEL_DEFINE_DO_ALL(plant_nodes, plant_node)

/* Without halving, which might put an ancestor back where a root has been written. */
static void flatten_node(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  abel_node *parents = context;
  abel_node root = (abel_node)node;
  while (ABEL_LOAD(&parents[root]) != root) root = ABEL_LOAD(&parents[root]);
  ABEL_STORE(&parents[node], root);
}
ABEL_DEFINE_DO_ALL(flatten_nodes, flatten_node)

static abel_status grow_forest(abel_forest *forest, abel_runtime *runtime, selection *run) {
  find_threshold(run);
  abel_status status = plant_nodes(runtime, run->csr.nodes, run->job.parents, NULL);
  if (!status) status = run_stage(runtime, run);
  if (!status && run->staged)
    status = flatten_nodes(runtime, run->csr.nodes, run->job.parents, NULL);
  if (!status && run->staged) {
    run->light = false;
    run->giant = run->job.parents[run->csr.neighbours[scramble(0) % run->csr.edges]];
    status = run_stage(runtime, run);
  }
  if (status) return status;
  forest->edges = abel_alloc(runtime, abel_bitset_count(runtime, run->job.chosen, run->csr.edges),
                             sizeof *forest->edges, ABEL_LOCAL);
  if (!forest->edges) return ABEL_ERROR_MEMORY;
  uint64_t *next = forest->edges;
  for (uint64_t word = 0; word < abel_bitset_words(run->csr.edges); word++)
    for (uint64_t bits = run->job.chosen[word]; bits; bits &= bits - 1)
      *next++ = 64 * word + (uint64_t)__builtin_ctzll(bits);
  forest->count = (uint32_t)(next - forest->edges);
  return ABEL_OK;
}

abel_status abel_mst(abel_forest *forest, abel_runtime *runtime, const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  *forest = (abel_forest){0};
  for (uint64_t edge = 0; abel_type_is_float(csr->weights.type) && edge < csr->edges; edge++)
    if (isnan(abel_value_f64(csr->weights, edge)))
      return abel_fail_at_edge(graph, edge, "a spanning forest needs weights that are numbers");
  size_t segments = divide_up(csr->edges, SEGMENT);
  selection run = {{csr->weights,
                    abel_alloc(runtime, csr->nodes, sizeof(abel_node), ABEL_INTERLEAVED),
                    abel_alloc(runtime, csr->nodes, sizeof(uint64_t), ABEL_INTERLEAVED),
                    abel_bitset_create(runtime, csr->edges),
                    {NULL, abel_alloc(runtime, segments, sizeof(uint64_t), ABEL_LOCAL),
                     abel_alloc(runtime, segments, sizeof(uint32_t), ABEL_LOCAL), segments}},
                   *csr,
                   is_known_symmetric(graph),
                   true,
                   .picked = abel_bitset_create(runtime, csr->edges)};
  void *arrays[] = {run.job.parents,      run.job.best,         run.job.chosen,
                    run.job.links.starts, run.job.links.counts, run.picked};
  bool allocated = true;
  for (size_t i = 0; i < COUNT_OF(arrays); i++) allocated &= arrays[i] != NULL;
  abel_status status = allocated ? grow_forest(forest, runtime, &run) : ABEL_ERROR_MEMORY;
  for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
  return status;
}
