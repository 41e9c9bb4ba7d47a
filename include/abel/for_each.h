/* for_each: a parallel loop over a work list that its operator adds to. It ends when every item
 * has run exactly once, or at abel_stop(loop->worker, ...).
 *
 * Items are plain values of one size, aligned to at most 32 bytes. What a thread wrote before it
 * pushed an item is visible to the operator that runs the item. */
#ifndef ABEL_FOR_EACH_H
#define ABEL_FOR_EACH_H

#include <abel/runtime.h>

#include <string.h>

ABEL_BEGIN_DECLS

/* A run of items, which follow the header in memory. */
typedef struct __attribute__((aligned(32))) abel_chunk {
  struct abel_chunk *next; /* for the work list's use */
  uint64_t bucket;         /* the least priority that its items can have; if sent, their rank */
  uint32_t count;
  uint32_t capacity;
  bool sent; /* its items came by abel_send */
} abel_chunk;

ABEL_INLINE void *abel_chunk_items(const abel_chunk *chunk) { return (void *)(chunk + 1); }

/* A scheduling policy with its options: see <abel/worklists.h>, or <abel/policy.h> to write one. */
typedef struct abel_worklist {
  const struct abel_policy *policy;
  const void *options;
} abel_worklist;

#define ABEL_OPEN_CHUNKS 512

/* One thread's handle on the loop. Only `worker` is for operators to read. */
typedef struct abel_loop {
  const abel_worker *worker;
  uint64_t bucket_mask;
  unsigned bucket_shift;
  uint64_t pushes;
  abel_chunk **outboxes;              /* by rank */
  abel_chunk *open[ABEL_OPEN_CHUNKS]; /* a direct-mapped cache of chunks with room, by bucket */
} abel_loop;

typedef void abel_item_fn(abel_loop *loop, const void *item, void *context);
typedef void abel_chunk_fn(abel_loop *loop, const abel_chunk *chunk, void *context);
typedef void abel_seed_fn(abel_loop *loop, uint64_t index, void *context);

/* What a loop starts with: `count` items, pushed at priority 0. Or, with `seed`, whatever that
 * pushes or sends when it is called, in parallel, for each index below `count`. */
typedef struct abel_work {
  size_t item_size;
  const void *items;
  uint64_t count;
  abel_seed_fn *seed;
  /* Reports Iterations, Commits, Pushes, Conflicts, Time and the balance (<abel/stats.h>) under
   * this. */
  const char *name;
  unsigned threads; /* the most to use, for a loop with little work; 0: all */
} abel_work;

ABEL_API abel_status abel_for_each(abel_runtime *runtime, abel_worklist worklist, abel_work work,
                                   abel_item_fn *body, void *context);

/* The operator takes a whole chunk, so it can work in stages and overlap its cache misses. */
ABEL_API abel_status abel_for_each_chunk(abel_runtime *runtime, abel_worklist worklist,
                                         abel_work work, abel_chunk_fn *body, void *context);

/* Only for inlining: the slow paths of the two calls below. They return NULL after stopping the
 * loop with an error. */
ABEL_API abel_chunk *abel_push_slow(abel_loop *loop, uint64_t bucket, size_t size);
ABEL_API abel_chunk *abel_send_slow(abel_loop *loop, unsigned rank, size_t size);

ABEL_INLINE void abel_chunk_append(abel_chunk *chunk, const void *item, size_t size) {
  memcpy((char *)abel_chunk_items(chunk) + size * chunk->count++, item, size);
}

/* Only for inlining: these two give a chunk with room for one more item, or NULL as above. */
ABEL_INLINE abel_chunk *abel_room_to_push(abel_loop *loop, uint64_t priority, size_t size) {
  uint64_t bucket = priority & loop->bucket_mask;
  abel_chunk *chunk = loop->open[(bucket >> loop->bucket_shift) % ABEL_OPEN_CHUNKS];
  if (ABEL_UNLIKELY(chunk->bucket != bucket || chunk->count == chunk->capacity))
    return abel_push_slow(loop, bucket, size);
  return chunk;
}

ABEL_INLINE abel_chunk *abel_room_to_send(abel_loop *loop, unsigned rank, size_t size) {
  abel_chunk *chunk = rank < loop->worker->team_size ? loop->outboxes[rank] : NULL;
  if (ABEL_UNLIKELY(!chunk || chunk->count == chunk->capacity))
    return abel_send_slow(loop, rank, size);
  return chunk;
}

/* Adds an item of `size` bytes, the loop's item size. Unordered work lists ignore the priority. */
ABEL_INLINE void abel_push_at(abel_loop *loop, uint64_t priority, const void *item, size_t size) {
  abel_chunk *chunk = abel_room_to_push(loop, priority, size);
  if (!chunk) return;
  abel_chunk_append(chunk, item, size);
  loop->pushes++;
}

ABEL_INLINE void abel_push(abel_loop *loop, const void *item, size_t size) {
  abel_push_at(loop, 0, item, size);
}

/* Adds an item that only the thread of that rank will run. Needs abel_owner_computes. */
ABEL_INLINE void abel_send(abel_loop *loop, unsigned rank, const void *item, size_t size) {
  abel_chunk *chunk = abel_room_to_send(loop, rank, size);
  if (!chunk) return;
  abel_chunk_append(chunk, item, size);
  loop->pushes++;
}

/* Deals block numbers out over a team evenly, whatever their stride, and without dividing. */
ABEL_INLINE unsigned abel_owner_of(uint32_t block, unsigned team_size) {
  const uint32_t golden_ratio = 0x9e3779b9U;
  return (unsigned)((uint64_t)(block * golden_ratio) * team_size >> 32);
}

/* Only for inlining: the loop of the macro below. */
ABEL_INLINE void abel_run_chunk(abel_loop *loop, const abel_chunk *chunk, size_t size,
                                abel_item_fn *body, void *context) {
  const char *item = (const char *)abel_chunk_items(chunk);
  for (const char *end = item + size * chunk->count; item < end; item += size)
    body(loop, item, context);
}

/* Defines `name(runtime, worklist, work, context)`: abel_for_each over items of `type`, with
 * `void body(abel_loop *, type, void *context)` inlined. It fills in work.item_size. */
#define ABEL_DEFINE_FOR_EACH(name, type, body)                                                     \
  ABEL_INLINE void name##_item(abel_loop *loop, const void *item, void *context) {                 \
    body(loop, *(type const *)item, context);                                                      \
  }                                                                                                \
  static void name##_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {              \
    abel_run_chunk(loop, chunk, sizeof(type), name##_item, context);                               \
  }                                                                                                \
  static abel_status name(abel_runtime *runtime, abel_worklist worklist, abel_work work,           \
                          void *context) {                                                         \
    work.item_size = sizeof(type);                                                                 \
    return abel_for_each_chunk(runtime, worklist, work, name##_chunk, context);                    \
  }

ABEL_END_DECLS
#endif
