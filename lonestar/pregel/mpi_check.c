/* Each rank checks its own edges. It asks the owners for its ghosts' values first, and sends them
 * its evidence about those after. */
#include "lonestar/pregel/mpi_check.h"

/* A number for the rank that owns a vertex. */
typedef struct report {
  uint64_t place; /* of the vertex, in that rank */
  double number;
} report;

static void tell_owner(abel_mpi_graph *graph, abel_node vertex, double number) {
  const int owner = abel_mpi_owner(graph, vertex);
  abel_put_bytes(&graph->outgoing[owner], &(report){vertex - graph->starts[owner], number},
                 sizeof(report));
}

static const report *reports(const abel_mpi_graph *graph) {
  return (const report *)graph->incoming.data;
}
static size_t report_count(const abel_mpi_graph *graph) {
  return graph->incoming.size / sizeof(report);
}

static abel_status report_ghosts(abel_mpi_graph *graph, const double *by_slot, abel_status status) {
  const abel_ghosts *ghosts = &graph->ghosts;
  for (uint32_t i = 0; i < ghosts->count && !status; i++)
    tell_owner(graph, ghosts->vertices[i], by_slot[ghosts->first_slot + i]);
  return abel_mpi_swap(graph, status);
}

/* The answers come in the order of the ranks, which is that of the ghosts. */
static abel_status fetch_ghosts(abel_mpi_graph *graph, double *values) {
  abel_status status = report_ghosts(graph, values, ABEL_OK);
  if (status) return status;
  size_t next = 0;
  for (int peer = 0; peer < graph->ranks; peer++)
    for (size_t end = next + graph->sizes[graph->ranks + peer] / sizeof(report); next < end; next++)
      abel_put_bytes(&graph->outgoing[peer], &values[reports(graph)[next].place], sizeof *values);
  status = abel_mpi_swap(graph, ABEL_OK);
  if (!status && graph->ghosts.count)
    memcpy(values + graph->ghosts.first_slot, graph->incoming.data, graph->incoming.size);
  return status;
}

/* Tells each label's owner how many vertices have it, a run of equal ones at a time. */
static abel_status report_labels_to_owners(abel_mpi_graph *graph, const abel_node *labels,
                                           abel_status status) {
  const uint32_t own = graph->share.own.nodes;
  for (uint32_t begin = 0, end; begin < own && !status; begin = end) {
    for (end = begin + 1; end < own && labels[end] == labels[begin];) end++;
    tell_owner(graph, labels[begin], end - begin);
  }
  return abel_mpi_swap(graph, status);
}

abel_status pregel_report_communities(const app_run *run, abel_mpi_graph *graph) {
  uint32_t *sizes = abel_alloc(graph->runtime, graph->share.own.nodes, sizeof *sizes, ABEL_LOCAL);
  abel_status status =
      report_labels_to_owners(graph, run->result.data, sizes ? ABEL_OK : ABEL_ERROR_MEMORY);
  uint32_t count = 0;
  uint32_t largest = 0;
  for (size_t i = 0; sizes && !status && i < report_count(graph); i++) {
    uint32_t *size = &sizes[reports(graph)[i].place];
    count += *size == 0;
    *size += (uint32_t)reports(graph)[i].number;
    if (*size > largest) largest = *size;
  }
  abel_free(sizes);
  if (status) return status;
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_UINT32_T, MPI_SUM, graph->world);
  MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_UINT32_T, MPI_MAX, graph->world);
  print_label_counts(run, "communities", count, largest);
  return ABEL_OK;
}

static bool on_any_rank(const abel_mpi_graph *graph, bool holds) {
  MPI_Allreduce(MPI_IN_PLACE, &holds, 1, MPI_C_BOOL, MPI_LOR, graph->world);
  return holds;
}

