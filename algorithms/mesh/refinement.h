/* A mesh while it is being refined. Its points are the input's in the order of a curve, and then
 * those that are added. */
#ifndef ABEL_ALGORITHMS_MESH_REFINEMENT_H
#define ABEL_ALGORITHMS_MESH_REFINEMENT_H

#include "algorithms/mesh/cavity.h"

/* Threads take new points in blocks of so many. */
enum { POINT_BLOCK = 256 };

typedef struct refiner {
  cavity hole;
  uint32_t next_point; /* of its block */
  uint32_t end_point;
  uint64_t calls;
  bool inserted;
} refiner;

typedef struct refinement {
  abel_runtime *runtime;
  abel_morph *graph;
  uint32_t input_count;
  uint32_t *order; /* for each of those points, its index in the input */
  abel_point *points;
  uint32_t (*origins)[2]; /* for an added point: the ends of the input's segment that it is on, or
                             zeros */
  abel_slots *refiners;
  double squared_sine; /* of the bound */
  double reach;        /* of an off-centre from its side, in lengths of that */
  char apart[ABEL_CACHE_LINE];
  uint64_t used; /* points, with the rest of each thread's block */
} refinement;

/* Sets the graph and the input's points. */
abel_status abel_load_mesh(refinement *job, const abel_mesh *input);

/* Gives the input's points their own indices again, and the others the next as they occur. */
abel_status abel_unload_mesh(abel_mesh *mesh, refinement *job, const abel_mesh *input);

/* These two operators take a handle. The tests say which triangles to start them on. */
abel_operator_fn abel_flip_triangle;
abel_operator_fn abel_improve_triangle;
bool abel_needs_flip(const refinement *job, abel_morph_node *node);
bool abel_is_skinny(const refinement *job, abel_morph_node *node);

#endif
