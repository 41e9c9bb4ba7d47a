/* Breadth-first search: level by level, top-down or bottom-up, or asynchronously.
 *
 * The search by levels is the app's own. Threads that race on a node all store the same depth, so
 * it needs no owners, mail or messages, which no edge operator can do without. That makes it up to
 * twice as fast as the operator in bench/edge_methods.c; docs/performance.md has the figures. */
#include "algorithms/bfs/search.h"
#include "algorithms/common/distance_check.h"
#include "graphs/graph.h"

#include <abel/arrays.h>
#include <abel/edges.h>
#include <abel/memory.h>
#include <abel/worklists.h>

enum { DEFAULT_ALPHA = 15, DEFAULT_BETA = 18 };

static abel_status search_by_level(bfs_search *search, abel_node source) {
  abel_status status = ABEL_OK;
  while (!status && !search->finished) {
    status = abel_bfs_top_down(search, source);
    if (!status && !search->finished) status = abel_bfs_bottom_up(search);
  }
  abel_free(search->frontier);
  return status;
}

/* Without levels, a BFS is a shortest-path search in which every edge weighs 1. */
static uint32_t one_deeper(uint32_t *depth) { return *depth + 1; }
static uint64_t shallow_first(uint32_t depth) { return depth; }

static bool keep_shallower(uint32_t *depth, uint32_t offer) {
  bool shallower = offer < *depth;
  *depth = shallower ? offer : *depth;
  return shallower;
}

ABEL_DEFINE_EDGE_OPERATOR(hops, uint32_t, uint32_t, .send = one_deeper, .receive = keep_shallower,
                          .priority = shallow_first, .drop = ABEL_DROP_WORSE_OR_EQUAL)

static abel_status search_asynchronously(uint32_t *depths, abel_runtime *runtime,
                                         const abel_graph *graph, abel_nodes source) {
  const abel_obim_options buckets = {.chunk_size = 256, .adaptive = true};
  return abel_edges_async(runtime, graph, hops(depths, NULL), source,
                          &(abel_async_options){.worklist = abel_obim(&buckets), .name = "SSSP"});
}

abel_status abel_bfs(abel_values *depths, abel_runtime *runtime, const abel_graph *graph,
                     abel_node source, const abel_bfs_options *given) {
  const abel_bfs_options options = given ? *given : (abel_bfs_options){0};
  *depths = (abel_values){0};
  if (options.algorithm > ABEL_BFS_ASYNC)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no BFS algorithm", (int)options.algorithm);
  bfs_search search = {.runtime = runtime,
                       .out = abel_out_edges(graph),
                       .in = options.algorithm == ABEL_BFS_AUTO ? abel_known_in_edges(graph) : NULL,
                       .alpha = options.alpha ? options.alpha : DEFAULT_ALPHA,
                       .beta = options.beta ? options.beta : DEFAULT_BETA,
                       .scattered = abel_store_is_scattered(graph->out),
                       .samples =
                           !options.alpha && !options.beta && !abel_store_is_scattered(graph->out),
                       .edges_left = abel_out_edges(graph)->edges};
  abel_status status = abel_require_node(graph, source, "source");
  if (!status && options.algorithm == ABEL_BFS_DIRECTION_OPTIMISING)
    status = abel_in_edges(&search.in, runtime, graph);
  if (status) return status;

  search.depths = abel_alloc(runtime, search.out->nodes, sizeof(uint32_t), ABEL_INTERLEAVED);
  if (!search.depths) return ABEL_ERROR_MEMORY;
  abel_fill(runtime, search.depths, 0xff, search.out->nodes * sizeof(uint32_t));
  search.depths[source] = 0;
  if (options.algorithm == ABEL_BFS_ASYNC)
    status = search_asynchronously(search.depths, runtime, graph, (abel_nodes){&source, 1});
  else
    status = search_by_level(&search, source);
  if (status)
    abel_free(search.depths);
  else
    *depths = (abel_values){ABEL_U32, search.depths};
  return status;
}

abel_status abel_bfs_check(abel_runtime *runtime, const abel_graph *graph, abel_node source,
                           abel_values depths) {
  return abel_check_distances(runtime, graph, (abel_values){0}, source, depths);
}
