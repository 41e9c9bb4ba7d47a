/* Vertex programs. In a superstep, `compute` runs for each vertex that is awake or has a message.
 * What it sends arrives in the next, combined into one message a vertex. All vertices start awake,
 * with values of zero bytes; the run ends when all have halted and no message is under way. */
#ifndef ABEL_PREGEL_H
#define ABEL_PREGEL_H

#include <abel/edges.h>
#include <abel/graph.h>
#include <abel/reducer.h>

#include <string.h>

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
    abel_reduction reductions[ABEL_AGGREGATORS];
    double totals[ABEL_AGGREGATORS];
    struct abel_post *post;
    size_t message_size;
    void *outbox;
    bool halted;
    bool casting;
  } engine; /* only for inlining */
} abel_vertex;

ABEL_INLINE uint64_t abel_out_degree(const abel_vertex *vertex) {
  return vertex->engine.offsets[1] - vertex->engine.offsets[0];
}

/* For an index below the out-degree. */
ABEL_INLINE abel_node abel_neighbour(const abel_vertex *vertex, uint64_t index) {
  return vertex->engine.neighbours[vertex->engine.offsets[0] + index];
}
ABEL_INLINE double abel_weight(const abel_vertex *vertex, uint64_t index) {
  return abel_value_f64(vertex->engine.weights, vertex->engine.offsets[0] + index);
}

ABEL_INLINE void abel_vote_to_halt(abel_vertex *vertex) { vertex->engine.halted = true; }

ABEL_INLINE void abel_aggregate(abel_vertex *vertex, unsigned aggregator, double value) {
  abel_fold_f64(vertex->engine.reductions[aggregator], &vertex->engine.totals[aggregator], value);
}

/* Only for inlining: the slow paths of the two calls below. */
ABEL_API void abel_post_message(struct abel_post *post, abel_node to, const void *message);
ABEL_API void abel_post_again(struct abel_post *post, abel_node from, const void *message);

/* To any vertex. One that does not exist ends the run with an error. */
ABEL_INLINE void abel_send_to(abel_vertex *vertex, abel_node to, const void *message) {
  abel_post_message(vertex->engine.post, to, message);
}

/* Along every out-edge. This is far cheaper than sending to each neighbour. */
ABEL_INLINE void abel_broadcast(abel_vertex *vertex, const void *message) {
  if (ABEL_UNLIKELY(vertex->engine.casting))
    abel_post_again(vertex->engine.post, vertex->node, message);
  else
    memcpy(vertex->engine.outbox, message, vertex->engine.message_size);
  vertex->engine.casting = true;
}

/* Only for inlining: the next three types, and the fields of a program. */

/* Message slots, with a bit for each that is filled. */
typedef struct abel_mailboxes {
  void *slots;
  uint64_t *filled;
} abel_mailboxes;

/* The vertices of up to 64 words of the bitsets, with all arrays starting at the first of them. */
typedef struct abel_vertex_run {
  abel_node first;
  size_t words;
  void *values;
  abel_mailboxes inbox;
  abel_mailboxes outbox;
  uint64_t *awake;
} abel_vertex_run;

/* Items at strides, in bytes. */
typedef struct abel_letters {
  size_t count;
  const void *nodes;
  size_t node_stride;
  const void *messages;
  size_t message_stride;
} abel_letters;

/* A program's loops, with its functions inlined. The macros below make one. */
typedef struct abel_pregel_program {
  size_t value_size;
  size_t message_size;
  void (*compute)(abel_vertex *shared, const abel_vertex_run *run);
  void (*deposit)(abel_mailboxes inbox, const abel_letters *letters);
  abel_edge_operator (*delivery)(abel_mailboxes inbox); /* of broadcasts */
  void (*weigh)(void *messages, const double *weights,
                size_t count); /* NULL: weights play no part */
} abel_pregel_program;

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

/* Only for inlining: all from here to ABEL_DEFINE_PREGEL. */

typedef void abel_compute_fn(abel_vertex *vertex, void *value, const void *message);
typedef void abel_combine_fn(void *into, const void *message);

ABEL_INLINE void abel_compute_run(abel_vertex *shared, const abel_vertex_run *given,
                                  size_t value_size, size_t message_size,
                                  abel_compute_fn *compute) {
  const abel_vertex_run run = *given;
  abel_vertex vertex = *shared;
  vertex.engine.message_size = message_size;
  uint64_t words = 0;
  for (size_t word = run.words; word-- > 0;)
    words = 2 * words + ((run.inbox.filled[word] | run.awake[word]) != 0);
  for (; words; words &= words - 1) {
    size_t word = (size_t)__builtin_ctzll(words);
    uint64_t mail = run.inbox.filled[word];
    uint64_t due = mail | run.awake[word];
    uint64_t awake = 0;
    uint64_t casting = 0;

    for (; due; due &= due - 1) {
      unsigned bit = (unsigned)__builtin_ctzll(due);
      size_t index = 64 * word + bit;
      vertex.node = run.first + (abel_node)index;
      vertex.engine.offsets = shared->engine.offsets + index;
      vertex.engine.outbox = (char *)run.outbox.slots + index * message_size;
      vertex.engine.halted = vertex.engine.casting = false;
      compute(&vertex, (char *)run.values + index * value_size,
              mail >> bit & 1 ? (char *)run.inbox.slots + index * message_size : NULL);
      awake |= (uint64_t)!vertex.engine.halted << bit;
      casting |= (uint64_t)vertex.engine.casting << bit;
    }
    run.inbox.filled[word] = 0;
    run.awake[word] = awake;
    run.outbox.filled[word] = casting;
  }
  memcpy(shared->engine.totals, vertex.engine.totals, sizeof vertex.engine.totals);
}

