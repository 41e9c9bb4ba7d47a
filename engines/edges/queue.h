/* One partition's active nodes, in buckets of priority.
 *
 * A ring holds the buckets from the current one on, as bare nodes. Nodes before it are "late", and
 * go first. Those beyond it wait in a radix heap (Ahuja and others, 1990): in a list for each
 * highest bit in which a priority can differ from the last that was due. A list is sorted into the
 * ring and the lower lists when its first node is due. Outside the ring, nodes keep their
 * priorities. */
#ifndef ABEL_ENGINES_EDGES_QUEUE_H
#define ABEL_ENGINES_EDGES_QUEUE_H

#include "engines/edges/job.h"
#include "runtime/chunk_pool.h"

enum {
  QUEUE_CHUNK_BYTES = 1536,
  BARE_NODES = QUEUE_CHUNK_BYTES / sizeof(abel_node), /* in a chunk */
  RANKED_NODES = QUEUE_CHUNK_BYTES / (sizeof(abel_node) + sizeof(uint64_t)),
  RING = 256,
  LATE = RING,
  FAR,
  FAR_LISTS = 64,
  QUEUE_LISTS = FAR + FAR_LISTS
};

#define NO_BUCKET UINT64_MAX

typedef struct node_queue {
  abel_chunk_pool *pool; /* whose chunks have one item, of at least QUEUE_CHUNK_BYTES */
  uint64_t *waiting;     /* a bit for each node; an entry without its bit is stale */
  bool newest_first;
  unsigned shift;
  uint64_t current; /* bucket */
  uint64_t far_base;
  uint64_t far_lists;            /* a bit for each that is not empty, */
  uint64_t far_least[FAR_LISTS]; /* and its lowest priority */
  uint64_t count;                /* of entries */
  struct node_room {
    abel_node *next;
    abel_node *end;
  } rooms[QUEUE_LISTS]; /* in the chunks that are being filled */
  abel_chunk *filling[QUEUE_LISTS];
  abel_chunk *first[QUEUE_LISTS];
} node_queue;

static inline abel_node *nodes_of(const abel_chunk *chunk) { return abel_chunk_items(chunk); }

/* NULL for bare nodes, whose priority is at least the chunk's `bucket`. */
static inline uint64_t *priorities_of(const abel_chunk *chunk) {
  return chunk->bucket == NO_BUCKET ? (uint64_t *)(nodes_of(chunk) + RANKED_NODES) : NULL;
}

/* These two stop the pool's worker if memory runs out. The first also sets the nodes' bits. */
void abel_queue_add(node_queue *queue, const abel_node *nodes, const uint64_t *priorities,
                    size_t count);
void abel_queue_add_at(node_queue *queue, const abel_node *nodes, size_t count, uint64_t priority);

/* A chunk of late nodes or of the current bucket, for the caller to put back in the pool; or NULL.
 */
abel_chunk *abel_queue_take(node_queue *queue);

/* The lowest bucket that has an entry, and at least the current one; or NO_BUCKET. */
uint64_t abel_queue_least(const node_queue *queue);

/* The lowest priority of a late node, or UINT64_MAX. */
uint64_t abel_queue_least_late(const node_queue *queue);

/* Makes that bucket of that width the current one. Returns the chunks whose nodes must be added
 * again for that. Call it until there are none. */
abel_chunk *abel_queue_turn_to(node_queue *queue, uint64_t bucket, unsigned shift);

/* Empties it, and returns its chunks, the most urgent first, followed by `rest`. */
abel_chunk *abel_queue_drain(node_queue *queue, abel_chunk *rest);

#endif
