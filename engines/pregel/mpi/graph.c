/* A share as a graph of its own, its in-edges, and making the whole graph symmetric. */
#include "engines/pregel/mpi/world.h"
#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/fingerprint.h"
#include "graphs/sort_edges.h"
#include "runtime/do_all.h"

#include <abel/memory.h>

#include <stdlib.h>

static void drop_views(abel_mpi_graph *graph) {
  if (graph->in != graph->out) abel_store_destroy(graph->in);
  abel_graph_destroy(graph->local);
  abel_ghosts_release(&graph->ghosts);
  graph->in = NULL;
  graph->local = NULL;
}

void abel_mpi_graph_release(abel_mpi_graph *graph) {
  for (int peer = 0; graph->outgoing && peer < graph->ranks; peer++)
    free(graph->outgoing[peer].data);
  free(graph->outgoing);
  free(graph->incoming.data);
  free(graph->sizes);
  free(graph->starts);
  drop_views(graph);
  abel_store_destroy(graph->out);
  MPI_Comm_free(&graph->world);
}

void abel_mpi_graph_destroy(abel_mpi_graph *graph) {
  if (graph) abel_mpi_graph_release(graph);
  free(graph);
}

const abel_mpi_share *abel_mpi_graph_share(const abel_mpi_graph *graph) { return &graph->share; }

typedef struct renaming {
  const abel_mpi_graph *graph;
  abel_node *slots; /* by edge */
} renaming;

static void rename_ends(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const renaming *job = context;
  const abel_mpi_share share = job->graph->share;
  for (uint64_t edge = begin; edge < end; edge++) {
    const abel_node vertex = share.own.neighbours[edge];
    job->slots[edge] = vertex - share.first < share.own.nodes
                           ? vertex - share.first
                           : ghost_slot(&job->graph->ghosts, vertex);
  }
}

/* Ghosts get empty lists. It borrows the weights, and the neighbours too where each is its slot. */
abel_status abel_mpi_localize(abel_mpi_graph *graph) {
  const abel_mpi_share *share = &graph->share;
  if (graph->local) return ABEL_OK;
  abel_ghosts_release(&graph->ghosts);
  abel_status status =
      abel_find_ghosts(&graph->ghosts, graph->runtime, &share->own, share->first, share->vertices);
  if (status) return status;
  const uint32_t slots = graph->ghosts.first_slot + graph->ghosts.count;
  const uint64_t renamed = share->first || graph->ghosts.count ? share->own.edges : 0;
  abel_store *store = abel_store_create(graph->runtime, slots, renamed, ABEL_NONE);
  if (!store) return ABEL_ERROR_MEMORY;
  for (uint64_t slot = 0; slot <= slots; slot++)
    store->offsets[slot] = share->own.offsets[min_u64(slot, share->own.nodes)];
  abel_do_whole_blocks(graph->runtime, renamed, rename_ends, &(renaming){graph, store->neighbours},
                       NULL);
  store->csr = (abel_csr){slots, share->own.edges, store->offsets,
                          renamed ? store->neighbours : share->own.neighbours, share->own.weights};
  return abel_graph_create(&graph->local, store);
}

abel_status abel_mpi_transpose_local(abel_mpi_graph *graph) {
  const abel_csr *in;
  abel_status status = abel_mpi_localize(graph);
  return status ? status : abel_in_edges(&in, graph->runtime, graph->local);
}

typedef struct reverse_edge {
  abel_node source; /* less the receiver's first */
  abel_node destination;
  uint64_t weight; /* left out if there is none */
} reverse_edge;

static size_t reverse_size(const abel_mpi_graph *graph) {
  return offsetof(reverse_edge, weight) + abel_type_size(graph->share.own.weights.type);
}

static void emit_received(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_mpi_graph *graph = context;
  size_t size = reverse_size(graph);
  for (uint64_t i = begin; i < end; i++) {
    reverse_edge edge = {0};
    memcpy(&edge, graph->incoming.data + i * size, size);
    abel_emit(&sink, edge.source, edge.destination, edge.weight);
  }
}

/* Sorted edges arrive sorted, as the ranks' ranges ascend and the builder is stable. */
static abel_status exchange_reverses(abel_store **reverses, abel_mpi_graph *graph,
                                     const abel_csr *sorted) {
  for (edge_walk at = sorted->edges ? walk_from(sorted, 0) : (edge_walk){0};
       at.edge < sorted->edges; walk_on(sorted, &at)) {
    int owner = abel_mpi_owner(graph, sorted->neighbours[at.edge]);
    const reverse_edge edge = {sorted->neighbours[at.edge] - graph->starts[owner],
                               graph->share.first + at.source,
                               weight_bits(sorted->weights, at.edge)};
    abel_put_bytes(&graph->outgoing[owner], &edge, reverse_size(graph));
  }
  abel_status status = abel_mpi_swap(graph, ABEL_OK);
  if (!status)
    status = abel_build_store(reverses, graph->runtime,
                              &(abel_edge_source){sorted->nodes, sorted->weights.type,
                                                  graph->incoming.size / reverse_size(graph),
                                                  emit_received, graph});
  free(graph->incoming.data);
  graph->incoming = (abel_text){0};
  return status;
}

bool abel_mpi_is_symmetric(const abel_mpi_graph *graph) {
  uint64_t key = fingerprint_key();
  MPI_Bcast(&key, 1, MPI_UINT64_T, 0, graph->world);
  uint64_t balance = abel_fingerprint(graph->runtime, &graph->share.own, graph->share.first, key);
  MPI_Allreduce(MPI_IN_PLACE, &balance, 1, MPI_UINT64_T, MPI_SUM, graph->world);
  return balance == 0;
}

abel_status abel_mpi_in_edges(const abel_csr **in, abel_mpi_graph *graph) {
  if (!graph->in && abel_mpi_is_symmetric(graph)) graph->in = graph->out;
  if (!graph->in) {
    abel_store *reverses = NULL;
    abel_status status =
        abel_mpi_agree(graph->world, exchange_reverses(&reverses, graph, &graph->share.own));
    if (status) abel_store_destroy(reverses);
    if (status || !reverses) return status;
    graph->in = reverses;
  }
  *in = &graph->in->csr;
  return ABEL_OK;
}

abel_status abel_mpi_graph_symmetrize(abel_mpi_graph *graph) {
  if (abel_mpi_is_symmetric(graph)) return ABEL_OK;
  abel_store *sorted = NULL;
  abel_store *reverses = NULL;
  abel_store *both = NULL;
  abel_status status =
      abel_mpi_agree(graph->world, abel_sorted_copy(&sorted, graph->runtime, &graph->share.own,
                                                    ABEL_BY_DESTINATION_THEN_WEIGHT));
  if (status) {
    abel_store_destroy(sorted);
    return status;
  }
  status = exchange_reverses(&reverses, graph, &sorted->csr);
  if (!status) status = abel_build_union(&both, graph->runtime, &sorted->csr, &reverses->csr);
  abel_store_destroy(sorted);
  abel_store_destroy(reverses);
  status = abel_mpi_agree(graph->world, status);
  if (!status) drop_views(graph);
  abel_store_destroy(status ? both : graph->out);
  if (status || !both) return status;
  graph->out = both;
  graph->share.own = both->csr;
  MPI_Allreduce(&both->csr.edges, &graph->share.edges, 1, MPI_UINT64_T, MPI_SUM, graph->world);
  return ABEL_OK;
}
