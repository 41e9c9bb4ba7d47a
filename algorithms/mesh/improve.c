/* The operators of refinement (Ruppert, 1995). A skinny triangle gets a new point inside its
 * circle. If a segment hides that point, or has it within the circle on its own length, the segment
 * is split instead. The point is the centre, or one nearer to the shortest side where that makes a
 * good triangle with it (Ungor, 2004), which saves many points.
 *
 * Two segments at a sharp corner could split each other for ever. So a segment is split at a power
 * of two from its own end, which puts points on both at equal distances, and a triangle whose
 * shortest side joins two such points is left alone (Miller, Pav and Walkington, 2003). */
#include "algorithms/mesh/refinement.h"

#include <abel/atomics.h>

/* A side this short, beside its coordinates, is a few steps of a double. */
#define FINEST_SHARE 0x1p-48

static bool violates(const refinement *job, const triangle_side *side) {
  if (side->is_segment) return false;
  const triangle *beyond = triangle_in(job->graph, side->outer);
  return abel_circle_holds(triangle_in(job->graph, side->inner), job->points,
                           job->points[beyond->corners[place_opposite(beyond, side)]]);
}

bool abel_needs_flip(const refinement *job, abel_morph_node *node) {
  triangle_side side;
  for (unsigned corner = 0; corner < 3; corner++)
    if (reach_side(&side, job->graph, NULL, node, corner) && side.from < side.to &&
        violates(job, &side))
      return true;
  return false;
}

/* Lawson's flips make any mesh Delaunay, as far as its segments allow. */
void abel_flip_triangle(abel_iteration *iteration, const void *item, void *context) {
  const refinement *job = context;
  abel_morph_node *node = abel_morph_reach(job->graph, iteration, *(const abel_handle *)item);
  triangle_side side;
  for (unsigned corner = 0;
       node && corner < 3 && reach_side(&side, job->graph, iteration, node, corner); corner++) {
    if (!violates(job, &side)) continue;
    if (!abel_flip_side(job->graph, iteration, side)) return;
    const abel_handle both[] = {abel_morph_handle(side.inner), abel_morph_handle(side.outer)};
    abel_iteration_push(iteration, 0, &both[0]);
    abel_iteration_push(iteration, 0, &both[1]);
    return;
  }
}

ABEL_INLINE bool is_sharp(const refinement *job, abel_point a, abel_point apex, abel_point b) {
  const double dot = dot_at(a, apex, b);
  return dot > 0 && dot * dot > (1 - job->squared_sine) * squared_distance(a, apex) *
                                    squared_distance(b, apex);
}

/* The place of the smallest angle. */
ABEL_INLINE unsigned sharpest_of(const abel_point at[3]) {
  const double sides[] = {squared_distance(at[1], at[2]), squared_distance(at[2], at[0]),
                          squared_distance(at[0], at[1])};
  const unsigned shorter = sides[1] < sides[0];
  return sides[2] < sides[shorter] ? 2 : shorter;
}

ABEL_INLINE void locate_corners(abel_point at[3], const refinement *job, const triangle *shape) {
  for (size_t i = 0; i < 3; i++) at[i] = job->points[shape->corners[i]];
}

bool abel_is_skinny(const refinement *job, abel_morph_node *node) {
  abel_point at[3];
  locate_corners(at, job, triangle_in(job->graph, node));
  /* The sine of the smallest angle is twice the area over the two longer sides. */
  const double sides[] = {squared_distance(at[1], at[2]), squared_distance(at[2], at[0]),
                          squared_distance(at[0], at[1])};
  const double area =
      (at[1].x - at[0].x) * (at[2].y - at[0].y) - (at[1].y - at[0].y) * (at[2].x - at[0].x);
  const double with_first = sides[0] * (sides[1] > sides[2] ? sides[1] : sides[2]);
  const double longer = with_first > sides[1] * sides[2] ? with_first : sides[1] * sides[2];
  return area * area < job->squared_sine * longer;
}

