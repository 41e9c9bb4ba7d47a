/* The checker: the modularity by its definition, and the communities as the weak components of the
 * edges within them, by a plain union-find. It reads the graph as it was given. */
#include "algorithms/common/views.h"

#include <abel/communities.h>

#include <math.h>

typedef struct member {
  long double volume; /* of the community that it labels */
  abel_node parent;
} member;

static abel_node root_of(member *all, abel_node node) {
  while (all[node].parent != node) node = all[node].parent = all[all[node].parent].parent;
  return node;
}

static abel_status compare(member *all, const abel_csr *csr, bool symmetric,
                           const abel_communities *found, double resolution) {
  const abel_node *labels = found->labels.data;
  long double total = 0;
  long double inner = 0;
  for (abel_node node = 0; node < csr->nodes; node++) {
    all[node].parent = node;
    if (labels[node] > node)
      return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has a higher label", node);
  }
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
      const abel_node next = csr->neighbours[edge];
      if (symmetric && next > node) continue;
      const double weight = abel_value_f64(csr->weights, edge);
      total += weight;
      all[labels[node]].volume += weight;
      all[labels[next]].volume += weight;
      if (labels[node] != labels[next]) continue;
      inner += weight;
      const abel_node roots[] = {root_of(all, node), root_of(all, next)};
      all[roots[roots[1] > roots[0]]].parent = roots[roots[1] < roots[0]];
    }
  long double modularity = total > 0 ? inner / total : 0;
  uint32_t count = 0;
  for (abel_node node = 0; node < csr->nodes; node++) {
    if (root_of(all, node) != labels[node])
      return abel_fail(ABEL_ERROR_CHECK,
                       "verification failed: node %u has no path to its label within its community",
                       node);
    if (total > 0)
      modularity -=
          resolution * (all[node].volume / (2 * total)) * (all[node].volume / (2 * total));
    count += labels[node] == node;
  }
  if (count == found->count && fabsl(modularity - found->modularity) <= 1e-9 * (1 + resolution))
    return ABEL_OK;
  return abel_fail(ABEL_ERROR_CHECK,
                   "verification failed: there are %u communities, of modularity %.9Lg", count,
                   modularity);
}

abel_status abel_leiden_check(abel_runtime *runtime, const abel_graph *graph,
                              const abel_communities *communities,
                              const abel_leiden_options *options) {
  if (abel_require_result(communities->labels, ABEL_U32)) return ABEL_ERROR_ARGUMENT;
  member *all = abel_alloc(runtime, abel_out_edges(graph)->nodes, sizeof *all, ABEL_LOCAL);
  abel_status status =
      all ? compare(all, abel_out_edges(graph), abel_graph_is_symmetric(runtime, graph),
                    communities, options && options->resolution > 0 ? options->resolution : 1)
          : ABEL_ERROR_MEMORY;
  abel_free(all);
  return status;
}
