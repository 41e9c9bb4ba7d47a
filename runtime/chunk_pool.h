/* Chunk memory. Threads cut chunks from slabs and reuse the ones they have run. When a loop ends,
 * its slabs go back to the runtime whole, so no chunk has to be accounted for, and the next loop
 * touches no fresh page. */
#ifndef ABEL_RUNTIME_CHUNK_POOL_H
#define ABEL_RUNTIME_CHUNK_POOL_H

#include "runtime/wait.h"

#include <abel/memory.h>
#include <abel/policy.h>

/* Class c holds chunks with room for 2^c items. */
enum { ABEL_CHUNK_CLASSES = 17 };
_Static_assert(1 << (ABEL_CHUNK_CLASSES - 1) == ABEL_MAX_CHUNK_SIZE, "a class for every size");

/* What is left of a slab, or of a piece of one. */
typedef struct abel_uncut {
  char *start;
  size_t bytes;
} abel_uncut;

/* Where threads that run more chunks than they fill leave batches for the others, and the slab that
 * they share at first. One a loop. */
typedef struct ABEL_CACHE_ALIGNED abel_chunk_depot {
  abel_spinlock lock;
  _Atomic(struct abel_free_chunk *) batches[ABEL_CHUNK_CLASSES];
  abel_spinlock uncut_lock;
  abel_uncut uncut;
} abel_chunk_depot;

/* One thread's pool in one loop. Set the first three fields and zero the rest. */
typedef struct abel_chunk_pool {
  const abel_worker *worker;
  abel_chunk_depot *depot;
  size_t item_size;
  struct abel_slab *slabs;
  abel_uncut uncut;
  size_t shared_bytes; /* that it has had from the depot */
  struct abel_free_list {
    struct abel_free_chunk *chunks;
    struct abel_free_chunk *full_batch;
    unsigned count;
  } free[ABEL_CHUNK_CLASSES];
} abel_chunk_pool;

/* NULL when memory ran out. */
abel_chunk *abel_chunk_pool_get(abel_chunk_pool *pool, uint32_t capacity);
void abel_chunk_pool_put(abel_chunk_pool *pool, abel_chunk *chunk);

/* For when no thread will touch the loop's chunks again. */
void abel_chunk_pool_release(abel_chunk_pool *pool, abel_runtime *runtime, unsigned socket);

abel_slots *abel_spare_slabs_create(abel_runtime *runtime);
void abel_spare_slabs_destroy(abel_slots *spares);

/* After a fork: gives up each list that another thread was changing. */
void abel_spare_slabs_recover(abel_slots *spares);

#endif
