/* Edge operators: say what crosses an edge and what a node does with it, and the library runs that
 * over a graph. An active node sends one message along all its edges; each edge may change it; the
 * node at the other end takes it into its value, and may become active. See docs/edges.md. */
#ifndef ABEL_EDGES_H
#define ABEL_EDGES_H

#include <abel/for_each.h>
#include <abel/graph.h>

ABEL_BEGIN_DECLS

/* The node for which an operator's function is called. */
typedef struct abel_site {
  abel_node node;
  uint64_t degree; /* how many edges it sends along */
  uint64_t round;  /* from 0 when the frontier is created; always 0 in the asynchronous loop */
  void *context;
  const abel_worker *worker; /* for reducers, bags and abel_stop */
} abel_site;

/* The edge that a message crosses, in the direction in which it travels. */
typedef struct abel_hop {
  abel_node from;
  abel_node to;
  void *context;
} abel_hop;

/* A promise that a message is useless to a node that gets a better one, whichever comes first. */
typedef enum abel_drop {
  ABEL_DROP_NOTHING = 0,
  ABEL_DROP_WORSE,         /* `receive` ignores a message after one of a lower priority */
  ABEL_DROP_WORSE_OR_EQUAL /* and after one of the same, so it breaks no ties */
} abel_drop;

/* An operator, bound to the nodes' values. The macros below and abel_algebra make one. */
typedef struct abel_edge_operator {
  const struct abel_edge_code *code;
  void *values;
  void *context;
} abel_edge_operator;

/* Defines `abel_edge_operator name(value_type *values, void *context)`, where `values` has an
 * element for each node. The other arguments are designated initialisers that name functions, which
 * are inlined. Only `.receive` is required. With V the value's type and M the message's:
 *
 *   .send      M (V *value)              What an active node sends. Default: its value.
 *   .silent    bool (V value)            Whether an active node has nothing to send after all.
 *   .along     M (M, weight_type)        What an edge makes of it. Default: nothing changes.
 *   .receive   bool (V *value, M)        Takes it in, and says whether the node becomes active.
 *   .done      bool (V value)            Whether `receive` would ignore any more, even this round.
 *   .priority  uint64_t (M)              Lower is more urgent, and for `.drop`, better.
 *   .combine   M (M, M)                  One message that has the effect of the two.
 *   .drop      an abel_drop              Needs a priority.
 *
 * The first six have a form, such as `.send_at`, with one more parameter: an abel_hop for
 * `.along_at`, and an abel_site for the others. In C++, give them in the order above.
 *
 * One thread at a time works on a node, and on the others of its aligned group of 64. So `send` and
 * `receive` need no atomics to change its value, or its element of an array in the context. They
 * must not look at another node's, nor keep the pointer, which may be to a copy. The other
 * functions must change nothing, as they may be called at any time; so must `send`, if there is a
 * `.drop`.
 *
 * With a `.drop`, `.receive` may also be tried on a copy, and so must change nothing but the value.
 * A message may then also arrive twice, which must change nothing the second time.
 *
 * Weights are converted to `weight_type`, a float or an integer of 32 or 64 bits. One that an
 * integer type cannot hold is an error. Edges without a weight weigh 1. */
#define ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(name, value_type, message_type, weight_type, ...)       \
  ABEL_STAMP_EDGE_OPERATOR(name, value_type, message_type, weight_type, ABEL_TYPE_OF(weight_type), \
                           __VA_ARGS__)

/* The same, but no weight is read: `along` gets a uint32_t of 1. */
#define ABEL_DEFINE_EDGE_OPERATOR(name, value_type, message_type, ...)                             \
  ABEL_STAMP_EDGE_OPERATOR(name, value_type, message_type, uint32_t, ABEL_NONE, __VA_ARGS__)

/* What a node keeps of its value and a message. It becomes active if that changes the value. */
typedef enum abel_keep {
  ABEL_KEEP_MIN,
  ABEL_KEEP_MAX,
  ABEL_KEEP_SUM /* a node that sends is left with zero; needs a limit on the rounds */
} abel_keep;

typedef enum abel_weighing {
  ABEL_IGNORE_WEIGHT,
  ABEL_ADD_WEIGHT,
  ABEL_MULTIPLY_BY_WEIGHT,
  ABEL_BOUND_BY_WEIGHT /* no less than the weight under ABEL_KEEP_MIN; otherwise no more */
} abel_weighing;

/* The common operators by name. A node sends its value, which is an ABEL_U32, ABEL_U64, ABEL_F32 or
 * ABEL_F64. Integers stop at their largest value. A loop without a limit on its rounds refuses
 * weights, and negative values to multiply, that would let a message improve for ever around a
 * cycle. */
