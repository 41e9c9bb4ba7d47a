/* A cavity has no point inside it, so its triangles form a tree. A depth-first search therefore
 * needs no marks, and meets the rim's sides in order. */
#include "algorithms/mesh/cavity.h"

#include "runtime/growable.h"
#include "runtime/status.h"

#include <stdlib.h>

static bool is_between(double value, double one, double other) {
  return (one < value && value < other) || (other < value && value < one);
}

static bool half_plane_holds(const triangle *shape, const abel_point *points, abel_point point) {
  const unsigned far = place_of(shape, AT_INFINITY);
  const abel_point a = points[shape->corners[after(far)]];
  const abel_point b = points[shape->corners[before(far)]];
  const double side = turn(a, b, point);
  return side > 0 ||
         (side == 0 && (is_between(point.x, a.x, b.x) || is_between(point.y, a.y, b.y)));
}

ABEL_INLINE bool circle_holds(const triangle *shape, const abel_point *points, abel_point point) {
  if (ABEL_UNLIKELY(is_beyond_hull(shape))) return half_plane_holds(shape, points, point);
  return in_circle(points[shape->corners[0]], points[shape->corners[1]], points[shape->corners[2]],
                   point) > 0;
}

bool abel_circle_holds(const triangle *shape, const abel_point *points, abel_point point) {
  return circle_holds(shape, points, point);
}

/* The arrays share a capacity. The last has the largest elements, so it gets no more than the
 * others. */
static bool grow(cavity *hole, size_t needed) {
  if (reserve_array(&hole->nodes, &(size_t){0}, needed, sizeof(void *)) &&
      reserve_array(&hole->rim, &(size_t){0}, needed, sizeof *hole->rim) &&
      reserve_array(&hole->pending, &hole->capacity, needed, sizeof *hole->pending))
    return true;
  abel_stop(abel_iteration_worker(hole->iteration), abel_out_of_memory());
  return false;
}

/* Adds a triangle, and all that can be reached through `count` of its sides, from the one opposite
 * that corner backward. No array has more than three entries beyond the nodes. */
ABEL_INLINE bool take_in(cavity *hole, size_t *pending, abel_morph_node *node, unsigned corner,
                         unsigned count) {
  if (ABEL_UNLIKELY(hole->node_count + 4 > hole->capacity) && !grow(hole, hole->node_count + 4))
    return false;
  hole->nodes[hole->node_count++] = node;
  for (unsigned i = 0; i < count; i++, corner = before(corner))
    if (!reach_side(&hole->pending[(*pending)++], hole->graph, hole->iteration, node, corner))
      return false;
  return true;
}

static bool dig_from(cavity *hole, abel_morph_node *node, unsigned corner, unsigned count) {
  size_t pending = 0;
  if (!take_in(hole, &pending, node, corner, count)) return false;
  while (pending) {
    const triangle_side side = hole->pending[--pending];
    if (side.is_segment ||
        !circle_holds(triangle_in(hole->graph, side.outer), hole->points, hole->centre))
      hole->rim[hole->rim_count++] = side;
    else if (!take_in(hole, &pending, side.outer,
                      before(place_opposite(triangle_in(hole->graph, side.outer), &side)), 2))
      return false;
  }
  return true;
}

static void begin(cavity *hole, abel_point centre, uint32_t from, uint32_t to) {
  hole->centre = centre;
  hole->split[0] = from;
  hole->split[1] = to;
  hole->node_count = hole->rim_count = 0;
}

bool abel_dig_cavity(cavity *hole, abel_morph_node *holder, abel_point centre) {
  begin(hole, centre, AT_INFINITY, AT_INFINITY);
  return dig_from(hole, holder, 2, 3);
}

bool abel_dig_at_segment(cavity *hole, triangle_side segment, abel_point centre) {
  begin(hole, centre, segment.from, segment.to);
  return dig_from(hole, segment.inner,
                  before(place_opposite(triangle_in(hole->graph, segment.inner), &segment)), 2) &&
         (!segment.outer ||
          dig_from(hole, segment.outer,
                   before(place_opposite(triangle_in(hole->graph, segment.outer), &segment)), 2));
}

