/* From several sources: the distances by an edge operator, and then the origins, which spread,
 * lowest first, over the edges that give their end's distance exactly. A node takes a parent only
 * with a lower origin than it had, so edges of zero weight make no cycle of parents. */
#include "algorithms/common/distance_check.h"
#include "algorithms/common/length.h"
#include "algorithms/common/views.h"
#include "algorithms/sssp/search.h"
#include "graphs/graph.h"

#include <abel/abel.h>

typedef struct claiming {
  const abel_graph *graph;
  abel_path_forest *forest;
  uint64_t *claims; /* by node: the origin above the parent */
  const abel_node *sources;
} claiming;

static abel_status require_sources(const abel_graph *graph, const abel_node *sources,
                                   size_t count) {
  abel_status status =
      count ? ABEL_OK : abel_fail(ABEL_ERROR_ARGUMENT, "the list of sources is empty");
  for (size_t i = 0; i < count && !status; i++)
    status = abel_require_node(graph, sources[i], "source");
  return status;
}

static void push_source(abel_loop *loop, uint64_t index, void *context) {
  const abel_node *source = &((const claiming *)context)->sources[index];
  abel_push_at(loop, *source, source, sizeof *source);
}

/* A source is its own parent, and stays so. */
static bool claim(uint64_t *claims, abel_node node, uint64_t offer) {
  for (uint64_t held = ABEL_LOAD(&claims[node]);
       offer >> 32 < held >> 32 && (abel_node)held != node;)
    if (__atomic_compare_exchange_n(&claims[node], &held, offer, false, __ATOMIC_RELAXED,
                                    __ATOMIC_RELAXED))
      return true;
  return false;
}

static void pass_origin(abel_loop *loop, abel_node node, void *context) {
  const claiming *job = context;
  const abel_csr csr = *abel_out_edges(job->graph);
  const abel_values distances = job->forest->distances;
  const uint64_t origin = ABEL_LOAD(&job->claims[node]) >> 32;
  const uint64_t from = length_at(distances, node);
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++) {
    const abel_node next = csr.neighbours[edge];
    __builtin_prefetch((const char *)distances.data +
                       abel_type_size(distances.type) *
                           csr.neighbours[edge + ABEL_EDGE_PADDING / 2]);
    const uint64_t length = length_at(distances, next);
    if (length == infinite_length(distances.type)) {
      if (!isinf(abel_value_f64(csr.weights, edge)))
        abel_stop(loop->worker, abel_fail_at_edge(job->graph, edge,
                                                  "the distance through it is too large to hold"));
    } else if (length == extend_length(from, csr.weights, edge) &&
               claim(job->claims, next, origin << 32 | node)) {
      abel_push_at(loop, origin, &next, sizeof next);
    }
  }
}
ABEL_DEFINE_FOR_EACH(pass_origins, abel_node, pass_origin)

static void unpack_claim(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const claiming *job = context;
  job->forest->origins[node] = (abel_node)(job->claims[node] >> 32);
  job->forest->parents[node] = (abel_node)job->claims[node];
}
ABEL_DEFINE_DO_ALL(unpack_claims, unpack_claim)

abel_status abel_path_forest_complete(abel_path_forest *forest, abel_runtime *runtime,
                                      const abel_graph *graph, const abel_node *sources,
                                      size_t count) {
  const abel_csr *csr = abel_out_edges(graph);
  abel_status status = require_sources(graph, sources, count);
  if (!status) status = abel_require_distance_type(forest->distances, csr->weights.type);
  if (status) return status;
  claiming job = {graph, forest,
                  abel_alloc(runtime, csr->nodes, sizeof(uint64_t), ABEL_INTERLEAVED), sources};
  forest->origins = abel_alloc(runtime, csr->nodes, sizeof(abel_node), ABEL_INTERLEAVED);
  forest->parents = abel_alloc(runtime, csr->nodes, sizeof(abel_node), ABEL_INTERLEAVED);
  if (job.claims && forest->origins && forest->parents) {
    abel_fill(runtime, job.claims, 0xff, csr->nodes * sizeof(uint64_t));
    for (size_t i = 0; i < count; i++)
      job.claims[sources[i]] = (uint64_t)sources[i] << 32 | sources[i];
    status =
        pass_origins(runtime, abel_obim(&(abel_obim_options){.adaptive = true}),
                     (abel_work){sizeof(abel_node), .count = count, .seed = push_source}, &job);
    if (!status) status = unpack_claims(runtime, csr->nodes, &job, NULL);
  } else {
    status = ABEL_ERROR_MEMORY;
  }
  abel_free(job.claims);
  return status;
}

abel_status abel_nearest_sources(abel_path_forest *forest, abel_runtime *runtime,
                                 const abel_graph *graph, const abel_node *sources, size_t count) {
  const abel_csr *csr = abel_out_edges(graph);
  const abel_type type = abel_type_is_float(csr->weights.type) ? ABEL_F64
                         : csr->weights.type                   ? ABEL_U64
                                                               : ABEL_U32;
  *forest = (abel_path_forest){0};
  abel_status status = require_sources(graph, sources, count);
  if (!status) status = abel_require_weights(runtime, graph, ABEL_ZERO_OR_MORE, "shortest paths");
  if (!status) status = abel_result_create(&forest->distances, runtime, graph, type);
  if (!status) status = abel_make_infinite(forest->distances, runtime, csr->nodes);
  for (size_t i = 0; i < count && !status; i++) set_weight_bits(forest->distances, sources[i], 0);
  if (!status)
    status = abel_edges_async(runtime, graph,
                              abel_algebra(ABEL_KEEP_MIN, ABEL_ADD_WEIGHT, forest->distances),
                              abel_node_list(sources, count), NULL);
  if (!status) status = abel_path_forest_complete(forest, runtime, graph, sources, count);
  if (status) abel_path_forest_release(forest);
  return status;
}

void abel_path_forest_release(abel_path_forest *forest) {
  abel_free(forest->distances.data);
  abel_free(forest->origins);
  abel_free(forest->parents);
  *forest = (abel_path_forest){0};
}