ABEL_API abel_edge_operator abel_algebra(abel_keep keep, abel_weighing weighing,
                                         abel_values values);

/* A set of nodes, given in one of three ways. Zero is the empty set. */
typedef struct abel_nodes {
  const abel_node *list; /* repeats count once */
  size_t count;          /* of the list */
  const uint64_t *bits;  /* as in <abel/bitset.h> */
  bool all;
} abel_nodes;

ABEL_INLINE abel_nodes abel_node_list(const abel_node *list, size_t count) {
  const abel_nodes nodes = {list, count, NULL, false};
  return nodes;
}

typedef enum abel_direction {
  ABEL_FORWARD = 0, /* from an edge's source to its destination */
  ABEL_BACKWARD,    /* this and the next build the in-edges if they must */
  ABEL_BOTH_WAYS    /* so in a symmetric graph, each neighbour gets a message twice */
} abel_direction;

typedef struct abel_async_options {
  abel_direction direction;
  abel_worklist worklist; /* default: by priority, in buckets sized to the graph; or else a FIFO */
  const char *name;       /* as in abel_work */
  bool no_echoes;         /* has no effect */
  unsigned threads;       /* the most to use; 0: as many as the work repays */
} abel_async_options;

/* Runs from the `start` nodes until none is active, in no fixed order. A node that becomes active
 * several times before its turn may send only once. */
ABEL_API abel_status abel_edges_async(abel_runtime *runtime, const abel_graph *graph,
                                      abel_edge_operator op, abel_nodes start,
                                      const abel_async_options *options);

/* How a round's messages travel. It changes only the order in which a node receives them. */
typedef enum abel_round_mode {
  ABEL_ROUND_AUTO = 0,
  ABEL_ROUND_PUSH, /* from each active node to its neighbours' owners */
  ABEL_ROUND_PULL, /* each node looks at its neighbours; builds the in-edges if it must */
  ABEL_ROUND_BINS  /* sorted into cache-sized ranges of nodes; without room for that, it pulls */
} abel_round_mode;

typedef struct abel_frontier_options {
  abel_direction direction;
  abel_round_mode mode;
  bool no_bins; /* in the automatic mode, which otherwise may take up to 6 bytes an edge and
                   direction */
  uint64_t expected_rounds; /* if calls run one each: tells in advance whether bins will pay */
  /* An array of what each node sends, in place of `send` and `silent`. It must not change during a
   * round, so it cannot be the values. */
  const void *messages;
  /* For an operator with `.done`, as in abel_bfs_options. */
  uint32_t alpha;
  uint32_t beta;
  const char *name; /* counts rounds under it, as Pushes, Pulls and Bins */
  unsigned threads; /* the most to use; 0: as many as each round repays */
} abel_frontier_options;

/* The active nodes of a loop in rounds. In a round, all of them send before any node receives. */
typedef struct abel_frontier abel_frontier;

/* Set its nodes next. The runtime, the graph and the values must outlive it, and the graph must not
 * change. The values may, between calls. */
ABEL_API abel_status abel_frontier_create(abel_frontier **frontier, abel_runtime *runtime,
                                          const abel_graph *graph, abel_edge_operator op,
                                          const abel_frontier_options *options);
ABEL_API void abel_frontier_destroy(abel_frontier *frontier);

/* Makes just these nodes active. */
ABEL_API abel_status abel_frontier_set(abel_frontier *frontier, abel_nodes nodes);

#define ABEL_UNTIL_EMPTY UINT64_MAX

/* Runs that many rounds, or until the frontier is empty. The nodes that a round makes active are
 * the frontier of the next. A failure on the way, or abel_stop, leaves it empty and the values part
 * way; a call that is refused changes nothing. */
ABEL_API abel_status abel_frontier_advance(abel_frontier *frontier, uint64_t rounds);

/* The same, but the frontier stays as it is, whatever `receive` returns. */
ABEL_API abel_status abel_frontier_repeat(abel_frontier *frontier, uint64_t rounds);

ABEL_API size_t abel_frontier_count(const abel_frontier *frontier);

/* The active nodes, in no order, valid until the frontier changes; NULL if memory runs out. */
ABEL_API const abel_node *abel_frontier_nodes(abel_frontier *frontier);

/* Frees the bins that rounds have built and left with the graph. No loop may be running on it. */
ABEL_API void abel_graph_drop_bins(abel_graph *graph);

ABEL_END_DECLS

#include <abel/inline/edge_stamp.h>

#endif
