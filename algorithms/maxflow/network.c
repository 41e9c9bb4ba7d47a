#include "algorithms/maxflow/network.h"
#include "runtime/do_all.h"

#include <abel/memory.h>

#include <math.h>

typedef struct mapping {
  abel_network *network;
  const abel_csr *edges;
  double *by_edge;
} mapping;

static void add_capacities(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const mapping *job = context;
  abel_node node = (abel_node)index;
  for (uint64_t edge = job->edges->offsets[node]; edge < job->edges->offsets[node + 1]; edge++)
    if (job->edges->neighbours[edge] != node)
      job->network->sums[arc_between(&job->network->arcs, node, job->edges->neighbours[edge])] +=
          abel_value_f64(job->edges->weights, edge);
}

static void copy_reverses(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const abel_network *network = ((const mapping *)context)->network;
  const abel_csr *arcs = &network->arcs;
  for (uint64_t arc = arcs->offsets[node]; arc < arcs->offsets[node + 1]; arc++)
    network->sums[arcs->edges + arc] =
        network->sums[arc_between(arcs, arcs->neighbours[arc], (abel_node)node)];
}

abel_status abel_network_create(abel_network *network, abel_runtime *runtime,
                                const abel_graph *graph) {
  *network = (abel_network){0};
  abel_status status = abel_view_as(&network->view, runtime, graph, ABEL_UNDIRECTED_SORTED);
  if (status) return status;
  const abel_csr *arcs = network->view.csr;
  network->arcs = *arcs;
  network->flows = abel_alloc(runtime, arcs->edges, sizeof(double), ABEL_INTERLEAVED);
  network->capacities[0] = network->capacities[1] = arcs->weights;
  if (!network->view.copy) return network->flows ? ABEL_OK : ABEL_ERROR_MEMORY;
  network->sums = abel_alloc(runtime, arcs->edges, 2 * sizeof(double), ABEL_INTERLEAVED);
  if (!network->flows || !network->sums) return ABEL_ERROR_MEMORY;
  for (size_t way = 0; way < 2; way++)
    network->capacities[way] = (abel_values){ABEL_F64, network->sums + way * arcs->edges};
  mapping job = {network, abel_out_edges(graph), NULL};
  abel_do_whole(runtime, arcs->nodes, add_capacities, &job, NULL);
  return abel_do_all(runtime, arcs->nodes, copy_reverses, &job, NULL);
}

void abel_network_release(abel_network *network) {
  abel_view_release(&network->view);
  abel_free(network->sums);
  abel_free(network->flows);
}

static void share_flows(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const mapping *job = context;
  abel_node node = (abel_node)index;
  for (uint64_t edge = job->edges->offsets[node]; edge < job->edges->offsets[node + 1]; edge++) {
    if (job->edges->neighbours[edge] == node) continue;
    double *left =
        &job->network->flows[arc_between(&job->network->arcs, node, job->edges->neighbours[edge])];
    *left -= job->by_edge[edge] = fmax(0, fmin(*left, abel_value_f64(job->edges->weights, edge)));
  }
}

static void drop_negative(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  double *flows = context;
  for (uint64_t arc = begin; arc < end; arc++)
    if (flows[arc] < 0) flows[arc] = 0;
}

abel_status abel_network_take_flows(double **by_edge, abel_network *network, abel_runtime *runtime,
                                    const abel_graph *graph) {
  const abel_csr *edges = abel_out_edges(graph);
  if (!network->view.copy) {
    *by_edge = network->flows;
    network->flows = NULL;
    return abel_do_all_blocks(runtime, edges->edges, drop_negative, *by_edge, NULL);
  }
  *by_edge = abel_alloc(runtime, edges->edges, sizeof(double), ABEL_INTERLEAVED);
  return *by_edge ? abel_do_all(runtime, edges->nodes, share_flows,
                                &(mapping){network, edges, *by_edge}, NULL)
                  : ABEL_ERROR_MEMORY;
}
