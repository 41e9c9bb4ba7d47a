/* The checks, which share only the predicates and the matching of sides with the algorithms.
 *
 * If each edge is Delaunay for its two triangles, every circle is empty (Delaunay's lemma). If all
 * triangles are counterclockwise and meet edge to edge, they cover each place as often as the
 * boundary winds around it. So a triangulation's boundary must be convex and go round once, and a
 * refinement's must follow the input's. */
#include "algorithms/mesh/mesh.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/do_all.h>

#include <stdlib.h>

#define ANGLE_TOLERANCE 1e-6   /* degrees */
#define ROUNDING_SHARE 0x1p-43 /* of the coordinates: what a chain of splits can add up to */
#define NO_POINT UINT32_MAX

typedef struct checking {
  abel_runtime *runtime;
  const abel_mesh *input;
  const abel_mesh *mesh;
  mesh_sides sides;
  bool *used; /* by point */
  uint32_t (
      *along)[2]; /* by point: its neighbours on segments; at last, the ends of its input segment */
  double bound;
} checking;

static abel_status fault(const checking *job, const char *what, uint32_t point) {
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: %s, at point %u", what,
                   job->mesh->first_id + point);
}

static bool is_segment(const mesh_sides *sides, uint32_t side) {
  return sides->segments[side / 3] >> side % 3 & 1;
}

static void check_triangle(const abel_worker *worker, uint64_t index, void *context) {
  const checking *job = context;
  const abel_point *points = job->mesh->points;
  const uint32_t *corners = job->mesh->triangles[index];
  if (turn(points[corners[0]], points[corners[1]], points[corners[2]]) <= 0)
    abel_stop(worker, fault(job, "a triangle is not counterclockwise", corners[0]));
  for (uint32_t side = (uint32_t)(3 * index); side < 3 * index + 3; side++)
    if (!is_segment(&job->sides, side) && job->sides.twins[side] > side &&
        in_circle(points[corners[0]], points[corners[1]], points[corners[2]],
                  points[apex_of(job->mesh, job->sides.twins[side])]) > 0)
      abel_stop(worker, fault(job, "a triangle's circle is not empty",
                              apex_of(job->mesh, job->sides.twins[side])));
}

static abel_status check_triangles(checking *job) {
  const abel_mesh *mesh = job->mesh;
  abel_status status = abel_validate_mesh(job->input);
  if (status) return status;
  if (abel_validate_mesh(mesh))
    return abel_fail(ABEL_ERROR_CHECK, "verification failed: %s", abel_error());
  if (mesh->triangle_count == 0 || mesh->point_count < job->input->point_count)
    return fault(job, "triangles or points are missing", 0);
  for (uint32_t point = 0; point < job->input->point_count; point++)
    if (!same_point(mesh->points[point], job->input->points[point]))
      return fault(job, "a point has moved", point);
  status = abel_match_sides(&job->sides, job->runtime, mesh, NULL);
  if (status)
    return status == ABEL_ERROR_INPUT
               ? abel_fail(ABEL_ERROR_CHECK, "verification failed: %s", abel_error())
               : status;
  job->used = abel_alloc(job->runtime, mesh->point_count, sizeof *job->used, ABEL_LOCAL);
  job->along = abel_alloc(job->runtime, mesh->point_count, sizeof *job->along, ABEL_LOCAL);
  if (!job->used || !job->along) return ABEL_ERROR_MEMORY;
  memset(job->along, 0xff, mesh->point_count * sizeof *job->along);
  for (uint32_t side = 0; side < 3 * mesh->triangle_count; side++)
    job->used[apex_of(mesh, side)] = true;
  return abel_do_all(job->runtime, mesh->triangle_count, check_triangle, job, NULL);
}

static abel_status conclude(checking *job, abel_status status) {
  abel_sides_release(&job->sides);
  abel_free(job->used);
  abel_free(job->along);
  return status;
}

