/* Meshes of triangles in the plane: Delaunay triangulation and refinement, on a morph graph. See
 * docs/meshes.md. A coordinate is zero, or between 1e-60 and 1e60 in size. */
#ifndef ABEL_MESH_H
#define ABEL_MESH_H

#include <abel/graph_io.h>

ABEL_BEGIN_DECLS

typedef struct abel_point {
  double x;
  double y;
} abel_point;

/* The arrays name a point by its index, from 0. */
typedef struct abel_mesh { /* NOLINT(clang-analyzer-optin.performance.Padding) */
  uint32_t point_count;
  abel_point *points;
  uint32_t triangle_count;
  uint32_t (*triangles)[3]; /* counterclockwise, in a result */
  uint32_t segment_count;
  uint32_t (*segments)[2]; /* edges that must be kept. The boundary's need not be given */
  uint32_t first_id;       /* 0 or 1: the number of the first point in files and messages */
} abel_mesh;

/* For a mesh that the library has made. It leaves it zero. */
ABEL_API void abel_mesh_release(abel_mesh *mesh);

typedef struct abel_mesh_options {
  bool deterministic;  /* the same arrays at any thread count */
  double min_angle;    /* for refining, in degrees up to ABEL_MOST_MIN_ANGLE; 0: 30 */
  uint32_t max_points; /* refining fails if it needs more; 0: 2^22, and 64 for each of the input */
} abel_mesh_options;

#define ABEL_MOST_MIN_ANGLE 30

/* Triangulates the convex hull of the input's points, and keeps their order. Of equal points, only
 * the first is in a triangle. The input must have no segments, and its triangles are not read.
 * The result's segments are the hull. */
ABEL_API abel_status abel_delaunay(abel_mesh *mesh, abel_runtime *runtime, const abel_mesh *input,
                                   const abel_mesh_options *options);
ABEL_API abel_status abel_delaunay_check(abel_runtime *runtime, const abel_mesh *input,
                                         const abel_mesh *mesh);

/* Adds points after the input's until no angle is below the bound, except at corners of the input
 * that are sharper, and where doubles are too coarse. Segments and the boundary are only split,
 * and points in no triangle are kept. */
ABEL_API abel_status abel_refine(abel_mesh *mesh, abel_runtime *runtime, const abel_mesh *input,
                                 const abel_mesh_options *options);
ABEL_API abel_status abel_refine_check(abel_runtime *runtime, const abel_mesh *input,
                                       const abel_mesh *mesh, const abel_mesh_options *options);

/* Only points, from Triangle's .node or a table. Of the options it heeds `columns`, as "X,Y",
 * `header` and `notes`. */
ABEL_API abel_status abel_points_read(abel_mesh *mesh, abel_runtime *runtime, const char *path,
                                      const abel_read_options *options);

/* BASE.node, BASE.ele and, if it is there, BASE.poly. `base` may end in one of those suffixes. */
ABEL_API abel_status abel_mesh_read(abel_mesh *mesh, abel_runtime *runtime, const char *base,
                                    const abel_read_options *options);

/* The same three files, which all appear or none. */
ABEL_API abel_status abel_mesh_write(abel_runtime *runtime, const abel_mesh *mesh,
                                     const char *base);
ABEL_API abel_status abel_mesh_write_svg(abel_runtime *runtime, const abel_mesh *mesh,
                                         const char *path);

ABEL_END_DECLS
#endif
