/* The checkers of <abel/routes.h>. A forest is right if no edge offers a node a shorter way, or an
 * equal one from a lower origin, and its parents lead to the sources over edges that give the
 * distances. */
#include "algorithms/common/distance_check.h"
#include "algorithms/common/length.h"
#include "graphs/graph.h"

#include <abel/abel.h>

typedef struct proof {
  const abel_csr *csr;
  const abel_path_forest *forest;
  uint64_t *is_source;
  uint64_t *has_edge; /* from its parent */
} proof;

static abel_status refute(abel_node node, const char *fault) {
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u %s", node, fault);
}

static void try_edges(const abel_worker *worker, uint64_t node, void *context) {
  const proof *job = context;
  const abel_path_forest *forest = job->forest;
  if (abel_value_is_infinite(forest->distances, node)) return;
  for (uint64_t edge = job->csr->offsets[node]; edge < job->csr->offsets[node + 1]; edge++) {
    const abel_node next = job->csr->neighbours[edge];
    const uint64_t offer =
        extend_length(length_at(forest->distances, node), job->csr->weights, edge);
    if (offer > length_at(forest->distances, next) ||
        offer == infinite_length(forest->distances.type) || abel_bit_test(job->is_source, next))
      continue;
    if (offer < length_at(forest->distances, next) || forest->origins[node] < forest->origins[next])
      abel_stop(worker, refute(next, "has a nearer source"));
    if (forest->parents[next] == node && forest->origins[next] == forest->origins[node])
      abel_bit_set(job->has_edge, next);
  }
}

/* A node counts as a source once its parents are known to lead to one. */
static abel_status follow_parents(const proof *job) {
  const abel_path_forest *forest = job->forest;
  for (abel_node node = 0; node < job->csr->nodes; node++) {
    if (abel_value_is_infinite(forest->distances, node)) {
      if ((forest->origins[node] & forest->parents[node]) != ABEL_NO_NODE)
        return refute(node, "is unreached, but has a parent");
      continue;
    }
    for (abel_node at = node; !abel_bit_test(job->is_source, at); at = forest->parents[at])
      if (!abel_bit_clear(job->has_edge, at))
        return refute(node, "has no path of that length from its source");
    for (abel_node at = node; !abel_bit_set(job->is_source, at);) at = forest->parents[at];
  }
  return ABEL_OK;
}

abel_status abel_path_forest_check(abel_runtime *runtime, const abel_graph *graph,
                                   const abel_node *sources, size_t count,
                                   const abel_path_forest *forest) {
  const abel_csr *csr = abel_out_edges(graph);
  if (abel_require_distance_type(forest->distances, csr->weights.type)) return ABEL_ERROR_ARGUMENT;
  if (!forest->origins || !forest->parents)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the forest to check has no parents");
  proof job = {csr, forest, abel_bitset_create(runtime, csr->nodes),
               abel_bitset_create(runtime, csr->nodes)};
  abel_status status = job.is_source && job.has_edge ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (size_t i = 0; i < count && !status; i++) {
    const abel_node node = sources[i];
    if ((status = abel_require_node(graph, node, "source"))) break;
    abel_bit_set(job.is_source, node);
    if (length_at(forest->distances, node) || forest->origins[node] != node ||
        forest->parents[node] != node)
      status = refute(node, "is a source, but not its own origin");
  }
  if (!status) status = abel_do_all(runtime, csr->nodes, try_edges, &job, NULL);
  if (!status) status = follow_parents(&job);
  abel_free(job.is_source);
  abel_free(job.has_edge);
  return status;
}

static uint64_t length_along(const abel_csr *csr, const abel_route *route) {
  uint64_t length = route->count ? 0 : infinite_length(csr->weights.type);
  for (size_t i = 1; i < route->count; i++) {
    uint64_t shortest = infinite_length(csr->weights.type);
    const abel_node from = route->nodes[i - 1];
    for (uint64_t edge = csr->offsets[from]; edge < csr->offsets[from + (size_t)1]; edge++)
      if (csr->neighbours[edge] == route->nodes[i] &&
          extend_length(length, csr->weights, edge) < shortest)
        shortest = extend_length(length, csr->weights, edge);
    if ((length = shortest) == infinite_length(csr->weights.type)) break;
  }
  return length;
}

/* Reals that are added in another order round otherwise. */
static bool agree(abel_type type, uint64_t length, uint64_t other) {
  return length == other || (abel_type_is_float(type) &&
                             fabs(double_of_bits(length) / double_of_bits(other) - 1) < 1e-9);
}

static bool states_length(abel_type type, const abel_route *route, uint64_t length) {
  if (abel_type_is_float(type)) return agree(type, bits_of_double(route->length), length);
  return route->whole_length == length &&
         route->length == (length == UINT64_MAX ? INFINITY : (double)length);
}

abel_status abel_route_check(abel_runtime *runtime, const abel_graph *graph, abel_node source,
                             abel_node target, const abel_route *route) {
  const abel_csr *csr = abel_out_edges(graph);
  const abel_type type = csr->weights.type;
  abel_values distances;
  abel_status status = abel_require_node(graph, target, "target");
  if (!status) status = abel_sssp(&distances, runtime, graph, source, NULL);
  if (status) return status;
  const uint64_t shortest = length_at(distances, target);
  abel_free(distances.data);
  if (!states_length(type, route, shortest))
    return refute(target, "has another distance in a full search");
  bool joins =
      !route->count || (route->nodes[0] == source && route->nodes[route->count - 1] == target);
  return joins && agree(type, length_along(csr, route), shortest)
             ? ABEL_OK
             : refute(target, "is not reached by that path in that length");
}
