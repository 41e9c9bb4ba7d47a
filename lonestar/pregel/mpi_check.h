/* What is asked of a result that no rank has whole. These calls are collective. */
#ifndef ABEL_LONESTAR_PREGEL_MPI_CHECK_H
#define ABEL_LONESTAR_PREGEL_MPI_CHECK_H

#include "engines/pregel/mpi/world.h"
#include "lonestar/pregel/programs.h"

abel_status pregel_check_across_ranks(app_run *run, abel_mpi_graph *graph, const pregel_job *self);

/* As report_labels. */
abel_status pregel_report_communities(const app_run *run, abel_mpi_graph *graph);

#endif
