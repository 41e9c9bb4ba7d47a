/* The contract between for_each and a work list. The built-in lists use nothing else of the loop.
 *
 * A policy only arranges chunks: the loop fills them, runs them, recycles them, and detects the
 * end. Except for `create` and `destroy`, its functions are called by all threads at once, each
 * with its own `loop`. A chunk that changes threads must pass through a release and an acquire. */
#ifndef ABEL_POLICY_H
#define ABEL_POLICY_H

#include <abel/for_each.h>

ABEL_BEGIN_DECLS

typedef struct abel_round {
  uint64_t key;            /* the least key that any thread proposed */
  uint64_t previous_items; /* how many items the team ran in the round before */
} abel_round;

typedef struct abel_policy {
  /* Makes the state of one loop. Chunks still in it at `destroy` are reclaimed by the loop. */
  abel_status (*create)(void **state, abel_runtime *runtime, const void *options);
  void (*destroy)(void *state);

  /* Optional: runs on each thread before its first push. */
  void (*attach)(void *state, abel_loop *loop);

  /* A chunk with room for an item of this bucket, or NULL after an error that stopped the loop.
   * The thread may go on filling it until it is full or sealed, and may ask again before then. */
  abel_chunk *(*room)(void *state, abel_loop *loop, uint64_t bucket);

  /* The next chunk to run. NULL promises that every chunk of this round that the thread filled has
   * been taken by some thread or counted with abel_loop_count_mail. An empty chunk asks to be
   * called again later, in place of waiting here; make a new one each time, as the loop recycles
   * every chunk that it is given. */
  abel_chunk *(*take)(void *state, abel_loop *loop);

  /* Polled by an idle thread: whether `take` is worth another try. It may err, but must come to
   * say yes while there is mail for the thread. */
  bool (*has_work)(void *state, abel_loop *loop);

  /* Optional, as a pair: work in rounds. When no thread can take anything, each that holds work
   * for later proposes a key. If any does, all start the next round. */
  bool (*propose_round)(void *state, abel_loop *loop, uint64_t *key);
  void (*start_round)(void *state, abel_loop *loop, const abel_round *round);

  /* Optional: like `room`, for an item that abel_send addresses to a rank. */
  abel_chunk *(*outbox)(void *state, abel_loop *loop, unsigned rank);

  /* Optional: a promise that the functions above never wait for another rank, and keep nothing in
   * thread-local variables. Then one thread may stand in for those that are absent. Without it, the
   * loop waits for every thread of its team. With it, and without `attach`, rounds or `outbox`, a
   * rank that has no first items may never be called. */
  bool (*allows_stand_ins)(const void *options);
} abel_policy;

#define ABEL_MAX_CHUNK_SIZE 65536

/* An empty chunk of bucket 0 for 1 to ABEL_MAX_CHUNK_SIZE items, or NULL after stopping the loop
 * with an error. */
ABEL_API abel_chunk *abel_chunk_create(abel_loop *loop, uint32_t capacity);

/* Stops this thread from filling a chunk. Call it before such a chunk is shared or taken. */
ABEL_API void abel_chunk_seal(abel_loop *loop, abel_chunk *chunk);

/* Makes this thread's buckets 2^shift priorities wide, for a shift below 64. Until this is called,
 * every push falls into bucket 0. */
ABEL_API void abel_loop_set_shift(abel_loop *loop, unsigned shift);

/* For `attach`: the priority at which the loop's first items are pushed, so that they come before
 * all others. Until this is called it is 0. */
ABEL_API void abel_loop_set_first_priority(abel_loop *loop, uint64_t priority);

/* Counts chunks that are left for one particular thread: +1 by the sender, -1 by the receiver. */
ABEL_API void abel_loop_count_mail(abel_loop *loop, int change);

ABEL_END_DECLS
#endif
