/* What the parts of libabel-mpi share. */
#ifndef ABEL_ENGINES_PREGEL_MPI_WORLD_H
#define ABEL_ENGINES_PREGEL_MPI_WORLD_H

#include "engines/pregel/ghosts.h"
#include "graphs/graph.h"
#include "graphs/io/text_output.h"

#include <abel/mpi.h>

/* MPI counts in ints, so no single transfer is longer. */
enum { ABEL_LARGEST_TRANSFER = 1 << 30 };

struct abel_mpi_graph {
  MPI_Comm world; /* a copy, so that no message of the caller's can be mistaken */
  int rank;
  int ranks;
  abel_runtime *runtime;
  abel_mpi_share share;
  uint32_t *starts; /* by rank, and one more */
  abel_store *out;
  /* These three are made when they are needed. */
  abel_store *in; /* of its own vertices, from any */
  abel_ghosts ghosts;
  abel_graph *local; /* the out-edges from slot to slot */
  size_t largest_transfer;
  abel_text *outgoing; /* by rank */
  abel_text incoming;
  uint64_t *sizes; /* by rank: outgoing, and then incoming */
};

void abel_mpi_graph_release(abel_mpi_graph *graph);

int abel_mpi_owner(const abel_mpi_graph *graph, abel_node vertex);

/* Fails with "subject: what MPI says". */
abel_status abel_mpi_check(int error, const char *subject);

/* Opens an existing file on this rank alone. `name` is for messages. */
abel_status abel_mpi_open(MPI_File *file, const char *path, bool writing, const char *name);

/* Sends each rank its outgoing bytes, and fills `incoming`, in the order of the ranks. The caller
 * has exchanged the sizes. */
abel_status abel_mpi_transfer(abel_mpi_graph *graph);

/* The same, but it exchanges the sizes first, and leaves them in `sizes`. `status` is agreed on
 * before. */
abel_status abel_mpi_swap(abel_mpi_graph *graph, abel_status status);

/* Collective. */
bool abel_mpi_is_symmetric(const abel_mpi_graph *graph);

/* Finds the ghosts, and makes the local graph. */
abel_status abel_mpi_localize(abel_mpi_graph *graph);

/* The local graph's edges by destination, for pulling. */
abel_status abel_mpi_transpose_local(abel_mpi_graph *graph);

/* Those that lead to the rank's own vertices. Collective. */
abel_status abel_mpi_in_edges(const abel_csr **in, abel_mpi_graph *graph);

/* As abel_mpi_values_write; with a heading, as CSV. */
abel_status abel_mpi_write_value_lines(const abel_mpi_graph *graph, abel_values values,
                                       const char *heading, const char *path);

#endif