static bool is_too_fine(abel_point a, abel_point b) {
  const double finest = FINEST_SHARE * magnitude_of(a, b) + 4 * LEAST_COORDINATE;
  return squared_distance(a, b) < finest * finest;
}

static bool is_on_segment(const refinement *job, uint32_t point) {
  return point >= job->input_count && job->origins[point][0] != job->origins[point][1];
}

static bool spans_sharp_corner(const refinement *job, uint32_t one, uint32_t other) {
  if (!is_on_segment(job, one) || !is_on_segment(job, other)) return false;
  const uint32_t *ends = job->origins[one];
  const bool shared[] = {ends[0] == job->origins[other][0] || ends[0] == job->origins[other][1],
                         ends[1] == job->origins[other][0] || ends[1] == job->origins[other][1]};
  if (shared[0] == shared[1]) return false;
  const abel_point apex = job->points[ends[shared[1]]];
  const double ratio =
      squared_distance(job->points[one], apex) / squared_distance(job->points[other], apex);
  return fabs(ratio - 1) < 0.002 && is_sharp(job, job->points[one], apex, job->points[other]);
}

static abel_point representable(abel_point point) {
  return (abel_point){fabs(point.x) < LEAST_COORDINATE ? 0 : point.x,
                      fabs(point.y) < LEAST_COORDINATE ? 0 : point.y};
}

/* On the line that halves the shortest side, a to b. The centre is half the cotangent of the angle
 * opposite away from it, in lengths of that side. */
static abel_point off_centre(const refinement *job, abel_point a, abel_point b, abel_point apex) {
  const abel_point along = {b.x - a.x, b.y - a.y};
  const double area = along.x * (apex.y - a.y) - along.y * (apex.x - a.x);
  const double half_dot = dot_at(a, apex, b) / 2;
  const double reach = half_dot < job->reach * area ? half_dot / area : job->reach;
  return representable(
      (abel_point){a.x + (along.x / 2 - reach * along.y), a.y + (along.y / 2 + reach * along.x)});
}

/* A point on the boundary that has been rounded inward is moved out, as it might be beyond a corner
 * that is very near. */
static abel_point splitting_point(const refinement *job, triangle_side segment) {
  const bool from_end = segment.to < job->input_count && segment.from >= job->input_count;
  const abel_point a = job->points[from_end ? segment.to : segment.from];
  const abel_point b = job->points[from_end ? segment.from : segment.to];
  const double length = sqrt(squared_distance(a, b));
  const bool by_shells = (segment.from < job->input_count) != (segment.to < job->input_count);
  const double share = by_shells ? ldexp(1, ilogb(length * 2 / 3)) / length : 0.5;
  abel_point point =
      representable((abel_point){a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)});
  const abel_point from = job->points[segment.from];
  const abel_point to = job->points[segment.to];
  const abel_point rounded = point;
  for (int doubling = -53; !segment.outer && turn(from, to, point) > 0; doubling++) {
    const double step = ldexp(magnitude_of(a, b), doubling) / length;
    point = representable(
        (abel_point){rounded.x + step * (to.y - from.y), rounded.y - step * (to.x - from.x)});
  }
  return point;
}

/* Walks along the line from a triangle's corner to the point, which is inside its circle. Ends with
 * `inner` as the triangle that holds the point, or at the segment in the way, or returns false. */
