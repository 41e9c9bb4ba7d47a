/* A mesh as a morph graph, and the one step that changes it (Bowyer, 1981; Watson, 1981). The
 * triangles whose circles hold a new point form a cavity, which is filled with a fan around it.
 *
 * A node is a triangle, and an edge joins two that share a side. Its data is the exclusive or of
 * that side's ends, which is the same from both, and tells a triangle's three sides apart.
 *
 * The cavity's nodes are used again for the fan. So a handle stays good, and near its old place. */
#ifndef ABEL_ALGORITHMS_MESH_CAVITY_H
#define ABEL_ALGORITHMS_MESH_CAVITY_H

#include "algorithms/mesh/mesh.h"

#include <abel/morph.h>

/* While triangulating, each side of the hull has a triangle beyond it, with this for a corner. */
#define AT_INFINITY UINT32_MAX

typedef struct triangle {
  uint32_t corners[3]; /* counterclockwise */
  uint32_t segments;   /* a bit for each side that is one, by the corner opposite */
} triangle;

static const abel_morph_options triangle_graph = {sizeof(triangle), sizeof(uint32_t), 3,
                                                  .weight_type = ABEL_U32};

/* As seen from the triangle on its left. */
typedef struct triangle_side {
  uint32_t from;
  uint32_t to;
  abel_morph_node *inner;
  abel_morph_node *outer; /* NULL at the boundary */
  bool is_segment;
} triangle_side;

/* One thread's, which keeps its arrays from one point to the next. */
typedef struct cavity {
  abel_morph *graph;
  const abel_point *points;
  abel_iteration *iteration;
  abel_point centre;
  uint32_t split[2]; /* the ends of the segment that the centre is on, or AT_INFINITY */
  abel_morph_node **nodes;
  size_t node_count;
  triangle_side *rim; /* counterclockwise */
  size_t rim_count;
  triangle_side *pending;
  size_t capacity;
} cavity;

ABEL_INLINE triangle *triangle_in(const abel_morph *graph, const abel_morph_node *node) {
  return abel_morph_data(graph, node);
}

ABEL_INLINE bool is_beyond_hull(const triangle *shape) {
  return (shape->corners[0] == AT_INFINITY) | (shape->corners[1] == AT_INFINITY) |
         (shape->corners[2] == AT_INFINITY);
}

ABEL_INLINE unsigned place_of(const triangle *shape, uint32_t corner) {
  return (unsigned)(shape->corners[1] == corner) + 2U * (shape->corners[2] == corner);
}

/* The place of the corner that is not on a side which the triangle has. */
ABEL_INLINE unsigned place_opposite(const triangle *shape, const triangle_side *side) {
  return place_of(shape, shape->corners[0] ^ shape->corners[1] ^ shape->corners[2] ^ side->from ^
                             side->to);
}

/* The side opposite that corner. It reaches the triangle beyond, or returns false. */
ABEL_INLINE bool reach_side(triangle_side *side, const abel_morph *graph, abel_iteration *iteration,
                            abel_morph_node *node, unsigned corner) {
  const triangle *shape = triangle_in(graph, node);
  *side = (triangle_side){shape->corners[after(corner)], shape->corners[before(corner)], node, NULL,
                          shape->segments >> corner & 1};
  uint32_t found = 0; /* an edge's index plus one; which it is cannot be predicted */
  for (uint32_t edge = 0; edge < abel_morph_degree(node); edge++)
    found += (edge + 1) *
             (*(const uint32_t *)abel_morph_edge(graph, node, edge) == (side->from ^ side->to));
  return !found || (side->outer = abel_morph_neighbour(graph, iteration, node, found - 1));
}

/* For a triangle beyond the hull, the circle is the open half plane, and the open side itself. */
bool abel_circle_holds(const triangle *shape, const abel_point *points, abel_point point);

/* These two start from a triangle that holds the centre, or from a segment that it splits. They
 * cross no other segment, and return false if the iteration is abandoned. */
bool abel_dig_cavity(cavity *hole, abel_morph_node *holder, abel_point centre);
bool abel_dig_at_segment(cavity *hole, triangle_side segment, abel_point centre);

/* After the commit. It leaves the fan in `nodes`, or returns false. */
bool abel_fill_cavity(cavity *hole, uint32_t point);

/* Turns the side into the other diagonal of its two triangles. It reaches theirs, and commits. */
bool abel_flip_side(abel_morph *graph, abel_iteration *iteration, triangle_side side);

/* For one at the start of each slot. */
void abel_cavities_destroy(abel_slots *cavities);

/* Gives the mesh the graph's triangles, with the corners as they are, and its segments and hull. */
abel_status abel_collect_triangles(abel_mesh *mesh, abel_runtime *runtime, const abel_morph *graph,
                                   const abel_point *points);

/* A stride that visits that many items in a scattered order. Deterministic rounds take a run of
 * items at a time, and near ones would mostly conflict. */
uint64_t abel_scattering_stride(uint64_t count);

#endif
