/* From arrays to the morph graph for refining, and back. Points are renumbered along a curve, and
 * triangles by their lowest point, so that neighbours are near in memory whatever the input's
 * order. */
#include "algorithms/mesh/refinement.h"
#include "graphs/builder.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/do_all.h>

typedef struct loading {
  refinement *job;
  const abel_mesh *input;
  uint32_t *places; /* on the curve, by index in the input */
  uint64_t *keys;   /* a triangle's lowest point, and then its index in the input */
  abel_mesh sorted;
  mesh_sides sides;
} loading;

static void place_point(const abel_worker *worker, uint64_t place, void *context) {
  (void)worker;
  const loading *load = context;
  load->places[load->job->order[place]] = (uint32_t)place;
}
ABEL_DEFINE_DO_ALL(place_points, place_point)

static void make_key(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const loading *load = context;
  const uint32_t *corners = load->input->triangles[index];
  load->keys[index] =
      min_u64(min_u64(load->places[corners[0]], load->places[corners[1]]), load->places[corners[2]])
          << 32 |
      index;
}
ABEL_DEFINE_DO_ALL(make_keys, make_key)

static void copy_triangle(const abel_worker *worker, uint64_t index, void *context) {
  const loading *load = context;
  const uint32_t *given = load->input->triangles[(uint32_t)load->keys[index]];
  const uint32_t corners[] = {load->places[given[0]], load->places[given[1]],
                              load->places[given[2]]};
  const abel_point *points = load->job->points;
  const double bend = turn(points[corners[0]], points[corners[1]], points[corners[2]]);
  const uint32_t first = load->input->first_id;
  if (bend == 0)
    abel_stop(worker,
              abel_fail(ABEL_ERROR_INPUT, "the triangle of points %u, %u and %u has no area",
                        first + given[0], first + given[1], first + given[2]));
  memcpy(load->sorted.triangles[index],
         (uint32_t[]){corners[0], corners[bend > 0 ? 1 : 2], corners[bend > 0 ? 2 : 1]},
         sizeof corners);
}
ABEL_DEFINE_DO_ALL(copy_triangles, copy_triangle)

static abel_status sort_mesh(loading *load) {
  abel_runtime *runtime = load->job->runtime;
  const abel_mesh *input = load->input;
  abel_mesh *sorted = &load->sorted;
  *sorted = (abel_mesh){
      input->point_count,
      NULL,
      input->triangle_count,
      abel_alloc(runtime, input->triangle_count, sizeof *sorted->triangles, ABEL_BLOCKED),
      input->segment_count,
      abel_alloc(runtime, input->segment_count, sizeof *sorted->segments, ABEL_LOCAL),
      input->first_id};
  load->places = abel_alloc(runtime, input->point_count, sizeof *load->places, ABEL_INTERLEAVED);
  load->keys = abel_alloc(runtime, input->triangle_count, sizeof *load->keys, ABEL_BLOCKED);
  abel_status status = sorted->triangles && sorted->segments && load->places && load->keys
                           ? place_points(runtime, input->point_count, load, NULL)
                           : ABEL_ERROR_MEMORY;
  if (!status) status = make_keys(runtime, input->triangle_count, load, NULL);
  if (!status) status = abel_sort_u64(runtime, load->keys, input->triangle_count);
  if (!status) status = copy_triangles(runtime, input->triangle_count, load, NULL);
  for (uint32_t i = 0; i < input->segment_count && !status; i++)
    for (size_t end = 0; end < 2; end++)
      sorted->segments[i][end] = load->places[input->segments[i][end]];
  abel_free(load->places);
  abel_free(load->keys);
  return status;
}

static void emit_neighbours(abel_edge_sink sink, uint64_t begin, uint64_t end,
                            const void *context) {
  const loading *load = context;
  for (uint32_t side = (uint32_t)(3 * begin); side < 3 * end; side++)
    if (load->sides.twins[side] != NO_SIDE)
      abel_emit(&sink, side / 3, load->sides.twins[side] / 3,
                start_of(&load->sorted, side) ^ finish_of(&load->sorted, side));
}

static void fill_triangle(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const loading *load = context;
  const abel_morph *graph = load->job->graph;
  triangle *shape =
      triangle_in(graph, abel_morph_reach(graph, NULL, abel_morph_original((abel_node)index)));
  memcpy(shape->corners, load->sorted.triangles[index], sizeof shape->corners);
  shape->segments = load->sides.segments[index];
}
ABEL_DEFINE_DO_ALL(fill_triangles, fill_triangle)

abel_status abel_load_mesh(refinement *job, const abel_mesh *input) {
  abel_runtime *runtime = job->runtime;
  const uint32_t triangles = input->triangle_count;
  loading load = {job, input};
  abel_graph *neighbours = NULL;
  abel_status status = abel_order_points(&job->order, runtime, input->points, input->point_count);
  if (!status)
    status =
        abel_gather_points(job->points, runtime, input->points, job->order, input->point_count);
  if (!status) status = sort_mesh(&load);
  if (!status) status = abel_match_sides(&load.sides, runtime, &load.sorted, job->order);
  if (!status)
    status = abel_build_graph(
        &neighbours, runtime,
        &(abel_edge_source){triangles, ABEL_U32, triangles, emit_neighbours, &load, true});
  if (!status) status = abel_morph_from_graph(&job->graph, runtime, neighbours, &triangle_graph);
  if (!status) status = fill_triangles(runtime, triangles, &load, NULL);
  abel_graph_destroy(neighbours);
  abel_sides_release(&load.sides);
  abel_mesh_release(&load.sorted);
  return status;
}

/* Which thread added a point decides its number so far, but not where it first occurs. */
static void number_added_points(abel_mesh *mesh, uint32_t *indices, const refinement *job) {
  const uint32_t *corners = *mesh->triangles;
  for (size_t i = 0; i < 3 * (size_t)mesh->triangle_count; i++)
    if (corners[i] >= job->input_count && !indices[corners[i]]) {
      mesh->points[mesh->point_count] = job->points[corners[i]];
      indices[corners[i]] = mesh->point_count++;
    }
}

abel_status abel_unload_mesh(abel_mesh *mesh, refinement *job, const abel_mesh *input) {
  abel_status status = abel_collect_triangles(mesh, job->runtime, job->graph, job->points);
  abel_morph_destroy(job->graph);
  job->graph = NULL;
  if (status) return status;
  uint32_t *indices = abel_alloc(job->runtime, job->used, sizeof *indices, ABEL_INTERLEAVED);
  mesh->points = abel_alloc(job->runtime, job->used, sizeof *mesh->points, ABEL_INTERLEAVED);
  status = ABEL_ERROR_MEMORY;
  if (indices && mesh->points) {
    mesh->point_count = input->point_count;
    mesh->first_id = input->first_id;
    memcpy(mesh->points, input->points, input->point_count * sizeof *mesh->points);
    memcpy(indices, job->order, input->point_count * sizeof *indices);
    number_added_points(mesh, indices, job);
    status = abel_rename_points(mesh, job->runtime, indices);
  }
  abel_free(indices);
  return status;
}
