/* The entry point: it refuses bad weights, and finds how wide the distances have to be. */
#include "algorithms/common/distance_check.h"
#include "algorithms/common/length.h"
#include "algorithms/sssp/search.h"
#include "graphs/edge_walk.h"
#include "graphs/validate.h"
#include "runtime/do_all.h"

#include <abel/arrays.h>
#include <abel/atomics.h>
#include <abel/bfs.h>
#include <abel/memory.h>

static abel_status require_lengths(abel_runtime *runtime, const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  uint64_t edge = abel_find_negative_weight(runtime, csr->weights, csr->edges);
  if (edge == csr->edges) return ABEL_OK;
  return abel_fail_at_edge(graph, edge, "shortest paths need weights of zero or more");
}

typedef struct escape_search {
  const abel_csr *csr;
  abel_values distances;
  uint64_t first;
} escape_search;

static void find_escapes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  escape_search *job = context;
  const abel_csr *csr = job->csr;
  for (edge_walk at = walk_from(csr, begin); at.edge < end; walk_on(csr, &at))
    if (!abel_value_is_infinite(job->distances, at.source) &&
        abel_value_is_infinite(job->distances, csr->neighbours[at.edge]) &&
        isfinite(abel_value_f64(csr->weights, at.edge)))
      abel_atomic_min_u64(&job->first, at.edge);
}

/* The first edge from a reached node to an unreached one, which only an overflow leaves behind. */
static uint64_t find_escape(abel_runtime *runtime, const abel_csr *csr, abel_values distances) {
  escape_search job = {csr, distances, UINT64_MAX};
  abel_do_whole_blocks(runtime, csr->edges, find_escapes, &job,
                       &(abel_do_all_options){.block_size = 1 << 16});
  return job.first;
}

typedef struct vast_search {
  const double *distances;
  bool found;
} vast_search;

static void find_vast(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const double half_of_last_step = 0x1p970; /* anything less, added to DBL_MAX, rounds back to it */
  vast_search *job = context;
  if (job->distances[node] >= half_of_last_step && job->distances[node] < INFINITY)
    ABEL_STORE(&job->found, true);
}
ABEL_DEFINE_DO_ALL(find_all_vast, find_vast)

/* A sum of doubles overflows only from a vast distance, so the kernels need not watch for it. */
static bool doubles_may_overflow(abel_runtime *runtime, const abel_csr *csr,
                                 abel_values distances) {
  vast_search job = {distances.data, false};
  if (csr->weights.type != ABEL_F64) return false;
  return find_all_vast(runtime, csr->nodes, &job, NULL) != ABEL_OK || job.found;
}

static void set_infinite(const abel_worker *worker, uint64_t node, void *distances) {
  (void)worker;
  ((double *)distances)[node] = INFINITY;
}
ABEL_DEFINE_DO_ALL(set_all_infinite, set_infinite)

abel_status abel_make_infinite(abel_values distances, abel_runtime *runtime, uint32_t nodes) {
  if (distances.type == ABEL_F64) return set_all_infinite(runtime, nodes, distances.data, NULL);
  abel_fill(runtime, distances.data, 0xff, nodes * abel_type_size(distances.type));
  return ABEL_OK;
}

static abel_status search(abel_values *distances, bool *overflowed, abel_runtime *runtime,
                          const abel_graph *graph, abel_node source,
                          const abel_sssp_options *options) {
  const abel_csr *csr = abel_out_edges(graph);
  size_t size = abel_type_size(distances->type);
  abel_free(distances->data);
  distances->data = abel_alloc(runtime, csr->nodes, size, ABEL_INTERLEAVED);
  if (!distances->data) return ABEL_ERROR_MEMORY;
  abel_status status = abel_make_infinite(*distances, runtime, csr->nodes);
  *overflowed = false;
  if (status) return status;
  set_weight_bits(*distances, source, 0);
  return options->algorithm == ABEL_SSSP_DIJKSTRA
             ? abel_dijkstra(*distances, overflowed, runtime, csr, source)
             : abel_delta_step(*distances, overflowed, runtime, graph, source, options);
}

/* An overflow on a detour leaves no trace, and does no harm. */
static bool has_too_far(const uint32_t *distances, uint32_t nodes) {
  bool found = false;
  for (abel_node node = 0; node < nodes; node++) found |= distances[node] == TOO_FAR;
  return found;
}

static abel_type first_type_to_try(abel_type weight, abel_sssp_algorithm algorithm) {
  if (abel_type_is_float(weight)) return ABEL_F64;
  return abel_type_size(weight) == 8 || algorithm == ABEL_SSSP_DIJKSTRA ? ABEL_U64 : ABEL_U32;
}

abel_status abel_sssp(abel_values *distances, abel_runtime *runtime, const abel_graph *graph,
                      abel_node source, const abel_sssp_options *given) {
  const abel_sssp_options options = given ? *given : (abel_sssp_options){0};
  const abel_csr *csr = abel_out_edges(graph);
  *distances = (abel_values){0};
  if (options.algorithm > ABEL_SSSP_DIJKSTRA)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no SSSP algorithm", (int)options.algorithm);
  if (!(options.delta >= 0))
    return abel_fail(ABEL_ERROR_ARGUMENT, "delta is %g, but cannot be below zero", options.delta);
  if (options.algorithm == ABEL_SSSP_AUTO && csr->weights.type == ABEL_NONE)
    return abel_bfs(distances, runtime, graph, source, NULL);
  abel_status status = abel_require_node(graph, source, "source");
  if (!status) status = require_lengths(runtime, graph);
  if (status) return status;

  abel_values found = {.type = first_type_to_try(csr->weights.type, options.algorithm)};
  bool overflowed;
  status = search(&found, &overflowed, runtime, graph, source, &options);
  if (!status && found.type == ABEL_U32 && overflowed && has_too_far(found.data, csr->nodes)) {
    found.type = ABEL_U64;
    status = search(&found, &overflowed, runtime, graph, source, &options);
  }
  if (!status && (overflowed || doubles_may_overflow(runtime, csr, found))) {
    uint64_t escape = find_escape(runtime, csr, found);
    if (escape != UINT64_MAX)
      status = abel_fail_at_edge(graph, escape, "the distance to its end does not fit in 64 bits");
  }
  if (status)
    abel_free(found.data);
  else
    *distances = found;
  return status;
}

abel_status abel_sssp_check(abel_runtime *runtime, const abel_graph *graph, abel_node source,
                            abel_values distances) {
  abel_status status = require_lengths(runtime, graph);
  if (status) return status;
  return abel_check_distances(runtime, graph, abel_out_edges(graph)->weights, source, distances);
}
