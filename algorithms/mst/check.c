/* The checker: a forest is minimal and spanning if the ends of every edge are joined within it by
 * edges that are no heavier. The forest's edges are united in order of weight, by size and without
 * shortening any path, so each node's link remembers when it was made, and the way to a root is
 * short. */
#include "graphs/edge_walk.h"
#include "graphs/weights.h"

#include <abel/arrays.h>
#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/mst.h>

typedef struct member {
  uint64_t linked_at; /* a weight's order */
  abel_node parent;
  uint32_t size;
} member;

typedef struct proof {
  const abel_csr *csr;
  member *members;
} proof;

static uint64_t order_of(const abel_csr *csr, uint64_t edge) {
  return abel_value_f64(csr->weights, edge) == 0
             ? weight_order((abel_values){csr->weights.type, &(uint64_t){0}}, 0)
             : weight_order(csr->weights, edge);
}

static int compare_edges(const void *left, const void *right, void *csr) {
  uint64_t a = order_of(csr, *(const uint64_t *)left);
  uint64_t b = order_of(csr, *(const uint64_t *)right);
  return (a > b) - (a < b);
}

static abel_node root_at(const member *members, abel_node node, uint64_t order) {
  while (members[node].parent != node && members[node].linked_at <= order)
    node = members[node].parent;
  return node;
}

static void test_edges(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const proof *job = context;
  for (edge_walk at = walk_from(job->csr, begin); at.edge < end; walk_on(job->csr, &at)) {
    uint64_t order = order_of(job->csr, at.edge);
    if (root_at(job->members, at.source, order) !=
        root_at(job->members, job->csr->neighbours[at.edge], order))
      abel_stop(worker,
                abel_fail(ABEL_ERROR_CHECK,
                          "verification failed: the forest would be better with the edge %u -> %u",
                          at.source, job->csr->neighbours[at.edge]));
  }
}

static abel_status prove(abel_runtime *runtime, proof *job, uint64_t *edges, uint32_t count) {
  const abel_csr *csr = job->csr;
  for (uint32_t i = 0; i < count; i++)
    if (edges[i] >= csr->edges)
      return abel_fail(ABEL_ERROR_CHECK,
                       "verification failed: the forest has an edge that the graph has not");
  abel_status status = abel_sort(runtime, edges, count, sizeof *edges, compare_edges, (void *)csr);
  if (status) return status;
  for (abel_node node = 0; node < csr->nodes; node++) job->members[node] = (member){0, node, 1};
  for (uint32_t i = 0; i < count; i++) {
    member *one =
        &job->members[root_at(job->members, abel_edge_source_node(csr, edges[i]), UINT64_MAX)];
    member *other = &job->members[root_at(job->members, csr->neighbours[edges[i]], UINT64_MAX)];
    if (one == other)
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: the forest has a cycle");
    member *larger = one->size > other->size ? one : other;
    larger->size = one->size + other->size;
    *(larger == one ? other : one) = (member){order_of(csr, edges[i]), larger->parent, 0};
  }
  return abel_do_all_blocks(runtime, csr->edges, test_edges, job, NULL);
}

abel_status abel_mst_check(abel_runtime *runtime, const abel_graph *graph, abel_forest forest) {
  if (!forest.edges)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the forest to check has no array of edges");
  proof job = {abel_out_edges(graph),
               abel_alloc(runtime, abel_out_edges(graph)->nodes, sizeof(member), ABEL_INTERLEAVED)};
  uint64_t *edges = abel_alloc(runtime, forest.count, sizeof *edges, ABEL_LOCAL);
  abel_status status =
      job.members && edges
          ? prove(runtime, &job, memcpy(edges, forest.edges, forest.count * sizeof *edges),
                  forest.count)
          : ABEL_ERROR_MEMORY;
  abel_free(job.members);
  abel_free(edges);
  return status;
}