ABEL_INLINE bool join(abel_morph *graph, abel_iteration *iteration, abel_morph_node *node,
                      abel_morph_node *other, uint32_t from, uint32_t to) {
  return !other || abel_morph_link(graph, iteration, node, other, &(uint32_t){from ^ to});
}

ABEL_INLINE bool cut_loose(abel_morph *graph, abel_iteration *iteration, abel_morph_node *node) {
  while (abel_morph_degree(node))
    if (!abel_morph_unlink(graph, iteration, node, abel_morph_degree(node) - 1)) return false;
  return true;
}

ABEL_INLINE uint32_t is_split_end(const cavity *hole, uint32_t point) {
  return (point != AT_INFINITY) & ((point == hole->split[0]) | (point == hole->split[1]));
}

bool abel_fill_cavity(cavity *hole, uint32_t point) {
  abel_morph *graph = hole->graph;
  abel_iteration *iteration = hole->iteration;
  abel_morph_node **nodes = hole->nodes;
  const triangle_side *rim = hole->rim;
  const size_t count = hole->rim_count;
  for (size_t i = 0; i < hole->node_count; i++)
    if (!cut_loose(graph, iteration, nodes[i])) return false;
  for (; hole->node_count < count; hole->node_count++)
    if (!(nodes[hole->node_count] = abel_morph_add(graph, iteration))) return false;
  for (size_t i = 0, last = count - 1; i < count; last = i++) {
    const triangle_side side = rim[i];
    *triangle_in(graph, nodes[i]) = (triangle){{point, side.from, side.to},
                                               side.is_segment | is_split_end(hole, side.to) << 1 |
                                                   is_split_end(hole, side.from) << 2};
    if (!join(graph, iteration, nodes[i], side.outer, side.from, side.to) ||
        !join(graph, iteration, nodes[i], rim[last].to == side.from ? nodes[last] : NULL, point,
              side.from))
      return false;
  }
  return true;
}

bool abel_flip_side(abel_morph *graph, abel_iteration *iteration, triangle_side side) {
  abel_morph_node *const nodes[] = {side.inner, side.outer};
  triangle_side
      rim[2][2]; /* of each triangle: the side that leads to its apex, and the one from there */
  for (size_t i = 0; i < 2; i++) {
    const unsigned apex = place_opposite(triangle_in(graph, nodes[i]), &side);
    if (!reach_side(&rim[i][0], graph, iteration, nodes[i], after(apex)) ||
        !reach_side(&rim[i][1], graph, iteration, nodes[i], before(apex)))
      return false;
  }
  if (!abel_commit(iteration) || !cut_loose(graph, iteration, nodes[0]) ||
      !cut_loose(graph, iteration, nodes[1]))
    return false;
  for (size_t i = 0; i < 2; i++) {
    const triangle_side one = rim[i][1];
    const triangle_side next = rim[1 - i][0];
    *triangle_in(graph, nodes[i]) =
        (triangle){{one.from, one.to, next.to}, next.is_segment | (uint32_t)one.is_segment << 2};
    if (!join(graph, iteration, nodes[i], one.outer, one.from, one.to) ||
        !join(graph, iteration, nodes[i], next.outer, next.from, next.to))
      return false;
  }
  return join(graph, iteration, nodes[0], nodes[1], rim[0][0].to, rim[1][0].to);
}

void abel_cavities_destroy(abel_slots *cavities) {
  for (unsigned thread = 0; cavities && thread < cavities->count; thread++) {
    const cavity *hole = abel_slot(cavities, thread);
    free(hole->nodes);
    free(hole->rim);
    free(hole->pending);
  }
  abel_free(cavities);
}

uint64_t abel_scattering_stride(uint64_t count) {
  for (uint64_t stride = (uint64_t)((double)count * 0.381966) + 1;;
       stride++) { /* the golden section */
    uint64_t divisor = stride;
    for (uint64_t rest = count; rest;) {
      const uint64_t next = divisor % rest;
      divisor = rest;
      rest = next;
    }
    if (divisor == 1) return stride;
  }
}
