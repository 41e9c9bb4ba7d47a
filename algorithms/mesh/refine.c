/* Delaunay refinement: flips until the mesh is Delaunay, and then new points until no triangle is
 * skinny. improve.c has the operators. */
#include "algorithms/mesh/refinement.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/worklists.h>

/* An off-centre aims a little above the bound, so that rounding cannot leave its triangle below. */
#define AIM 1.05

typedef bool triangle_test_fn(const refinement *job, abel_morph_node *node);

typedef struct selecting {
  const refinement *job;
  triangle_test_fn *test;
  abel_handle *handles;
} selecting;

static void test_triangle(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const selecting *choice = context;
  if (!choice->test(choice->job,
                    abel_morph_reach(choice->job->graph, NULL, choice->handles[index])))
    choice->handles[index] = (abel_handle){0};
}
ABEL_DEFINE_DO_ALL(test_triangles, test_triangle)

typedef struct first_triangles {
  abel_handle *handles;
  size_t count;
} first_triangles;

static abel_status select_triangles(first_triangles *chosen, const refinement *job,
                                    triangle_test_fn *test, bool scattered) {
  selecting choice = {job, test};
  size_t total;
  size_t count = 0;
  abel_status status = abel_morph_list(&choice.handles, &total, job->graph);
  if (!status) status = test_triangles(job->runtime, total, &choice, NULL);
  for (size_t i = 0; i < total && !status; i++)
    count += (choice.handles[count] = choice.handles[i]).bits != 0;
  *chosen = (first_triangles){
      status ? NULL : abel_alloc(job->runtime, count, sizeof(abel_handle), ABEL_BLOCKED), count};
  const uint64_t stride = scattered ? abel_scattering_stride(count) : 1;
  for (size_t i = 0; chosen->handles && i < count; i++)
    chosen->handles[i] = choice.handles[scattered ? i * stride % count : i];
  abel_free(choice.handles);
  return status || chosen->handles ? status : ABEL_ERROR_MEMORY;
}

/* Last in, first out, so that new triangles are seen to while they are in the cache. */
static abel_status run_on(refinement *job, triangle_test_fn *test, abel_operator_fn *body,
                          const char *name, abel_speculate_options options) {
  first_triangles first;
  abel_status status = select_triangles(&first, job, test, options.deterministic);
  if (!status)
    status =
        abel_speculate(job->runtime, abel_lifo(NULL),
                       (abel_work){sizeof(abel_handle), first.handles, first.count, .name = name},
                       body, job, &options);
  abel_free(first.handles);
  return status;
}

/* A loop may pass its limit by a deterministic round, or by a little on each thread. Pages that no
 * point comes to take no memory. */
static abel_status make_room(refinement *job, uint64_t most_commits) {
  enum { ROUND = 1 << 16, EACH_THREAD = 4 * POINT_BLOCK };
  const uint64_t capacity =
      job->used + most_commits + ROUND + (uint64_t)EACH_THREAD * job->refiners->count;
  abel_point *points = abel_alloc(job->runtime, capacity, sizeof *points, ABEL_INTERLEAVED);
  uint32_t(*origins)[2] = abel_alloc(job->runtime, capacity, sizeof *origins, ABEL_INTERLEAVED);
  if (points && origins && job->points) {
    memcpy(points, job->points, job->used * sizeof *points);
    memcpy(origins, job->origins, job->used * sizeof *origins);
  }
  abel_free(job->points);
  abel_free(job->origins);
  job->points = points;
  job->origins = origins;
  return points && origins ? ABEL_OK : ABEL_ERROR_MEMORY;
}

static uint64_t commits_for(uint64_t points) { return min_u64(8 * points + (1 << 14), 1 << 30); }

static uint32_t most_points_for(const abel_mesh *input, const abel_mesh_options *options) {
  if (options && options->max_points) return options->max_points;
  return (uint32_t)min_u64((1 << 22) + 64 * (uint64_t)input->point_count, MOST_POINTS);
}

/* Points nearly on one line can make a mesh so thin that no memory would do. */
static abel_status refuse_to_grow(uint32_t most_points, abel_point latest) {
  return abel_fail(ABEL_ERROR_INPUT,
                   "refining needs more than %u points; look near (%g, %g) for segments or sides "
                   "of the boundary that nearly touch, or allow more points",
                   most_points, latest.x, latest.y);
}

/* Arrays cannot grow under a loop, so each has a limit that they have room for. If it gets there,
 * they grow, and the next starts from the triangles that are skinny then. */
static abel_status improve_all(refinement *job, bool deterministic, uint32_t most_points) {
  for (uint64_t limit = commits_for(job->input_count);;) {
    for (unsigned thread = 0; thread < job->refiners->count; thread++) {
      refiner *self = abel_slot(job->refiners, thread);
      self->hole.graph = job->graph;
      self->hole.points = job->points;
      self->calls = self->inserted = 0;
    }
    abel_status status = run_on(job, abel_is_skinny, abel_improve_triangle, "Refine",
                                (abel_speculate_options){deterministic, limit});
    uint64_t calls = 0;
    bool inserted = false;
    for (unsigned thread = 0; thread < job->refiners->count; thread++) {
      const refiner *self = abel_slot(job->refiners, thread);
      calls += self->calls;
      inserted |= self->inserted;
    }
    if (status || !inserted || calls < limit) return status;
    if (job->used > most_points + (uint64_t)POINT_BLOCK * job->refiners->count)
      return refuse_to_grow(most_points, job->points[job->used - POINT_BLOCK]);
    if (job->used > MOST_TRIANGLES / 2)
      return abel_fail(ABEL_ERROR_INPUT, "the mesh would need more than %u triangles",
                       MOST_TRIANGLES);
    limit = min_u64(2 * limit, commits_for(MOST_POINTS));
    if ((status = make_room(job, limit))) return status;
  }
}

abel_status abel_refine(abel_mesh *mesh, abel_runtime *runtime, const abel_mesh *input,
                        const abel_mesh_options *options) {
  const bool deterministic = options && options->deterministic;
  const uint32_t most_points = most_points_for(input, options);
  abel_mesh made = {0};
  double degrees;
  abel_status status = abel_settle_min_angle(&degrees, options);
  if (!status) status = abel_validate_mesh(input);
  if (!status && input->triangle_count == 0)
    status = abel_fail(ABEL_ERROR_INPUT, "the mesh has no triangle");
  const double bound = degrees * M_PI / 180;
  refinement job = {runtime,
                    .input_count = input->point_count,
                    .refiners = abel_per_thread(runtime, sizeof(refiner)),
                    .squared_sine = sin(bound) * sin(bound),
                    .reach = 0.5 / tan(AIM * bound / 2),
                    .used = input->point_count};
  if (!status)
    status = job.refiners ? make_room(&job, commits_for(input->point_count)) : ABEL_ERROR_MEMORY;
  if (!status) status = abel_load_mesh(&job, input);
  if (!status)
    status = run_on(&job, abel_needs_flip, abel_flip_triangle, "Flip",
                    (abel_speculate_options){deterministic});
  if (!status) status = improve_all(&job, deterministic, most_points);
  if (!status) status = abel_unload_mesh(&made, &job, input);
  if (!status && made.point_count > most_points)
    status = refuse_to_grow(most_points, made.points[made.point_count - 1]);
  if (status) abel_mesh_release(&made);
  abel_morph_destroy(job.graph);
  abel_cavities_destroy(job.refiners);
  abel_free(job.order);
  abel_free(job.points);
  abel_free(job.origins);
  *mesh = made;
  return status;
}
