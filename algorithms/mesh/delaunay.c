/* Delaunay triangulation by inserting points, each in one speculative iteration.
 *
 * The points are sorted along a Hilbert curve and go in by levels: every 2^k-th, for falling k. So
 * the mesh grows evenly, as it would in a random order (Amenta, Choi and Rote, 2003), and yet each
 * thread stays in one region. A point finds its triangle by walking from the one that its neighbour
 * on the curve was put in, a level before. */
#include "algorithms/mesh/cavity.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/worklists.h>

typedef struct triangulation {
  abel_runtime *runtime;
  abel_morph *graph;
  uint32_t count;     /* of distinct points */
  uint32_t *order;    /* by place on the curve: the index in the input */
  abel_point *points; /* likewise */
  abel_handle *homes; /* likewise: a triangle near each point that is in */
  abel_slots *cavities;
  uint64_t step; /* of this level, whose points are its odd multiples */
  uint64_t level_count;
  uint64_t stride; /* through those */
} triangulation;

/* Crosses any side that has the point beyond it, which in a Delaunay mesh never goes round. Returns
 * a triangle whose circle holds the point, or NULL if the iteration is abandoned. */
static abel_morph_node *walk(const cavity *hole, abel_morph_node *node, abel_point point) {
  for (triangle_side side;; node = side.outer) {
    const triangle *shape = triangle_in(hole->graph, node);
    unsigned exit = place_of(shape, AT_INFINITY);
    if (ABEL_UNLIKELY(is_beyond_hull(shape))) {
      if (abel_circle_holds(shape, hole->points, point)) return node;
    } else {
      const abel_point at[] = {hole->points[shape->corners[0]], hole->points[shape->corners[1]],
                               hole->points[shape->corners[2]]};
      const unsigned exits = (unsigned)(turn(at[1], at[2], point) < 0) |
                             (unsigned)(turn(at[2], at[0], point) < 0) << 1 |
                             (unsigned)(turn(at[0], at[1], point) < 0) << 2;
      if (!exits) return node;
      exit = (unsigned)__builtin_ctz(exits);
    }
    if (!reach_side(&side, hole->graph, hole->iteration, node, exit)) return NULL;
  }
}

static void insert(abel_iteration *iteration, const void *item, void *context) {
  const triangulation *job = context;
  const uint64_t index = *(const uint32_t *)item;
  const uint64_t place =
      (2 * (job->stride == 1 ? index : index * job->stride % job->level_count) + 1) * job->step;
  if (job->homes[place].bits) return; /* it is a corner of the first triangle */
  /* Of its two neighbours, the one that went in last has the nearer triangle. */
  const uint64_t guide = (place & 2 * job->step) || place + job->step >= job->count
                             ? place - job->step
                             : place + job->step;
  cavity *hole = abel_slot(job->cavities, abel_iteration_worker(iteration)->thread);
  hole->iteration = iteration;
  abel_morph_node *node = abel_morph_reach(job->graph, iteration, job->homes[guide]);
  if (node && (node = walk(hole, node, job->points[place])) &&
      abel_dig_cavity(hole, node, job->points[place]) && abel_commit(iteration) &&
      abel_fill_cavity(hole, (uint32_t)place))
    job->homes[place] = abel_morph_handle(node);
}

static abel_status sort_points(triangulation *job, const abel_mesh *input) {
  abel_status status =
      abel_order_points(&job->order, job->runtime, input->points, input->point_count);
  if (status) return status;
  job->points = abel_alloc(job->runtime, input->point_count, sizeof *job->points, ABEL_INTERLEAVED);
  job->homes = abel_alloc(job->runtime, input->point_count, sizeof *job->homes, ABEL_INTERLEAVED);
  if (!job->points || !job->homes) return ABEL_ERROR_MEMORY;
  if ((status = abel_gather_points(job->points, job->runtime, input->points, job->order,
                                   input->point_count)))
    return status;
  for (uint32_t i = 0; i < input->point_count; i++) {
    if (job->count && same_point(job->points[i], job->points[job->count - 1])) continue;
    job->order[job->count] = job->order[i];
    job->points[job->count++] = job->points[i];
  }
  if (job->count >= 3) return ABEL_OK;
  return abel_fail(ABEL_ERROR_INPUT, "a triangulation needs three distinct points, but there %s %u",
                   job->count == 1 ? "is" : "are", job->count);
}

