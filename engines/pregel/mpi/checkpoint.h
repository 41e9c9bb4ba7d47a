/* Checkpoints of a run across ranks; docs/pregel.md has the format. Each rank has two files, and
 * saves into them in turn. All agree on one save before any starts the next, so whenever a job is
 * killed there is a superstep that every rank has, unless that was during the first. */
#ifndef ABEL_ENGINES_PREGEL_MPI_CHECKPOINT_H
#define ABEL_ENGINES_PREGEL_MPI_CHECKPOINT_H

#include "engines/pregel/engine.h"
#include "engines/pregel/mpi/world.h"

/* What has to be the same for a run to resume. */
typedef struct checkpoint_identity {
  uint32_t ranks;
  uint32_t rank;
  uint32_t vertices;
  uint32_t first;
  uint32_t own;
  uint32_t edges_checksum; /* of the rank's offsets, neighbours and weights */
  uint32_t job_checksum;   /* of the caller's description, and the reductions */
  uint32_t combines;
  uint64_t value_size;
  uint64_t message_size;
} checkpoint_identity;

typedef struct checkpointer {
  const abel_mpi_graph *graph;
  abel_checkpoint_options options;
  checkpoint_identity identity;
  unsigned next_file; /* 0 or 1 */
} checkpointer;

/* Before each superstep: resumes before the first, and saves before those that are due. It is
 * collective, and agrees on `status` whenever it does either. */
abel_status abel_tend_checkpoints(checkpointer *keeper, abel_pregel *engine, abel_status status);

/* This rank's. */
abel_status abel_remove_checkpoints(const checkpointer *keeper);

#endif
