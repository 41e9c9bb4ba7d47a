#include "graphs/graph.h"
#include "lonestar/bfs/search.h"
#include "lonestar/common/distance_check.h"
#include "lonestar/sssp/search.h"

#include <abel/arrays.h>
#include <abel/memory.h>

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
static abel_status search_asynchronously(const bfs_search *search, abel_node source) {
  abel_csr unweighted = *search->out;
  unweighted.weights.type = ABEL_NONE;
  bool overflowed = false; /* it cannot: a depth is below the node count */
  return abel_delta_step((abel_values){ABEL_U32, search->depths}, &overflowed, search->runtime,
                         &unweighted, &(abel_sssp_frontier){&(struct abel_reached){0, source}, 1},
                         &(abel_sssp_options){.algorithm = ABEL_SSSP_DELTA_STEP});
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
                       .edges_left = abel_out_edges(graph)->edges};
  abel_status status = abel_require_node(graph, source, "source");
  if (!status && options.algorithm == ABEL_BFS_DIRECTION_OPTIMISING)
    status = abel_in_edges(&search.in, runtime, graph);
  if (status) return status;

  search.depths = abel_alloc(runtime, search.out->nodes, sizeof(uint32_t), ABEL_INTERLEAVED);
  if (!search.depths) return ABEL_ERROR_MEMORY;
  abel_fill(runtime, search.depths, 0xff, search.out->nodes * sizeof(uint32_t));
  search.depths[source] = 0;
  status = options.algorithm == ABEL_BFS_ASYNC ? search_asynchronously(&search, source)
                                               : search_by_level(&search, source);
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
