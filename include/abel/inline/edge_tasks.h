/* Only for inlining: what the library and an edge operator's loops pass each other. */
#ifndef ABEL_INLINE_EDGE_TASKS_H
#define ABEL_INLINE_EDGE_TASKS_H

#include <abel/edges.h>

/* What every step needs to make a site. */
typedef struct abel_edge_scope {
  void *values;
  void *context;
  const abel_worker *worker;
  uint64_t round;
  const uint64_t *offsets[2]; /* of the edges that nodes send along; the second may be NULL */
  bool scattered;             /* neighbours lie far apart */
} abel_edge_scope;

/* Messages, each with the node that sends or receives it. A step that filters them moves those that
 * it keeps to the front. */
typedef struct abel_edge_batch {
  size_t count;
  abel_node *nodes; /* ABEL_EDGE_LOOKAHEAD more may be read */
  void *messages;
  uint64_t *priorities;
  abel_node *senders; /* these two for crossing */
  void *weights;
  /* A step that waits for values notes here what it keeps. Were it to store into the array that it
   * reads, at a place that depends on a value, each later load would wait for that too. */
  uint32_t *kept;
} abel_edge_batch;

typedef enum abel_edge_step {
  ABEL_STEP_SEND,
  ABEL_STEP_SEND_RANGE,
  ABEL_STEP_RECEIVE,
  ABEL_STEP_HOLD,
  ABEL_STEP_FLAG_UNDONE,
  ABEL_STEP_PULL,
  ABEL_STEP_PULL_SHORT,
  ABEL_STEP_RECEIVE_PULLED,
  ABEL_STEP_TILE,
  ABEL_STEP_CHAIN
} abel_edge_step;

enum { ABEL_EDGE_LOOKAHEAD = 48, ABEL_CHAIN_EDGES = 16 };

/* A step's arguments. Each function below says which it uses. */
typedef struct abel_edge_task {
  abel_edge_step step;
  abel_edge_batch *batch;
  abel_node first; /* of a range of nodes */
  size_t count;
  const uint64_t *offsets;
  const abel_node *neighbours;
  const void *weights;
  const void *table; /* of messages */
  void *output;
  uint64_t *bits;
  uint8_t *flags;
  abel_node *holders;
  const uint16_t *sources;
  const uint16_t *targets;
  abel_node first_source;
  bool by_source;
  bool prefetch;
  bool numbered;
} abel_edge_task;

typedef struct abel_chained {
  uint64_t rounds;
  uint64_t sent;
  uint64_t woken;
} abel_chained;

/* The arguments of abel_push_directly. */
typedef struct abel_direct_task {
  const abel_node *nodes; /* that send */
  const void *messages;   /* theirs; NULL: they are yet to be made */
  size_t next;            /* it advances over those that are done */
  size_t count;
  abel_csr edges;   /* with weights of the operator's type, uint32 or float32 */
  uint64_t longest; /* list that it takes itself */
  size_t room;      /* of the batches */
  const uint16_t *owners;
  unsigned owner_shift;
  unsigned rank;
  bool wakes_few; /* so a branch on that is mostly predicted */
  abel_edge_batch *woken;
  abel_edge_batch *leaving;
  abel_edge_batch *hubs;
} abel_direct_task;

/* Which functions an operator has. */
typedef struct abel_edge_traits {
  size_t value_size;
  size_t message_size;
  abel_type weight_type;
  abel_drop drop;
  bool send, silent, along, along_at, receive, done, priority, combine;
  bool sees_receiver; /* `receive` or `priority` has a site */
  bool plain_value;   /* it can hold no pointer, so a copy shares nothing with it */
  bool one_type;      /* of values and messages */
  bool doubled;       /* a function is given in both forms */
} abel_edge_traits;

typedef void abel_cross_fn(const abel_edge_scope *scope, const abel_edge_batch *batch);

typedef struct abel_edge_code {
  abel_edge_traits (*traits)(void);
  uint64_t (*run)(const abel_edge_scope *scope, const abel_edge_task *task);
  uint64_t (*push)(const abel_edge_scope *scope, abel_direct_task *task);
  abel_cross_fn *cross;
  abel_cross_fn *cross_wide; /* with AVX2, on x86-64 */
} abel_edge_code;

#endif