static bool walk_to(triangle_side *side, const cavity *hole, abel_morph_node *node,
                    abel_point point) {
  for (const abel_point *origin = NULL;; node = side->outer) {
    const uint32_t *corners = triangle_in(hole->graph, node)->corners;
    unsigned exits = 0;
    for (unsigned i = 0; i < 3; i++)
      exits |= (unsigned)(turn(hole->points[corners[after(i)]], hole->points[corners[before(i)]],
                               point) < 0)
               << i;
    *side = (triangle_side){.inner = node};
    if (!exits) return true;
    unsigned exit = (unsigned)__builtin_ctz(exits);
    if (origin && (exits & (exits - 1))) {
      const unsigned between =
          (unsigned)__builtin_ctz(~exits); /* the corner that both sides have */
      exit = turn(*origin, point, hole->points[corners[between]]) > 0 ? before(between)
                                                                      : after(between);
    }
    if (!origin) origin = &hole->points[corners[exit]];
    if (!reach_side(side, hole->graph, hole->iteration, node, exit)) return false;
    if (side->is_segment) return true;
  }
}

/* Leaves the side as it is if there is none. */
static void find_encroached(triangle_side *segment, const cavity *hole) {
  for (const triangle_side *side = hole->rim; side < hole->rim + hole->rim_count; side++)
    if (side->is_segment &&
        dot_at(hole->points[side->from], hole->centre, hole->points[side->to]) < 0)
      *segment = *side;
}

/* Only rounding can make this false. */
static bool sees_whole_rim(const cavity *hole) {
  bool sees = true;
  for (const triangle_side *side = hole->rim; side < hole->rim + hole->rim_count; side++)
    sees &= turn(hole->points[side->from], hole->points[side->to], hole->centre) > 0;
  return sees;
}

static uint32_t add_point(refinement *job, refiner *self, const triangle_side *split) {
  if (self->next_point == self->end_point) {
    self->next_point = (uint32_t)abel_atomic_add_u64(&job->used, POINT_BLOCK);
    self->end_point = self->next_point + POINT_BLOCK;
  }
  const uint32_t point = self->next_point++;
  job->points[point] = self->hole.centre;
  self->inserted = true;
  if (!split->is_segment) return point;
  const uint32_t own_ends[] = {split->from, split->to};
  const uint32_t *ends = split->from >= job->input_count ? job->origins[split->from]
                         : split->to >= job->input_count ? job->origins[split->to]
                                                         : own_ends;
  memcpy(job->origins[point], ends, sizeof own_ends);
  return point;
}

void abel_improve_triangle(abel_iteration *iteration, const void *item, void *context) {
  refinement *job = context;
  refiner *self = abel_slot(job->refiners, abel_iteration_worker(iteration)->thread);
  cavity *hole = &self->hole;
  hole->iteration = iteration;
  self->calls++;
  abel_morph_node *node = abel_morph_reach(job->graph, iteration, *(const abel_handle *)item);
  if (!node || !abel_is_skinny(job, node)) return;
  const triangle *shape = triangle_in(job->graph, node);
  abel_point at[3];
  locate_corners(at, job, shape);
  const unsigned apex = sharpest_of(at);
  if (is_too_fine(at[after(apex)], at[before(apex)]) ||
      spans_sharp_corner(job, shape->corners[after(apex)], shape->corners[before(apex)]))
    return;
  const abel_point centre = off_centre(job, at[after(apex)], at[before(apex)], at[apex]);
  triangle_side side;
  if (!walk_to(&side, hole, node, centre)) return;
  if (!side.is_segment) {
    if (!abel_dig_cavity(hole, side.inner, centre)) return;
    find_encroached(&side, hole);
  }
  if (side.is_segment && (is_too_fine(job->points[side.from], job->points[side.to]) ||
                          !abel_dig_at_segment(hole, side, splitting_point(job, side))))
    return;
  if (!sees_whole_rim(hole) || !abel_commit(iteration) ||
      !abel_fill_cavity(hole, add_point(job, self, &side)))
    return;
  if (side.is_segment) abel_iteration_push(iteration, 0, item);
  for (size_t i = 0; i < hole->node_count; i++) {
    const abel_handle made = abel_morph_handle(hole->nodes[i]);
    if (abel_is_skinny(job, hole->nodes[i])) abel_iteration_push(iteration, 0, &made);
  }
}
