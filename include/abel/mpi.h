/* Vertex programs across MPI ranks. This is libabel-mpi, which holds all of libabel and is linked
 * in its place. MPI must have been initialised with at least MPI_THREAD_FUNNELED.
 *
 * Every call that returns a status is collective. If it fails on one rank, it fails on all, with
 * the same status and message. */
#ifndef ABEL_MPI_H
#define ABEL_MPI_H

#include <abel/graph_io.h>
#include <abel/pregel.h>

#include <mpi.h>

ABEL_BEGIN_DECLS

/* Makes a status of one's own collective: all get that of the lowest rank that failed. */
ABEL_API abel_status abel_mpi_agree(MPI_Comm world, abel_status status);

/* Like abel_runtime_create, but ranks that were given the same CPUs share them out. */
ABEL_API abel_status abel_mpi_runtime_create(abel_runtime **runtime, MPI_Comm world,
                                             const abel_runtime_options *options);

/* A range of a graph's vertices with their out-edges, balanced by edges. */
typedef struct abel_mpi_graph abel_mpi_graph;

typedef struct abel_mpi_share {
  uint32_t vertices; /* of the whole graph */
  uint64_t edges;
  abel_node first;
  abel_csr own; /* by vertex less `first`; neighbours are vertices of the whole graph */
} abel_mpi_share;

/* Each rank reads only its part of a .gr file. The runtime must outlive the graph. */
ABEL_API abel_status abel_mpi_graph_read(abel_mpi_graph **graph, MPI_Comm world,
                                         abel_runtime *runtime, const char *path,
                                         const abel_read_options *options);
/* Collective too. */
ABEL_API void abel_mpi_graph_destroy(abel_mpi_graph *graph);

ABEL_API const abel_mpi_share *abel_mpi_graph_share(const abel_mpi_graph *graph);

/* As abel_graph_symmetrize. */
ABEL_API abel_status abel_mpi_graph_symmetrize(abel_mpi_graph *graph);

/* As abel_pregel_run. For `.in_edges`, the ranks exchange their edges once, unless the graph is
 * symmetric. The result has the values of this rank's vertices. It also counts BytesExchanged, by
 * all ranks together. */
ABEL_API abel_status abel_mpi_pregel_run(abel_pregel_result *result, abel_mpi_graph *graph,
                                         const abel_pregel_program *program,
                                         const abel_pregel_options *options);

/* `folder` and `job` are required. */
typedef struct abel_checkpoint_options {
  const char *folder; /* made if it is missing; the ranks need not share it */
  /* Text that names the program and all its settings. A run resumes only from checkpoints with the
   * same text, graph and number of ranks, and fails if it finds others. */
  const char *job;
  uint64_t interval; /* in supersteps; 0: 100 */
} abel_checkpoint_options;

/* The same, but it saves the values, votes, messages and aggregates as it goes, and starts from the
 * latest that it finds. They must hold no pointer, and the context is not saved. A run that
 * succeeds removes its files. abel_stat_value(runtime, "Pregel", "ResumedAt") is the superstep that
 * it started from, and "Checkpoints" counts the saves. */
ABEL_API abel_status abel_mpi_pregel_resume(abel_pregel_result *result, abel_mpi_graph *graph,
                                            const abel_pregel_program *program,
                                            const abel_pregel_options *options,
                                            const abel_checkpoint_options *checkpoints);

/* As abel_pregel_write and abel_values_write, with each rank's values. "-" is rank 0's output. */
ABEL_API abel_status abel_mpi_pregel_write(const abel_mpi_graph *graph,
                                           const abel_pregel_program *program, const void *values,
                                           abel_print_fn *print, const char *path);
ABEL_API abel_status abel_mpi_values_write(const abel_mpi_graph *graph, abel_values values,
                                           const char *path);

ABEL_END_DECLS
#endif
