/* What the parts of this folder share about a mesh in arrays. */
#ifndef ABEL_ALGORITHMS_MESH_MESH_H
#define ABEL_ALGORITHMS_MESH_MESH_H

#include "algorithms/mesh/predicates.h"

#include <abel/memory.h>

#include <limits.h>

enum { MOST_POINTS = INT32_MAX, MOST_TRIANGLES = UINT32_MAX / 3 };
#define NO_SIDE UINT32_MAX

static inline unsigned after(unsigned corner) { return corner == 2 ? 0 : corner + 1; }
static inline unsigned before(unsigned corner) { return corner == 0 ? 2 : corner - 1; }

/* Side 3t + i is that of triangle t which lies opposite its corner i, and runs counterclockwise. */
static inline uint32_t apex_of(const abel_mesh *mesh, uint32_t side) {
  return mesh->triangles[side / 3][side % 3];
}
static inline uint32_t start_of(const abel_mesh *mesh, uint32_t side) {
  return mesh->triangles[side / 3][after(side % 3)];
}
static inline uint32_t finish_of(const abel_mesh *mesh, uint32_t side) {
  return mesh->triangles[side / 3][before(side % 3)];
}

/* Fails unless the coordinates are within range, and each index names a point. */
abel_status abel_validate_mesh(const abel_mesh *mesh);

abel_status abel_settle_min_angle(double *degrees, const abel_mesh_options *options);

/* The smallest angle of a triangle, in degrees; and if `corner` is not NULL, where it is. */
double abel_least_angle(const abel_mesh *mesh, uint32_t triangle, unsigned *corner);

/* The indices of the points along a Hilbert curve, with equal points together and in their own
 * order. */
abel_status abel_order_points(uint32_t **order, abel_runtime *runtime, const abel_point *points,
                              uint32_t count);

/* Point i becomes from[indices[i]]. */
abel_status abel_gather_points(abel_point *to, abel_runtime *runtime, const abel_point *from,
                               const uint32_t *indices, uint32_t count);

/* In the triangles and segments, puts indices[p] for each point p. */
abel_status abel_rename_points(abel_mesh *mesh, abel_runtime *runtime, const uint32_t *indices);

/* That of the .node, the .ele or the .poly. */
enum { MESH_FILES = 3 };
abel_status abel_mesh_path(char path[PATH_MAX], const char *base, size_t file);

/* How the triangles fit together. */
typedef struct mesh_sides {
  uint32_t *twins;   /* by side: the one that runs the other way, or NO_SIDE */
  uint8_t *segments; /* by triangle: a bit for each side that is a segment or on the boundary */
} mesh_sides;

/* For counterclockwise triangles. Fails if two overlap along an edge, or a segment is no edge; the
 * message gives a point's index as `names` has it, unless that is NULL. Release them after a
 * failure too. */
abel_status abel_match_sides(mesh_sides *sides, abel_runtime *runtime, const abel_mesh *mesh,
                             const uint32_t *names);
void abel_sides_release(mesh_sides *sides);

#endif
