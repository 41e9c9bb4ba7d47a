#include "lonestar/mesh/steps.h"

static bool keeps_order;
static const char *reordered_path;

static const cli_option flags[] = {{"noreorder", NULL, "", .flag = &keeps_order,
                                    .ignored = "the files keep the points' order anyway"},
                                   {"writepoints", "FILE", "", .text = &reordered_path,
                                    .ignored = "-writemesh writes the points, in their own order"},
                                   {0}};

static abel_status read_points(app_run *run, const abel_read_options *options) {
  return mesh_announce(run, abel_points_read(&mesh_work.input, run->runtime, run->input, options));
}

static abel_status solve(app_run *run) {
  abel_mesh_release(&mesh_work.result);
  return abel_delaunay(&mesh_work.result, run->runtime, &mesh_work.input, &mesh_work.options);
}

/* By Euler's formula, the triangles and the hull tell how many points are in the mesh. */
static abel_status report(const app_run *run) {
  const abel_mesh *mesh = &mesh_work.result;
  const uint32_t repeats = mesh->point_count - (mesh->triangle_count + mesh->segment_count + 2) / 2;
  fprintf(run->out, "configuration: %u points\nmesh size: %u\nHull edges: %u\n", mesh->point_count,
          mesh->triangle_count, mesh->segment_count);
  if (repeats) cli_note("%u of the points repeat an earlier one, and are in no triangle", repeats);
  return ABEL_OK;
}

static abel_status check(app_run *run) {
  return abel_delaunay_check(run->runtime, &mesh_work.input, &mesh_work.result);
}

int main(int argc, char **argv) {
  static const app delaunay = {
      .summary = "The Delaunay triangulation of points: a .node file, or a table of x and y.",
      .example = "points.csv -writemesh mesh -svg mesh.svg",
      .flags = flags,
      .more_flags = {mesh_flags},
      .verified = "Triangulation OK",
      .configure = mesh_configure,
      .read = read_points,
      .solve = solve,
      .report = report,
      .check = check,
      .conclude = mesh_conclude};
  return app_main(&delaunay, argc, argv);
}