/* Gives each slot the least value of its local component. A root comes before the rest. */
static void share_lowest(const edge_check *proof, uint32_t slots) {
  double *lowest = proof->values;
  for (abel_node slot = 0; slot < slots; slot++) {
    const abel_node root = edge_check_root(proof, slot);
    if (lowest[slot] < lowest[root]) lowest[root] = lowest[slot];
  }
  for (abel_node slot = 0; slot < slots; slot++)
    lowest[slot] = lowest[edge_check_root(proof, slot)];
}

/* The ranks' local components tell each other their lowest nodes, until none learns a lower. As the
 * graph is symmetric, it is enough that they tell the ghosts' owners. */
static abel_status check_labels(edge_check *proof, abel_mpi_graph *graph, const abel_node *labels) {
  const abel_csr *edges = abel_out_edges(graph->local);
  abel_status status = abel_mpi_agree(graph->world, pregel_check_edges(proof, edges));
  double *lowest = proof->values;
  for (abel_node slot = 0; slot < edges->nodes; slot++)
    lowest[slot] = slot < proof->own ? proof->first + slot : ABEL_NO_NODE;
  for (bool learned = true; !status && on_any_rank(graph, learned);) {
    share_lowest(proof, edges->nodes);
    status = report_ghosts(graph, lowest, ABEL_OK);
    learned = false;
    for (size_t i = 0; !status && i < report_count(graph); i++) {
      const report told = reports(graph)[i];
      if (told.number >= lowest[told.place]) continue;
      lowest[told.place] = told.number;
      learned = true;
    }
  }
  for (abel_node slot = 0; slot < proof->own && !status; slot++)
    if (labels[slot] != lowest[slot])
      status =
          abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has the label %u, not %.0f",
                    proof->first + slot, labels[slot], lowest[slot]);
  return status;
}

static abel_status check_values(edge_check *proof, abel_mpi_graph *graph, const pregel_job *self) {
  do {
    const abel_status status = report_ghosts(
        graph, proof->evidence, pregel_check_edges(proof, abel_out_edges(graph->local)));
    if (status) return status;
    for (size_t i = 0; i < report_count(graph); i++)
      proof->evidence[reports(graph)[i].place] += reports(graph)[i].number;
    proof->advanced = on_any_rank(graph, proof->advanced);
    proof->waiting = on_any_rank(graph, proof->waiting);
  } while (edge_check_repeats(proof));
  return pregel_judge(proof, self);
}

static const abel_ghosts *named_ghosts;

static abel_node ghost_at(abel_node slot) {
  return named_ghosts->vertices[slot - named_ghosts->first_slot];
}

static abel_status check_with(edge_check *proof, app_run *run, abel_mpi_graph *graph,
                              const pregel_job *self) {
  const abel_csr *edges = abel_out_edges(graph->local);
  pregel_load_check(proof, self, edges);
  MPI_Allreduce(MPI_IN_PLACE, &proof->dangling_rank, 1, MPI_DOUBLE, MPI_SUM, graph->world);
  MPI_Allreduce(MPI_IN_PLACE, &proof->change, 1, MPI_DOUBLE, MPI_SUM, graph->world);
  abel_status status = fetch_ghosts(graph, proof->values);
  if (status) return status;
  status = self->job.algorithm == JOB_COMPONENTS ? check_labels(proof, graph, self->result.values)
                                                 : check_values(proof, graph, self);
  return status ? status : edge_check_conclude(proof, run);
}

abel_status pregel_check_across_ranks(app_run *run, abel_mpi_graph *graph, const pregel_job *self) {
  const uint32_t slots = abel_out_edges(graph->local)->nodes;
  double *arrays = abel_alloc(graph->runtime, slots, 2 * sizeof(double), ABEL_LOCAL);
  abel_status status = abel_mpi_agree(graph->world, arrays ? ABEL_OK : ABEL_ERROR_MEMORY);
  named_ghosts = &graph->ghosts;
  if (!status && arrays)
    status = check_with(&(edge_check){&self->job, arrays, arrays + slots, graph->share.first,
                                      graph->share.own.nodes, ghost_at},
                        run, graph, self);
  abel_free(arrays);
  return status;
}
