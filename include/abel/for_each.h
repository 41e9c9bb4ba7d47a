/* for_each: a parallel loop over a work list that its operator adds to. It ends when every item
 * has run exactly once, or at abel_stop(loop->worker, ...).
 *
 * Items are plain values of one size, aligned to at most 32 bytes; in C++, a type that is not
 * trivially copyable does not compile. What a thread wrote before it
 * pushed an item is visible to the operator that runs the item. An operator must not wait for an
 * item that has not started, as the same thread may be the one to run that. */
#ifndef ABEL_FOR_EACH_H
#define ABEL_FOR_EACH_H

#include <abel/bag.h>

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

/* The chunk must have room. */
ABEL_INLINE void abel_chunk_append(abel_chunk *chunk, const void *item, size_t size) {
  memcpy((char *)abel_chunk_items(chunk) + size * chunk->count++, item, size);
}

/* A scheduling policy with its options: see <abel/worklists.h>, or <abel/policy.h> to write one. */
typedef struct abel_worklist {
  const struct abel_policy *policy;
  const void *options;
} abel_worklist;

/* One thread's handle on the loop. Of its fields, only `worker` is to be read. */
typedef struct abel_loop abel_loop;

/* The same as loop->worker, for languages that cannot see the field. */
ABEL_INLINE_API const abel_worker *abel_loop_worker(const abel_loop *loop);

typedef void abel_item_fn(abel_loop *loop, const void *item, void *context);
typedef void abel_chunk_fn(abel_loop *loop, const abel_chunk *chunk, void *context);
typedef void abel_seed_fn(abel_loop *loop, uint64_t index, void *context);

/* What a loop starts with. Give one of these:
 *
 *   .items, .count          An array.
 *   .range = true, .count   The integers from `first` on, as items of 1, 2, 4 or 8 bytes.
 *   .bag                    What a bag holds. The bag keeps it, and the operator may add more.
 *   .seed, .count           What that function pushes or sends, for each index below `count`.
 *
 * Under the first three, the items have the most urgent priority. */
typedef struct abel_work {
  size_t item_size;
  const void *items;
  uint64_t count;
  abel_seed_fn *seed;
  /* Reports Iterations, Commits, Pushes, Conflicts, Time and the balance (<abel/stats.h>) under
   * this. */
  const char *name;
  unsigned threads; /* the most to use, for a loop with little work; 0: all */
  bool range;
  uint64_t first;
  const abel_bag *bag;
} abel_work;

ABEL_API abel_status abel_for_each(abel_runtime *runtime, abel_worklist worklist, abel_work work,
                                   abel_item_fn *body, void *context);

/* The operator takes a whole chunk, so it can work in stages and overlap its cache misses. */
ABEL_API abel_status abel_for_each_chunk(abel_runtime *runtime, abel_worklist worklist,
                                         abel_work work, abel_chunk_fn *body, void *context);

/* Adds an item of `size` bytes, the loop's item size; any other ends the loop with an error.
 * Unordered work lists ignore the priority. */
ABEL_INLINE_API void abel_push_at(abel_loop *loop, uint64_t priority, const void *item,
                                  size_t size);
ABEL_INLINE_API void abel_push(abel_loop *loop, const void *item, size_t size);

/* Adds an item that only the thread of that rank will run. Needs abel_owner_computes. */
ABEL_INLINE_API void abel_send(abel_loop *loop, unsigned rank, const void *item, size_t size);

/* Deals block numbers out over a team evenly, whatever their stride, and without dividing. */
ABEL_INLINE unsigned abel_owner_of(uint32_t block, unsigned team_size) {
  const uint32_t golden_ratio = 0x9e3779b9U;
  return (unsigned)((uint64_t)(block * golden_ratio) * team_size >> 32);
}

/* Defines `name(runtime, worklist, work, context)`: abel_for_each over items of `type`, with
 * `void body(abel_loop *, type, void *context)` inlined. It fills in work.item_size. */
#define ABEL_DEFINE_FOR_EACH(name, type, body) ABEL_STAMP_FOR_EACH(name, type, body)

ABEL_END_DECLS

#include <abel/inline/for_each.h>

#endif
