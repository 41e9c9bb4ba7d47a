#include "lonestar/mesh/steps.h"

static const cli_option flags[] = {
    {"minAngle", "DEGREES", "The least angle: by default 30, which is the most",
     .real = &mesh_work.options.min_angle, .positive = true},
    {"maxPoints", "N", "Fail if more are needed; by default 2^22, and 64 for each of the input",
     .u32 = &mesh_work.options.max_points, .positive = true},
    {0}};

static double bound;

static abel_status configure(app_run *run) {
  abel_status status = abel_settle_min_angle(&bound, &mesh_work.options);
  return status ? status : mesh_configure(run);
}

static abel_status read_mesh(app_run *run, const abel_read_options *options) {
  return mesh_announce(run, abel_mesh_read(&mesh_work.input, run->runtime, run->input, options));
}

static abel_status solve(app_run *run) {
  abel_mesh_release(&mesh_work.result);
  return abel_refine(&mesh_work.result, run->runtime, &mesh_work.input, &mesh_work.options);
}

typedef struct angle_survey {
  uint32_t bad;
  double least;
} angle_survey;

static bool is_bad(double angle) { return angle < bound - 1e-6; }

static angle_survey survey(const abel_mesh *mesh) {
  angle_survey seen = {0, 60};
  for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
    const double angle = abel_least_angle(mesh, triangle, NULL);
    seen.bad += is_bad(angle);
    if (angle < seen.least) seen.least = angle;
  }
  return seen;
}

/* Refining leaves each as one triangle, with a segment on both sides. */
static abel_status list_sharp_corners(const app_run *run, const abel_mesh *mesh) {
  enum { MOST_LISTED = 10 };
  mesh_sides sides;
  uint32_t count = 0;
  abel_status status = abel_match_sides(&sides, run->runtime, mesh, NULL);
  for (uint32_t triangle = 0; triangle < mesh->triangle_count && !status; triangle++) {
    unsigned corner = 0;
    const double angle =
        sides.segments[triangle] ? abel_least_angle(mesh, triangle, &corner) : bound;
    if (is_bad(angle) && (sides.segments[triangle] | 1 << corner) == 7 && count++ < MOST_LISTED)
      fprintf(run->out, "Sharp corner: %.4g degrees at point %u\n", angle,
              mesh->first_id + mesh->triangles[triangle][corner]);
  }
  if (!status) fprintf(run->out, "Sharp corners: %u\n", count);
  abel_sides_release(&sides);
  return status;
}

static abel_status report(const app_run *run) {
  const abel_mesh *mesh = &mesh_work.result;
  const angle_survey left = survey(mesh);
  fprintf(run->out, "configuration: %u total triangles, %u bad triangles\n",
          mesh_work.input.triangle_count, survey(&mesh_work.input).bad);
  fprintf(run->out, "Refined: %u points, %u triangles, %u bad triangles\nLeast angle: %.4f\n",
          mesh->point_count, mesh->triangle_count, left.bad, left.least);
  if (left.bad == 0) return ABEL_OK;
  cli_note("%u triangles keep an angle below %g degrees, at corners of the input that are sharper, "
           "or where doubles are too coarse",
           left.bad, bound);
  return list_sharp_corners(run, mesh);
}

static abel_status check(app_run *run) {
  return abel_refine_check(run->runtime, &mesh_work.input, &mesh_work.result, &mesh_work.options);
}

int main(int argc, char **argv) {
  static const app refine = {
      .summary = "Refines the mesh in INPUT.node, .ele and .poly until no angle is small.",
      .example = "mesh -minAngle 25 -writemesh fine -svg fine.svg",
      .flags = flags,
      .more_flags = {mesh_flags},
      .verified = "Refinement OK",
      .configure = configure,
      .read = read_mesh,
      .solve = solve,
      .report = report,
      .check = check,
      .conclude = mesh_conclude};
  return app_main(&refine, argc, argv);
}
