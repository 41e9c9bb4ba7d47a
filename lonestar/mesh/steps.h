/* What abel-delaunay and abel-refine share. */
#ifndef ABEL_LONESTAR_MESH_STEPS_H
#define ABEL_LONESTAR_MESH_STEPS_H

#include "algorithms/mesh/mesh.h"
#include "cli/app.h"

typedef struct mesh_job {
  abel_mesh input;
  abel_mesh result;
  abel_mesh_options options;
} mesh_job;

extern mesh_job mesh_work;
extern const cli_option mesh_flags[];

abel_status mesh_configure(app_run *run);

/* After the input is read, with that status. */
abel_status mesh_announce(app_run *run, abel_status status);

/* Writes the files if all has gone well. */
abel_status mesh_conclude(app_run *run, abel_status status);

#endif
