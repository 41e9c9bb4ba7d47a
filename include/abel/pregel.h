/* Vertex programs. In a superstep, `compute` runs for each vertex that is awake or has a message.
 * What it sends arrives in the next, combined into one message a vertex if there is a combiner. All
 * vertices start awake, with values of zero bytes; the run ends when all have halted and no message
 * is under way. */
#ifndef ABEL_PREGEL_H
#define ABEL_PREGEL_H

#include <abel/edges.h>
#include <abel/graph.h>
#include <abel/reducer.h>

ABEL_BEGIN_DECLS

#define ABEL_AGGREGATORS 4

/* What `compute` may read. The functions below give the rest. */
typedef struct abel_vertex {
  abel_node node;
  uint32_t vertices;  /* in the whole graph */
  uint64_t superstep; /* from 0 */
  void *context;
  double aggregated[ABEL_AGGREGATORS]; /* in the superstep before */
  struct {
    const uint64_t *offsets; /* of this vertex */
    const abel_node *neighbours;
    abel_values weights;
    const abel_csr *in; /* by vertex less `first`, or NULL */
    abel_node first;
    abel_reduction reductions[ABEL_AGGREGATORS];
    double totals[ABEL_AGGREGATORS];
    struct abel_post *post;
    size_t message_size;
    void *outbox;
    bool halted;
    bool casting;
  } engine; /* only for inlining */
} abel_vertex;

ABEL_INLINE uint64_t abel_out_degree(const abel_vertex *vertex);

/* For an index below the out-degree. */
ABEL_INLINE abel_node abel_neighbour(const abel_vertex *vertex, uint64_t index);
ABEL_INLINE double abel_weight(const abel_vertex *vertex, uint64_t index);

/* The same for the edges that lead to it. Without `.in_edges` in the options, they end the run with
 * an error. */
ABEL_INLINE uint64_t abel_in_degree(const abel_vertex *vertex);
ABEL_INLINE abel_node abel_in_neighbour(const abel_vertex *vertex, uint64_t index);
ABEL_INLINE double abel_in_weight(const abel_vertex *vertex, uint64_t index);

ABEL_INLINE void abel_vote_to_halt(abel_vertex *vertex);

/* An aggregator that is not below ABEL_AGGREGATORS ends the run with an error. */
ABEL_INLINE void abel_aggregate(abel_vertex *vertex, unsigned aggregator, double value);

/* To any vertex. One that does not exist ends the run with an error. Here and below, `message` must
 * point to the program's message type, and is copied at once. */
ABEL_INLINE void abel_send_to(abel_vertex *vertex, abel_node to, const void *message);

/* Along every out-edge, each time that it is called. This is far cheaper than sending to each
 * neighbour. */
ABEL_INLINE void abel_broadcast(abel_vertex *vertex, const void *message);

/* The macros below make one. */
typedef struct abel_pregel_program abel_pregel_program;

typedef enum abel_delivery {
  ABEL_DELIVER_AUTO = 0,
  ABEL_DELIVER_PUSH,
  ABEL_DELIVER_PULL
} abel_delivery;
typedef enum abel_selection {
  ABEL_SELECT_AUTO = 0,
  ABEL_SELECT_LIST,
  ABEL_SELECT_SCAN
} abel_selection;

typedef struct abel_pregel_options {
  void *context;
  abel_reduction reductions[ABEL_AGGREGATORS];
  uint64_t supersteps;    /* the most to run; 0: no limit */
  abel_delivery delivery; /* of broadcasts; pulling builds the in-edges if it must */
  abel_selection
      selection; /* of the vertices to run: from a list of the woken, or by looking at all */
  bool in_edges; /* `compute` reads them, so they are built if they must be */
} abel_pregel_options;

typedef struct abel_pregel_result {
  void *values; /* by vertex; use abel_free */
  uint64_t supersteps;
  double aggregated[ABEL_AGGREGATORS]; /* in the last */
} abel_pregel_result;

/* Counts Supersteps, Pushes, Pulls, Bins and Lists under the region "Pregel". */
ABEL_API abel_status abel_pregel_run(abel_pregel_result *result, abel_runtime *runtime,
                                     const abel_graph *graph, const abel_pregel_program *program,
                                     const abel_pregel_options *options);

/* Writes a value's text, as snprintf does. */
typedef int abel_print_fn(char *text, size_t size, const void *value);

/* One "id text" line a vertex. Plain numbers need no printer: see abel_values_write. */
ABEL_API abel_status abel_pregel_write(abel_runtime *runtime, const abel_graph *graph,
                                       const abel_pregel_program *program, const void *values,
                                       abel_print_fn *print, const char *path);

/* Defines the program `name` from
 *   void compute(abel_vertex *, value_type *, const message_type *), whose message may be NULL, and
 *   message_type combiner(message_type, message_type), which is associative and commutative. */
#define ABEL_DEFINE_PREGEL(name, value_type, message_type, compute, combiner)                      \
  ABEL_STAMP_PREGEL(name, value_type, message_type, compute, combiner)

/* The same, but a broadcast passes through `message_type on_edge(message_type, double weight)` on
 * each edge. */
#define ABEL_DEFINE_WEIGHTED_PREGEL(name, value_type, message_type, compute, combiner, on_edge)    \
  ABEL_STAMP_WEIGHTED_PREGEL(name, value_type, message_type, compute, combiner, on_edge)

/* Without a combiner, from
 *   void compute(abel_vertex *, value_type *, message_type *messages, size_t count),
 * which gets all that were sent to the vertex, in no fixed order. It may sort or change them. */
#define ABEL_DEFINE_UNCOMBINED_PREGEL(name, value_type, message_type, compute)                     \
  ABEL_STAMP_UNCOMBINED_PREGEL(name, value_type, message_type, compute)

ABEL_END_DECLS

#include <abel/inline/pregel.h>

#endif
