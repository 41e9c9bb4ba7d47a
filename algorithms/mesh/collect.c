/* From the morph graph back to arrays. */
#include "algorithms/mesh/cavity.h"

#include <abel/do_all.h>

typedef struct collecting {
  const abel_morph *graph;
  const abel_point *points;
  const abel_handle *handles;
  uint32_t (*corners)[3];
  uint8_t *segments; /* by triangle: a bit for each side that it is to give */
} collecting;

enum { BEYOND_HULL = 1 << 3 };

/* A segment between two triangles is given by the one in which its start is the lower in the plane.
 */
static void collect_triangle(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const collecting *job = context;
  abel_morph_node *node = abel_morph_reach(job->graph, NULL, job->handles[index]);
  const triangle *shape = triangle_in(job->graph, node);
  memcpy(job->corners[index], shape->corners, sizeof shape->corners);
  unsigned given =
      is_beyond_hull(shape) ? BEYOND_HULL | 1U << place_of(shape, AT_INFINITY) : shape->segments;
  for (unsigned i = 0; shape->segments && i < 3; i++) {
    triangle_side side;
    reach_side(&side, job->graph, NULL, node, i);
    const abel_point from = job->points[side.from];
    const abel_point to = job->points[side.to];
    if (side.outer && (from.x > to.x || (from.x == to.x && from.y > to.y))) given &= ~(1U << i);
  }
  job->segments[index] = (uint8_t)given;
}
ABEL_DEFINE_DO_ALL(collect_all, collect_triangle)

/* Segments run as their triangle inside does, so those of the hull are turned round. */
static abel_status keep_inner_triangles(abel_mesh *mesh, abel_runtime *runtime,
                                        const uint8_t *segments, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; i++)
    total += (segments[i] & 1U) + (segments[i] >> 1 & 1U) + (segments[i] >> 2 & 1U);
  if (!(mesh->segments = abel_alloc(runtime, total, sizeof *mesh->segments, ABEL_LOCAL)))
    return ABEL_ERROR_MEMORY;
  for (size_t i = 0; i < count; i++) {
    const bool beyond = segments[i] & BEYOND_HULL;
    for (unsigned corner = 0; segments[i] && corner < 3; corner++) {
      if (!(segments[i] >> corner & 1)) continue;
      mesh->segments[mesh->segment_count][beyond] = mesh->triangles[i][after(corner)];
      mesh->segments[mesh->segment_count++][!beyond] = mesh->triangles[i][before(corner)];
    }
    memmove(mesh->triangles[mesh->triangle_count], mesh->triangles[i], sizeof *mesh->triangles);
    mesh->triangle_count += !beyond;
  }
  return ABEL_OK;
}

abel_status abel_collect_triangles(abel_mesh *mesh, abel_runtime *runtime, const abel_morph *graph,
                                   const abel_point *points) {
  abel_handle *handles;
  size_t count;
  abel_status status = abel_morph_list(&handles, &count, graph);
  if (status) return status;
  mesh->triangles = abel_alloc(runtime, count, sizeof *mesh->triangles, ABEL_BLOCKED);
  collecting job = {graph, points, handles, mesh->triangles,
                    abel_alloc(runtime, count, sizeof(uint8_t), ABEL_BLOCKED)};
  status =
      job.corners && job.segments ? collect_all(runtime, count, &job, NULL) : ABEL_ERROR_MEMORY;
  if (!status && count > MOST_TRIANGLES)
    status = abel_fail(ABEL_ERROR_INPUT, "a mesh has at most %u triangles", MOST_TRIANGLES);
  if (!status) status = keep_inner_triangles(mesh, runtime, job.segments, count);
  abel_free(job.segments);
  abel_free(handles);
  return status;
}
