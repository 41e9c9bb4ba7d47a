/* Finding each side's twin. Sides are filed as the edges of a graph on the points, each under its
 * lower end and weighted by its own number, so that in a sorted list twins lie side by side. */
#include "algorithms/mesh/mesh.h"
#include "graphs/builder.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/do_all.h>

static void emit_sides(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const abel_mesh *mesh = context;
  for (uint64_t triangle = begin; triangle < end; triangle++)
    for (unsigned i = 0; i < 3; i++) {
      const uint64_t ends[] = {mesh->triangles[triangle][after(i)],
                               mesh->triangles[triangle][before(i)]};
      abel_emit(&sink, (abel_node)min_u64(ends[0], ends[1]), 0,
                max_u64(ends[0], ends[1]) << 32 | (3 * triangle + i));
    }
}

typedef struct matching {
  const abel_mesh *mesh;
  const uint32_t *names;
  mesh_sides *sides;
  abel_store *filed; /* a weight is the higher end, and then the side */
} matching;

static uint32_t id_of(const matching *job, uint32_t point) {
  return job->mesh->first_id + (job->names ? job->names[point] : point);
}

static void match_at(const abel_worker *worker, uint64_t point, void *context) {
  const matching *job = context;
  uint64_t *entries = (uint64_t *)job->filed->weights + job->filed->offsets[point];
  const size_t count = abel_degree(&job->filed->csr, (abel_node)point);
  abel_status status = abel_sort_u64(worker->runtime, entries, count);
  for (size_t i = 0; i < count && !status; i++) {
    const uint32_t side = (uint32_t)entries[i];
    const bool paired = i + 1 < count && entries[i + 1] >> 32 == entries[i] >> 32;
    job->sides->twins[side] = paired ? (uint32_t)entries[++i] : NO_SIDE;
    if (!paired) continue;
    job->sides->twins[(uint32_t)entries[i]] = side;
    if (start_of(job->mesh, side) == start_of(job->mesh, (uint32_t)entries[i]) ||
        (i + 1 < count && entries[i + 1] >> 32 == entries[i] >> 32))
      status = abel_fail(ABEL_ERROR_INPUT,
                         "two triangles overlap, on one side of the edge between points %u and %u",
                         id_of(job, (uint32_t)point), id_of(job, (uint32_t)(entries[i] >> 32)));
  }
  if (status) abel_stop(worker, status);
}

static void mark_boundary(const abel_worker *worker, uint64_t triangle, void *context) {
  (void)worker;
  const mesh_sides *sides = context;
  for (unsigned i = 0; i < 3; i++)
    sides->segments[triangle] |= (uint8_t)((sides->twins[3 * triangle + i] == NO_SIDE) << i);
}
ABEL_DEFINE_DO_ALL(mark_all_boundaries, mark_boundary)

static abel_status mark_segment(const matching *job, const uint32_t ends[2]) {
  const abel_node low = (abel_node)min_u64(ends[0], ends[1]);
  const uint64_t high = max_u64(ends[0], ends[1]);
  const uint64_t *entries = job->filed->weights;
  uint64_t first = job->filed->offsets[low];
  const uint64_t end = job->filed->offsets[low + 1];
  for (uint64_t step = end - first; step > 0; step /= 2)
    while (first + step <= end && entries[first + step - 1] >> 32 < high) first += step;
  if (first == end || entries[first] >> 32 != high)
    return abel_fail(ABEL_ERROR_INPUT, "the segment between points %u and %u is no triangle's edge",
                     id_of(job, ends[0]), id_of(job, ends[1]));
  for (; first < end && entries[first] >> 32 == high; first++)
    job->sides->segments[(uint32_t)entries[first] / 3] |=
        (uint8_t)(1 << (uint32_t)entries[first] % 3);
  return ABEL_OK;
}

abel_status abel_match_sides(mesh_sides *sides, abel_runtime *runtime, const abel_mesh *mesh,
                             const uint32_t *names) {
  *sides =
      (mesh_sides){abel_alloc(runtime, mesh->triangle_count, 3 * sizeof(uint32_t), ABEL_BLOCKED),
                   abel_alloc(runtime, mesh->triangle_count, sizeof(uint8_t), ABEL_BLOCKED)};
  if (!sides->twins || !sides->segments) return ABEL_ERROR_MEMORY;
  matching job = {mesh, names, sides};
  abel_status status =
      abel_build_store(&job.filed, runtime,
                       &(abel_edge_source){mesh->point_count, ABEL_U64, mesh->triangle_count,
                                           emit_sides, mesh, true});
  if (!status) status = abel_do_all(runtime, mesh->point_count, match_at, &job, NULL);
  if (!status) status = mark_all_boundaries(runtime, mesh->triangle_count, sides, NULL);
  for (uint32_t i = 0; i < mesh->segment_count && !status; i++)
    status = mark_segment(&job, mesh->segments[i]);
  abel_store_destroy(job.filed);
  return status;
}

void abel_sides_release(mesh_sides *sides) {
  abel_free(sides->twins);
  abel_free(sides->segments);
}