/* One triangle, and the three beyond its sides. */
static abel_status start_mesh(triangulation *job) {
  uint32_t corners[] = {0, job->count - 1, 1};
  double bend = 0;
  while (corners[2] < corners[1] &&
         (bend = turn(job->points[0], job->points[corners[1]], job->points[corners[2]])) == 0)
    corners[2]++;
  if (bend == 0)
    return abel_fail(ABEL_ERROR_INPUT, "all %u points are on one line, so they have no triangle",
                     job->count);
  const triangle first = {{0, corners[bend > 0 ? 1 : 2], corners[bend > 0 ? 2 : 1]}};
  abel_morph_node *nodes[4];
  for (size_t i = 0; i < COUNT_OF(corners) + 1; i++)
    if (!(nodes[i] = abel_morph_add(job->graph, NULL))) return ABEL_ERROR_MEMORY;
  *triangle_in(job->graph, nodes[3]) = first;
  for (unsigned i = 0; i < 3; i++) {
    const uint32_t from = first.corners[after(i)];
    const uint32_t to = first.corners[before(i)];
    *triangle_in(job->graph, nodes[i]) = (triangle){{AT_INFINITY, to, from}};
    job->homes[corners[i]] = abel_morph_handle(nodes[3]);
    if (!abel_morph_link(job->graph, NULL, nodes[i], nodes[3], &(uint32_t){from ^ to}) ||
        !abel_morph_link(job->graph, NULL, nodes[i], nodes[after(i)],
                         &(uint32_t){to ^ AT_INFINITY}))
      return ABEL_ERROR_MEMORY;
  }
  return ABEL_OK;
}

static abel_status insert_levels(triangulation *job, bool deterministic) {
  enum { POINTS_PER_THREAD = 512 };
  for (unsigned thread = 0; thread < job->cavities->count; thread++)
    *(cavity *)abel_slot(job->cavities, thread) = (cavity){job->graph, job->points};
  abel_status status = ABEL_OK;
  for (job->step = (UINT64_C(1) << bit_width(job->count - 1)) / 2; job->step && !status;
       job->step /= 2) {
    job->level_count = ((job->count - 1) / job->step + 1) / 2;
    job->stride = deterministic ? abel_scattering_stride(job->level_count) : 1;
    status = abel_speculate(
        job->runtime, abel_lifo(NULL),
        (abel_work){sizeof(uint32_t), .count = job->level_count, .range = true,
                    .name = "Triangulate",
                    .threads = (unsigned)min_u64(divide_up(job->level_count, POINTS_PER_THREAD),
                                                 ABEL_MAX_THREADS)},
        insert, job, &(abel_speculate_options){deterministic});
  }
  return status;
}

abel_status abel_delaunay(abel_mesh *mesh, abel_runtime *runtime, const abel_mesh *input,
                          const abel_mesh_options *options) {
  abel_mesh made = {input->point_count, .first_id = input->first_id};
  triangulation job = {runtime, .cavities = abel_per_thread(runtime, sizeof(cavity))};
  abel_status status = job.cavities
                           ? abel_validate_mesh(&(abel_mesh){input->point_count, input->points,
                                                             .first_id = input->first_id})
                           : ABEL_ERROR_MEMORY;
  if (!status && input->segment_count)
    status =
        abel_fail(ABEL_ERROR_ARGUMENT, "triangulating cannot keep segments; give only the points");
  if (!status) status = sort_points(&job, input);
  if (!status) status = abel_morph_create(&job.graph, runtime, &triangle_graph);
  if (!status) status = start_mesh(&job);
  if (!status) status = insert_levels(&job, options && options->deterministic);
  abel_free(job.homes);
  if (!status) status = abel_collect_triangles(&made, runtime, job.graph, job.points);
  abel_morph_destroy(job.graph);
  if (!status) status = abel_rename_points(&made, runtime, job.order);
  if (!status)
    made.points = memcpy(job.points, input->points, input->point_count * sizeof *job.points);
  if (status) {
    abel_free(job.points);
    abel_mesh_release(&made);
  }
  abel_free(job.order);
  abel_cavities_destroy(job.cavities);
  *mesh = made;
  return status;
}
