/* Pushing, with the owner computing: what the asynchronous loop and the sparse rounds share.
 *
 * The nodes are split into partitions (owners.h), and a loop goes in steps. In a step, each
 * partition is claimed by one thread, which alone touches its values. It reads its mail, and has
 * some of its active nodes send. A step is a do_all, so it needs no thread but the caller's; and
 * with one partition, there is no mail at all.
 *
 * Messages take one of two paths:
 *  - Direct: one inlined loop crosses each edge and receives, and sets aside only what leaves the
 *    partition. That is the fastest while values are in the cache, and most messages stay.
 *  - Staged: edges are copied into a batch, crossed, filtered, sorted by owner and received, each
 * in a loop of its own that prefetches, and has no branch that depends on the data. */
#ifndef ABEL_ENGINES_EDGES_PUSH_H
#define ABEL_ENGINES_EDGES_PUSH_H

#include "engines/edges/horizon.h"
#include "engines/edges/owners.h"
#include "engines/edges/queue.h"
#include "worklists/mailbox.h"

enum { SOURCES = BARE_NODES /* nodes that send, at a time */ };

typedef struct edge_partition edge_partition;

/* Edges of one node, and the place of its message. */
typedef struct edge_span {
  uint64_t begin;
  uint64_t end;
  abel_node sender;
  uint32_t message;
} edge_span;

/* What a loop adds to a step. */
typedef struct push_hooks {
  void (*begin_step)(edge_partition *self);
  /* Sends from at most SOURCES nodes, by abel_send_from. Returns false if none is due. */
  bool (*send_some)(edge_partition *self);
  /* For nodes that have become active, with their priorities. */
  void (*activate)(edge_partition *self, abel_edge_batch *nodes);
  void (*end_step)(edge_partition *self);
} push_hooks;

/* Of one step, or summed over the partitions. */
typedef struct step_counts {
  uint64_t work;
  uint64_t repeated_work; /* of nodes that have sent before */
  uint64_t late_work;     /* of nodes from before the current bucket */
  uint64_t sent;          /* nodes */
  uint64_t activated;
  int64_t mail; /* chunks posted, less those read */
  bool staged;
  bool is_unfinished; /* in rounds: some nodes have yet to send */
} step_counts;

/* A hub's edges go to other partitions as slices, of a kind for each side. */
typedef enum mail_kind { MESSAGES, SLICES, MAIL_KINDS = SLICES + 2 } mail_kind;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order keeps writers apart. */
typedef struct edge_push {
  edge_job *job;
  const char *name; /* of its steps in a trace, or NULL */
  node_set *active; /* its bits: the nodes that wait to send */
  const push_hooks *hooks;
  void *loop; /* for the hooks */
  uint64_t round;
  edge_bounds bounds;
  edge_horizon horizon;
  edge_owners owners;
  edge_partition **partitions;
  unsigned partitions_made;
  uint32_t capacities[MAIL_KINDS]; /* of a chunk */
  size_t chunk_bytes;
  bool only_reads_mail; /* in this step */
  int64_t mail;         /* chunks that are on their way */
  uint64_t longest;     /* work of a partition, in the last step */
  /* How the partitions stand in this step. Relaxed, as it only steers: another step follows for
   * whatever is left. */
  ABEL_CACHE_ALIGNED uint32_t started;
  uint32_t idle;
  bool is_closing;
  abel_chunk_depot depot;
} edge_push;

typedef struct node_array {
  abel_node *nodes;
  size_t count;
  size_t capacity;
} node_array;

struct edge_partition {
  mailbox mailbox;
  step_counts counts; /* on one line with the rest that the caller reads after a step */
  union {
    struct {
      uint64_t least_bucket;
      uint64_t queued;
      uint64_t requeued;
      double busy_seconds;
    } async;
    frontier_size next; /* in rounds */
  } report;
  ABEL_CACHE_ALIGNED edge_push *push;
  unsigned rank;
  unsigned socket;
  edge_scratch *scratch;
  abel_chunk_pool pool;
  uint64_t crossed; /* edges of late, and how many of them left the partition, or woke a node */
  uint64_t left;
  uint64_t woke;
  uint64_t scanned;   /* edges, in all */
  uint64_t unmetered; /* work */
  bool has_unposted;
  bool has_slices;            /* among that */
  struct held_messages *held; /* NULL, or its combined messages to crowded blocks */
  abel_loop *for_each;        /* under a user's work list */
  node_queue queue;           /* of the asynchronous loop */
  node_array senders;         /* these four in rounds */
  size_t senders_done;
  void *messages;
  size_t message_capacity;
  node_array next;
  abel_chunk *outboxes[]; /* by rank and kind */
};

void abel_push_init(edge_push *push, edge_job *job, node_set *active);
void abel_push_release(edge_push *push);

/* Deals the nodes out anew. No mail may be on its way. */
abel_status abel_set_partitions(edge_push *push, unsigned count);

/* How many partitions steps of that much work should have. It keeps those that there are unless
 * that is far off. */
unsigned abel_partitions_for(const edge_push *push, uint64_t work);

abel_status abel_run_step(edge_push *push, step_counts *total);

/* For the meter, where all partitions have had to meet: at the end of a bucket or round. Steps
 * within one depend on how the threads take turns. */
void abel_meter_meeting(edge_push *push);

/* For a thread that is about to work on a partition. */
edge_partition *abel_claim_partition(edge_push *push, unsigned rank, const abel_worker *worker);

/* Calls `take` with the active nodes that the partition owns, some at a time in its sources. */
void abel_visit_own_nodes(edge_partition *self, void (*take)(edge_partition *self));

/* Sends along the edges of at most SOURCES nodes, the messages given or, for NULL, their own. Then
 * the nodes must be those of the scratch's sources. */
void abel_send_from(edge_partition *self, const abel_node *nodes, const void *messages,
                    size_t count);

/* Takes the messages along the spans' edges, on that side and in stages. It uses up the spans. */
void abel_cross_spans(edge_partition *self, unsigned side, edge_span *spans, size_t count,
                      const void *messages);

/* Copies edges from the spans to the messages in flight, until those are full. Returns the first
 * span that is left. */
edge_span *abel_stage_edges(edge_scratch *scratch, const abel_csr *csr, const void *messages,
                            edge_span *spans, const edge_span *end);

/* The partition's own nodes receive. */
void abel_receive(edge_partition *self, abel_node *nodes, void *messages, size_t count);

void abel_size_mail(edge_push *push);
size_t abel_held_bytes(const edge_job *job);

/* Into outboxes, also that for the partition itself. */
void abel_mail_messages(edge_partition *self, abel_edge_batch *batch);

/* Hands most of a long span to other partitions, and returns what is left. */
edge_span abel_share_span(edge_partition *self, unsigned side, edge_span span, const void *message);

void abel_post_slices(edge_partition *self);
void abel_read_mail(edge_partition *self);
void abel_read_messages(edge_partition *self); /* leaves slices in the mailbox */
void abel_post_all_mail(edge_partition *self);

/* In rounds. After so many, the caller looks whether the loop is cancelled. */
enum { LONGEST_CHAIN = 1 << 20 };

/* For a lone partition: runs rounds from the nodes for as long as they and their edges are very
 * few. The array needs room for ABEL_CHAIN_EDGES. Sites count the rounds if they are `numbered`. */
abel_chained abel_follow_chain(edge_partition *self, abel_node *nodes, size_t *count,
                               uint64_t most_rounds, bool numbered);

#endif
