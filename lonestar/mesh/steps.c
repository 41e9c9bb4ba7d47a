#include "lonestar/mesh/steps.h"

#include "graphs/graph.h"
#include "graphs/io/output.h"

static const cli_choice schedules[] = {{"nondet", false, "As fast as it can (default)"},
                                       {"detBase", true, "The same files at any thread count"},
                                       {"detPrefix", true, NULL},
                                       {"detDisjoint", true, NULL},
                                       {"deterministic", true, NULL},
                                       {0}};

mesh_job mesh_work;
static const cli_choice *schedule;
static const char *mesh_base;
static const char *svg_path;
static bool is_mesh;

const cli_option mesh_flags[] = {
    {"writemesh", "BASE", "Write BASE.node, BASE.ele and BASE.poly", .text = &mesh_base,
     .may_be_empty = true},
    {"svg", "FILE", "Draw the mesh", .text = &svg_path},
    {NULL, NULL, "The schedule:", .choice = &schedule, .choices = schedules},
    {"meshGraph", NULL, "", .flag = &is_mesh},
    {0}};

abel_status mesh_configure(app_run *run) {
  mesh_work.options.deterministic = schedule && schedule->value;
  run->own_outputs[0] = (cli_output){"-svg", svg_path};
  if (cli_report_stream(svg_path) == stderr) run->out = stderr;
  cli_ignore("symmetrize symmetricGraph vertices format", "here, as the input is no graph");
  return run->writes ? abel_fail(ABEL_ERROR_ARGUMENT,
                                 "a mesh is no value for each node; write it with -writemesh BASE")
                     : ABEL_OK;
}

abel_status mesh_announce(app_run *run, abel_status status) {
  for (size_t file = 0; mesh_base && file < MESH_FILES && !status; file++) {
    char path[PATH_MAX];
    if (!(status = abel_mesh_path(path, mesh_base, file)))
      status = abel_output_try(run->runtime, path);
  }
  run->edges = mesh_work.input.segment_count;
  return status
             ? status
             : abel_graph_create_edgeless(&run->graph, run->runtime, mesh_work.input.point_count);
}

abel_status mesh_conclude(app_run *run, abel_status status) {
  if (!status && mesh_base) status = abel_mesh_write(run->runtime, &mesh_work.result, mesh_base);
  if (!status && svg_path) status = abel_mesh_write_svg(run->runtime, &mesh_work.result, svg_path);
  abel_mesh_release(&mesh_work.input);
  abel_mesh_release(&mesh_work.result);
  return status;
}
