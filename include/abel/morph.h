/* A graph that operators rewrite, inside abel_speculate; see docs/morph.md.
 *
 * A handle names a node for good, and is what items and data should hold. Reaching it acquires the
 * node, and gives a pointer that lasts until the operator returns or removes the node. As ever, an
 * operator first reaches all that it will read or change, then commits, and only then writes.
 *
 * Outside a loop, `iteration` is NULL. One thread may then change the graph, or many may read it
 * and write the data of different nodes. */
#ifndef ABEL_MORPH_H
#define ABEL_MORPH_H

#include <abel/graph.h>
#include <abel/speculate.h>

ABEL_BEGIN_DECLS

typedef struct abel_morph abel_morph;
typedef struct abel_morph_node abel_morph_node;

/* Zero names no node. The bits differ from run to run, so use them only to test for equality. */
typedef struct abel_handle {
  uint64_t bits;
} abel_handle;

typedef struct abel_morph_options {
  /* Of your data, which starts as zero and is aligned to at most 16. With 0 there is none. */
  size_t node_size;      /* up to 4096 bytes */
  size_t edge_size;      /* up to 256 */
  uint32_t usual_degree; /* up to so many edges lie within their node, which is faster; 0: 4 */
  bool directed;         /* an edge is known at both ends even so */
  /* For converting: an edge's data starts with its weight, of this type. ABEL_F64 takes that of any
   * graph. It must be set if the graph has weights and edges have data. */
  abel_type weight_type;
} abel_morph_options;

/* The runtime must outlive it, and run all its loops. It holds at most 2^31 nodes at a time. */
ABEL_API abel_status abel_morph_create(abel_morph **morph, abel_runtime *runtime,
                                       const abel_morph_options *options);
ABEL_API void abel_morph_destroy(abel_morph *morph);

/* Unless it is directed, the graph must be symmetric, and an edge and its reverse become one. */
ABEL_API abel_status abel_morph_from_graph(abel_morph **morph, abel_runtime *runtime,
                                           const abel_graph *graph,
                                           const abel_morph_options *options);

/* The handle of a node of that graph. */
ABEL_INLINE abel_handle abel_morph_original(abel_node node);

/* The nodes that are left; use abel_free. They are in the order in which they were added, which is
 * the same at any thread count, unless a loop that was not deterministic has added any. */
ABEL_API abel_status abel_morph_list(abel_handle **handles, size_t *count, const abel_morph *morph);

/* Node i of the graph is the i-th of that list. An undirected edge becomes one each way. */
ABEL_API abel_status abel_morph_to_graph(abel_graph **graph, const abel_morph *morph);

/* NULL if the node was removed, or if the iteration is abandoned: see abel_abandoned. After the
 * commit, a node that was neither reached before nor added since is an error. */
ABEL_API abel_morph_node *abel_morph_reach(const abel_morph *morph, abel_iteration *iteration,
                                           abel_handle handle);

/* Reaches the other end of an edge, by its index at this node. NULL if the iteration is abandoned.
 */
ABEL_API abel_morph_node *abel_morph_neighbour(const abel_morph *morph, abel_iteration *iteration,
                                               const abel_morph_node *node, uint32_t edge);
/* Reaches them all, or returns false. */
ABEL_API bool abel_morph_reach_neighbours(const abel_morph *morph, abel_iteration *iteration,
                                          const abel_morph_node *node);

ABEL_INLINE abel_handle abel_morph_handle(const abel_morph_node *node);

/* Only if the options gave a `node_size`. */
ABEL_INLINE void *abel_morph_data(const abel_morph *morph, const abel_morph_node *node);

/* Its edges, in either direction. Parallel edges each count, and a loop counts once. */
ABEL_INLINE uint32_t abel_morph_degree(const abel_morph_node *node);

/* For an index below the degree. The data lasts until the node's edges change. */
ABEL_INLINE const void *abel_morph_edge(const abel_morph *morph, const abel_morph_node *node,
                                        uint32_t edge);
ABEL_INLINE bool abel_morph_leads_out(const abel_morph *morph, const abel_morph_node *node,
                                      uint32_t edge);

/* The calls below come after the commit. On a mistake, or if memory runs out, they change nothing,
 * stop the loop with that error, and return NULL or false. */
ABEL_API abel_morph_node *abel_morph_add(abel_morph *morph, abel_iteration *iteration);

/* With its edges, so its neighbours must have been reached. Its memory is used again at once. */
ABEL_API bool abel_morph_remove(abel_morph *morph, abel_iteration *iteration,
                                abel_morph_node *node);

/* Adds an edge, as the last of both. It copies the data, which may be another edge's; NULL is zero
 * bytes. */
ABEL_API bool abel_morph_link(abel_morph *morph, abel_iteration *iteration, abel_morph_node *from,
                              abel_morph_node *to, const void *data);

/* These two search the other end's edges, so it must have been reached. At each end, the last edge
 * takes the index of one that is unlinked. */
ABEL_API bool abel_morph_unlink(abel_morph *morph, abel_iteration *iteration, abel_morph_node *node,
                                uint32_t edge);
ABEL_API bool abel_morph_set_edge(abel_morph *morph, abel_iteration *iteration,
                                  abel_morph_node *node, uint32_t edge, const void *data);

ABEL_END_DECLS

#include <abel/inline/morph.h>

#endif