ABEL_INLINE void abel_deposit(abel_mailboxes inbox, size_t node, const void *message, size_t size,
                              abel_combine_fn *combine) {
  uint64_t bit = UINT64_C(1) << node % 64;
  if (inbox.filled[node / 64] & bit)
    combine((char *)inbox.slots + node * size, message);
  else
    memcpy((char *)inbox.slots + node * size, message, size);
  inbox.filled[node / 64] |= bit;
}

/* `held` is room for one message. */
ABEL_INLINE void abel_deposit_letters(abel_mailboxes inbox, abel_letters letters, void *held,
                                      size_t size, abel_combine_fn *combine) {
  for (size_t i = 0; i < letters.count; i++) {
    abel_node node;
    memcpy(&node, (const char *)letters.nodes + i * letters.node_stride, sizeof node);
    memcpy(held, (const char *)letters.messages + i * letters.message_stride, size);
    abel_deposit(inbox, node, held, size, combine);
  }
}

/* Marks a slot as filled, and says whether it was empty. */
ABEL_INLINE bool abel_fill_slot(abel_site site) {
  uint64_t *word = (uint64_t *)site.context + site.node / 64;
  uint64_t bit = UINT64_C(1) << site.node % 64;
  if (*word & bit) return false;
  *word |= bit;
  return true;
}

#define ABEL_DEFINE_PREGEL_LOOPS(name, value_type, message_type, compute, combine)                 \
  typedef message_type name##_abel_letter;                                                         \
  ABEL_INLINE void name##_vertex(abel_vertex *vertex, void *value, const void *message) {          \
    compute(vertex, (value_type *)value, (message_type const *)message);                           \
  }                                                                                                \
  ABEL_INLINE void name##_combine(void *into, const void *message) {                               \
    *(message_type *)into = combine(*(message_type *)into, *(message_type const *)message);        \
  }                                                                                                \
  static void name##_compute(abel_vertex *shared, const abel_vertex_run *run) {                    \
    abel_compute_run(shared, run, sizeof(value_type), sizeof(message_type), name##_vertex);        \
  }                                                                                                \
  static void name##_deposit(abel_mailboxes inbox, const abel_letters *letters) {                  \
    message_type held;                                                                             \
    abel_deposit_letters(inbox, *letters, &held, sizeof held, name##_combine);                     \
  }                                                                                                \
  ABEL_ADAPTER name##_abel_letter name##_abel_join(name##_abel_letter abel_one,                    \
                                                   name##_abel_letter abel_other) {                \
    return combine(abel_one, abel_other);                                                          \
  }                                                                                                \
  ABEL_ADAPTER bool name##_abel_keep(name##_abel_letter *abel_held,                                \
                                     name##_abel_letter abel_letter, abel_site abel_at) {          \
    bool abel_first = abel_fill_slot(abel_at);                                                     \
    *abel_held = abel_first ? abel_letter : combine(*abel_held, abel_letter);                      \
    return abel_first;                                                                             \
  }

#define ABEL_DEFINE_PREGEL_PROGRAM(name, value_type, message_type, weigh)                          \
  static abel_edge_operator name##_abel_delivery(abel_mailboxes abel_inbox) {                      \
    return name##_abel_edges((name##_abel_letter *)abel_inbox.slots, abel_inbox.filled);           \
  }                                                                                                \
  static const abel_pregel_program name = {                                                        \
      sizeof(value_type), sizeof(message_type), name##_compute,                                    \
      name##_deposit,     name##_abel_delivery, weigh};

/* Defines the program `name` from
 *   void compute(abel_vertex *, value_type *, const message_type *), whose message may be NULL, and
 *   message_type combiner(message_type, message_type), which is associative and commutative. */
#define ABEL_DEFINE_PREGEL(name, value_type, message_type, compute, combiner)                      \
  ABEL_DEFINE_PREGEL_LOOPS(name, value_type, message_type, compute, combiner)                      \
  ABEL_DEFINE_EDGE_OPERATOR(name##_abel_edges, message_type, message_type,                         \
                            .receive_at = name##_abel_keep, .combine = name##_abel_join)           \
  ABEL_DEFINE_PREGEL_PROGRAM(name, value_type, message_type, NULL)

/* The same, but a broadcast passes through `message_type on_edge(message_type, double weight)` on
 * each edge. */
#define ABEL_DEFINE_WEIGHTED_PREGEL(name, value_type, message_type, compute, combiner, on_edge)    \
  ABEL_DEFINE_PREGEL_LOOPS(name, value_type, message_type, compute, combiner)                      \
  static void name##_weigh(void *messages, const double *weights, size_t count) {                  \
    for (size_t i = 0; i < count; i++)                                                             \
      ((message_type *)messages)[i] = on_edge(((message_type *)messages)[i], weights[i]);          \
  }                                                                                                \
  ABEL_ADAPTER name##_abel_letter name##_abel_cross(name##_abel_letter abel_letter,                \
                                                    double abel_by) {                              \
    return on_edge(abel_letter, abel_by);                                                          \
  }                                                                                                \
  ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(name##_abel_edges, message_type, message_type, double,        \
                                     .along = name##_abel_cross, .receive_at = name##_abel_keep,   \
                                     .combine = name##_abel_join)                                  \
  ABEL_DEFINE_PREGEL_PROGRAM(name, value_type, message_type, name##_weigh)

ABEL_END_DECLS
#endif
