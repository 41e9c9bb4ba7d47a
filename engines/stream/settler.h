/* Lets a monotone program go on within one range, for as long as its nodes change. A search then
 * takes an iteration for each time that it leaves a range, and not for each edge. */
#ifndef ABEL_ENGINES_STREAM_SETTLER_H
#define ABEL_ENGINES_STREAM_SETTLER_H

#include "engines/stream/vertices.h"

enum {
  SETTLING_ROOM =
      80,         /* to spare, in bytes for each node of a range; half then holds a road's edges */
  INNER_SHARE = 4 /* of the edges: with fewer within the ranges, it deserves no effort */
};

typedef struct inner_edge {
  uint32_t next; /* of the same source */
  uint32_t to;
} inner_edge;

/* Edges within a range are linked by source, and numbered from 1. */
typedef struct abel_settler {
  abel_vertices *vertices;
  size_t capacity; /* 0: it is never used */
  size_t count;
  inner_edge *edges;
  double *weights;    /* by edge, or NULL */
  uint32_t *first;    /* by place */
  uint32_t *lists[2]; /* of places: those that send, and those that they reach */
  bool *reached;      /* by place */
} abel_settler;

/* Takes at most half of `spare`, for at most that many edges. Destroy it after a failure too. */
abel_status abel_settler_create(abel_settler *settler, abel_vertices *vertices, uint64_t most_edges,
                                uint64_t *spare);
void abel_settler_destroy(abel_settler *settler);

bool abel_settling_pays(const abel_settler *settler);

/* Keeps those that end in the range, as far as there is room. The others only wait for a later
 * iteration. */
void abel_add_inner_edges(abel_settler *settler, unsigned range, const abel_stream_edges *edges);

/* With the range's states and latest signals loaded, and nothing gathered. Every node that speaks
 * on the way remains a speaker, with its last signal. It stores the range, and forgets the edges.
 */
abel_status abel_settle_range(abel_settler *settler, unsigned range);

#endif
