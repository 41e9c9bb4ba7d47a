#include "algorithms/mesh/mesh.h"

#include <abel/do_all.h>

enum { DEFAULT_MIN_ANGLE = 30 };

void abel_mesh_release(abel_mesh *mesh) {
  if (!mesh) return;
  abel_free(mesh->points);
  abel_free(mesh->triangles);
  abel_free(mesh->segments);
  *mesh = (abel_mesh){0};
}

static abel_status require_points(const abel_mesh *mesh, const uint32_t *indices, size_t count,
                                  size_t each, const char *what) {
  for (size_t i = 0; i < count * each; i++)
    if (indices[i] >= mesh->point_count)
      return abel_fail(ABEL_ERROR_INPUT, "%ss[%zu] has the index %u, but there are only %u points",
                       what, i / each, indices[i], mesh->point_count);
  return ABEL_OK;
}

abel_status abel_validate_mesh(const abel_mesh *mesh) {
  if (mesh->point_count > MOST_POINTS || mesh->triangle_count > MOST_TRIANGLES)
    return abel_fail(ABEL_ERROR_INPUT, "a mesh has at most %u points and %u triangles", MOST_POINTS,
                     MOST_TRIANGLES);
  if ((mesh->point_count && !mesh->points) || (mesh->triangle_count && !mesh->triangles) ||
      (mesh->segment_count && !mesh->segments))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the mesh has a count, but NULL for its array");
  for (uint32_t i = 0; i < mesh->point_count; i++)
    if (!is_coordinate(mesh->points[i].x) || !is_coordinate(mesh->points[i].y))
      return abel_fail(
          ABEL_ERROR_INPUT,
          "point %u is at (%g, %g); a coordinate must be zero, or between 1e-60 and 1e60 in size",
          mesh->first_id + i, mesh->points[i].x, mesh->points[i].y);
  abel_status status =
      require_points(mesh, (const uint32_t *)mesh->triangles, mesh->triangle_count, 3, "triangle");
  return status ? status
                : require_points(mesh, (const uint32_t *)mesh->segments, mesh->segment_count, 2,
                                 "segment");
}

abel_status abel_settle_min_angle(double *degrees, const abel_mesh_options *options) {
  *degrees = options && options->min_angle != 0 ? options->min_angle : DEFAULT_MIN_ANGLE;
  if (*degrees > 0 && *degrees <= ABEL_MOST_MIN_ANGLE) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT,
                   "the least angle is %g degrees, but must be above 0 and at most %d; beyond "
                   "that, refining may never end",
                   *degrees, ABEL_MOST_MIN_ANGLE);
}

double abel_least_angle(const abel_mesh *mesh, uint32_t triangle, unsigned *corner) {
  const uint32_t *corners = mesh->triangles[triangle];
  const abel_point at[] = {mesh->points[corners[0]], mesh->points[corners[1]],
                           mesh->points[corners[2]]};
  unsigned least = 0;
  for (unsigned i = 1; i < 3; i++)
    if (squared_distance(at[after(i)], at[before(i)]) <
        squared_distance(at[after(least)], at[before(least)]))
      least = i;
  if (corner) *corner = least;
  const abel_point a = at[after(least)];
  const abel_point b = at[before(least)];
  const double cross =
      (a.x - at[least].x) * (b.y - at[least].y) - (a.y - at[least].y) * (b.x - at[least].x);
  return atan2(fabs(cross), dot_at(a, at[least], b)) * (180 / M_PI);
}

typedef struct moving {
  const uint32_t *indices;
  const abel_point *from;
  void *to;
} moving;

static void gather_point(const abel_worker *worker, uint64_t i, void *context) {
  (void)worker;
  const moving *job = context;
  ((abel_point *)job->to)[i] = job->from[job->indices[i]];
}
ABEL_DEFINE_DO_ALL(gather_points, gather_point)

abel_status abel_gather_points(abel_point *to, abel_runtime *runtime, const abel_point *from,
                               const uint32_t *indices, uint32_t count) {
  return gather_points(runtime, count, &(moving){indices, from, to}, NULL);
}

static void rename_point(const abel_worker *worker, uint64_t i, void *context) {
  (void)worker;
  const moving *job = context;
  uint32_t *point = (uint32_t *)job->to + i;
  *point = job->indices[*point];
}
ABEL_DEFINE_DO_ALL(rename_points, rename_point)

abel_status abel_rename_points(abel_mesh *mesh, abel_runtime *runtime, const uint32_t *indices) {
  abel_status status = rename_points(runtime, 3 * (uint64_t)mesh->triangle_count,
                                     &(moving){indices, .to = mesh->triangles}, NULL);
  return status ? status
                : rename_points(runtime, 2 * (uint64_t)mesh->segment_count,
                                &(moving){indices, .to = mesh->segments}, NULL);
}