static int compare_points(const void *left, const void *right) {
  const abel_point *a = left;
  const abel_point *b = right;
  return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

/* A loop that never turns right goes round once if it has only one lowest corner. */
static abel_status check_hull(const checking *job) {
  const abel_mesh *mesh = job->mesh;
  uint32_t count = 0;
  for (uint32_t side = 0; side < 3 * mesh->triangle_count; side++) {
    if (job->sides.twins[side] != NO_SIDE && is_segment(&job->sides, side))
      return fault(job, "a segment is not on the hull", start_of(mesh, side));
    if (job->sides.twins[side] != NO_SIDE) continue;
    if (job->along[start_of(mesh, side)][1] != NO_POINT)
      return fault(job, "the boundary touches itself", start_of(mesh, side));
    job->along[start_of(mesh, side)][1] = finish_of(mesh, side);
    job->along[finish_of(mesh, side)][0] = start_of(mesh, side);
    count++;
  }
  uint32_t lowest = 0;
  for (uint32_t point = 0; point < mesh->point_count; point++) {
    if (job->along[point][1] == NO_POINT) continue;
    const abel_point at[] = {mesh->points[job->along[point][0]], mesh->points[point],
                             mesh->points[job->along[point][1]]};
    const int rises[] = {compare_points(&at[1], &at[0]), compare_points(&at[2], &at[1])};
    const double bend = turn(at[0], at[1], at[2]);
    lowest += rises[0] < 0 && rises[1] > 0;
    if (bend < 0 || (bend == 0 && rises[0] != rises[1]) || lowest > 1)
      return fault(job, "the boundary is not one convex loop", point);
  }
  return count == mesh->segment_count ? ABEL_OK : fault(job, "the segments are not the hull", 0);
}

/* Each point that is in no triangle must equal one that is. */
static abel_status check_unused(const checking *job) {
  const abel_mesh *mesh = job->mesh;
  size_t count = 0;
  for (uint32_t point = 0; point < mesh->point_count; point++) count += !job->used[point];
  if (count == 0) return ABEL_OK;
  abel_point *kept = abel_alloc(job->runtime, mesh->point_count - count, sizeof *kept, ABEL_LOCAL);
  if (!kept) return ABEL_ERROR_MEMORY;
  count = 0;
  for (uint32_t point = 0; point < mesh->point_count; point++)
    if (job->used[point]) kept[count++] = mesh->points[point];
  qsort(kept, count, sizeof *kept, compare_points);
  abel_status status = ABEL_OK;
  for (uint32_t point = 0; point < mesh->point_count && !status; point++)
    if (!job->used[point] &&
        !bsearch(&mesh->points[point], kept, count, sizeof *kept, compare_points))
      status = fault(job, "a point is in no triangle", point);
  abel_free(kept);
  return status;
}

abel_status abel_delaunay_check(abel_runtime *runtime, const abel_mesh *input,
                                const abel_mesh *mesh) {
  checking job = {
      runtime, &(abel_mesh){input->point_count, input->points, .first_id = input->first_id}, mesh};
  abel_status status = check_triangles(&job);
  if (!status && mesh->point_count > input->point_count)
    status = fault(&job, "a point was added", input->point_count);
  if (!status) status = check_hull(&job);
  return conclude(&job, status ? status : check_unused(&job));
}

/* Segments by their ends, as their triangles run, so that one between two occurs both ways. */
typedef struct segment_list {
  uint64_t *keys;
  size_t count;
} segment_list;

static abel_status list_segments(segment_list *list, abel_runtime *runtime, const abel_mesh *mesh,
                                 const mesh_sides *sides) {
  size_t count = 0;
  for (uint32_t side = 0; side < 3 * mesh->triangle_count; side++) count += is_segment(sides, side);
  if (!(list->keys = abel_alloc(runtime, count, sizeof *list->keys, ABEL_LOCAL)))
    return ABEL_ERROR_MEMORY;
  for (uint32_t side = 0; side < 3 * mesh->triangle_count; side++)
    if (is_segment(sides, side))
      list->keys[list->count++] = (uint64_t)start_of(mesh, side) << 32 | finish_of(mesh, side);
  return abel_sort_u64(runtime, list->keys, list->count);
}

static abel_status list_input_segments(segment_list *list, const checking *job) {
  abel_mesh turned = *job->input;
  mesh_sides sides = {0};
  if (!(turned.triangles =
            abel_alloc(job->runtime, turned.triangle_count, sizeof *turned.triangles, ABEL_LOCAL)))
    return ABEL_ERROR_MEMORY;
  abel_status status = ABEL_OK;
  for (uint32_t i = 0; i < turned.triangle_count; i++) {
    const uint32_t *given = job->input->triangles[i];
    const bool as_given =
        turn(turned.points[given[0]], turned.points[given[1]], turned.points[given[2]]) > 0;
    for (unsigned corner = 0; corner < 3; corner++) {
      turned.triangles[i][corner] = given[as_given ? corner : 2 - corner];
      if (!job->used[given[corner]])
        status = fault(job, "a point is in no triangle", given[corner]);
    }
  }
  if (!status) status = abel_match_sides(&sides, job->runtime, &turned, NULL);
  if (!status) status = list_segments(list, job->runtime, &turned, &sides);
  abel_sides_release(&sides);
  abel_free(turned.triangles);
  return status;
}

static bool is_near_line(abel_point point, abel_point a, abel_point b) {
  const double area = (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
  return fabs(area) <= ROUNDING_SHARE * magnitude_of(a, b) * sqrt(squared_distance(a, b));
}

/* Follows the pieces from an input point to the next, and returns that, or NO_POINT. */
static uint32_t follow(const checking *job, uint64_t first_piece, uint32_t (*origins)[2],
                       uint32_t end) {
  const uint32_t start = (uint32_t)(first_piece >> 32);
  uint32_t at = (uint32_t)first_piece;
  for (uint32_t last = start, next; at >= job->input->point_count && at != NO_POINT;
       last = at, at = next) {
    next = job->along[at][job->along[at][0] == last];
    if (!origins) continue;
    if (!is_near_line(job->mesh->points[at], job->mesh->points[start], job->mesh->points[end]))
      return NO_POINT;
    memcpy(origins[at], (uint32_t[]){start, end}, sizeof *origins);
  }
  return at;
}

static abel_status note_neighbours(const checking *job, const segment_list *pieces) {
  for (size_t i = 0; i < 2 * pieces->count; i++) {
    const uint32_t ends[] = {(uint32_t)(pieces->keys[i / 2] >> 32), (uint32_t)pieces->keys[i / 2]};
    uint32_t *known = job->along[ends[i % 2]];
    const uint32_t other = ends[1 - i % 2];
    if (ends[i % 2] < job->input->point_count || known[0] == other || known[1] == other) continue;
    if (known[1] != NO_POINT)
      return fault(job, "segments branch where the input's do not", ends[i % 2]);
    known[known[0] != NO_POINT] = other;
  }
  return ABEL_OK;
}

/* Joins the pieces up again, which must give the input's segments and leave none over. */
static abel_status compare_segments(checking *job, segment_list *pieces, const segment_list *wanted,
                                    uint32_t (*origins)[2]) {
  abel_status status = note_neighbours(job, pieces);
  size_t whole = 0;
  for (; !status && whole < pieces->count && pieces->keys[whole] >> 32 < job->input->point_count;
       whole++) {
    const uint64_t piece = pieces->keys[whole];
    const uint32_t end = follow(job, piece, NULL, 0);
    if (end == NO_POINT || follow(job, piece, origins, end) != end)
      status = fault(job, "a segment strays", (uint32_t)(piece >> 32));
    pieces->keys[whole] = piece >> 32 << 32 | end;
  }
  for (size_t i = whole; i < pieces->count && !status; i++)
    if (origins[pieces->keys[i] >> 32][0] == origins[pieces->keys[i] >> 32][1])
      status = fault(job, "there is a new hole", (uint32_t)(pieces->keys[i] >> 32));
  if (!status) status = abel_sort_u64(job->runtime, pieces->keys, whole);
  for (size_t i = 0; i < max_u64(whole, wanted->count) && !status; i++)
    if (i >= whole || i >= wanted->count || pieces->keys[i] != wanted->keys[i])
      status = fault(job, "the segments are not the input's",
                     (uint32_t)((i < whole ? pieces : wanted)->keys[i] >> 32));
  return status;
}

static bool is_across_sharp_corner(const checking *job, uint32_t one, uint32_t other) {
  for (size_t i = 0; i < 4 && job->along[one][0] != job->along[one][1] &&
                     job->along[other][0] != job->along[other][1];
       i++) {
    const uint32_t apex = job->along[one][i / 2];
    const uint32_t far[] = {job->along[one][1 - i / 2], job->along[other][1 - i % 2]};
    if (apex != job->along[other][i % 2] || far[0] == far[1]) continue;
    const abel_point *points = job->mesh->points;
    const double lengths = sqrt(squared_distance(points[far[0]], points[apex]) *
                                squared_distance(points[far[1]], points[apex]));
    if (dot_at(points[far[0]], points[apex], points[far[1]]) >
        lengths * cos((job->bound + ANGLE_TOLERANCE) * M_PI / 180))
      return true;
  }
  return false;
}

static void check_angle(const abel_worker *worker, uint64_t index, void *context) {
  const checking *job = context;
  if (abel_least_angle(job->mesh, (uint32_t)index, NULL) >= job->bound - ANGLE_TOLERANCE) return;
  const uint32_t *corners = job->mesh->triangles[index];
  const abel_point *points = job->mesh->points;
  for (unsigned i = 0; i < 3; i++)
    if (is_across_sharp_corner(job, corners[after(i)], corners[before(i)]) ||
        is_near_line(points[corners[i]], points[corners[after(i)]], points[corners[before(i)]]))
      return;
  abel_stop(worker, fault(job, "an angle is below the bound", corners[0]));
}

abel_status abel_refine_check(abel_runtime *runtime, const abel_mesh *input, const abel_mesh *mesh,
                              const abel_mesh_options *options) {
  checking job = {runtime, input, mesh};
  segment_list lists[2] = {0};
  abel_status status = abel_settle_min_angle(&job.bound, options);
  if (!status) status = check_triangles(&job);
  if (!status) status = list_segments(&lists[0], runtime, mesh, &job.sides);
  if (!status) status = list_input_segments(&lists[1], &job);
  uint32_t(*origins)[2] =
      status ? NULL : abel_alloc(runtime, mesh->point_count, sizeof *origins, ABEL_LOCAL);
  if (!status)
    status = origins ? compare_segments(&job, &lists[0], &lists[1], origins) : ABEL_ERROR_MEMORY;
  abel_free(job.along);
  job.along = origins;
  if (!status) status = abel_do_all(runtime, mesh->triangle_count, check_angle, &job, NULL);
  abel_free(lists[0].keys);
  abel_free(lists[1].keys);
  return conclude(&job, status);
}
