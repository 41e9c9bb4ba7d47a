/* What abel-pregel and abel-pregel-mpi share. */
#ifndef ABEL_LONESTAR_PREGEL_PROGRAMS_H
#define ABEL_LONESTAR_PREGEL_PROGRAMS_H

#include "lonestar/common/iterative_job.h"

typedef struct pregel_job {
  iterative_job job;
  const abel_pregel_program *program;
  abel_pregel_options options;
  abel_pregel_result result;
} pregel_job;

const abel_pregel_program *pregel_program_for(job_algorithm algorithm);

extern const cli_option pregel_flags[];

abel_status pregel_configure(pregel_job *self, app_run *run);

/* For vertices from `first` on. It refuses weights that the algorithm cannot take. */
abel_status pregel_prepare(pregel_job *self, const app_run *run, const abel_csr *own,
                           abel_node first);

/* Whether it may pull. The in-edges are then built while loading, as in the other apps. */
bool pregel_may_pull(const pregel_job *self);

/* Sets the run's result, for that many vertices. */
abel_status pregel_collect(pregel_job *self, app_run *run, size_t count);

/* Whether the run has an answer to check; if not, it tells the run why. */
bool pregel_is_checkable(const pregel_job *self, app_run *run);

/* The steps of the check, for edges from slot to slot. */
void pregel_load_check(edge_check *check, const pregel_job *self, const abel_csr *edges);
abel_status pregel_check_edges(edge_check *check, const abel_csr *edges);
abel_status pregel_judge(const edge_check *check, const pregel_job *self);

#endif
