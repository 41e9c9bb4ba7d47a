#include "runtime/chunk_pool.h"

#include "runtime/pool.h"
#include "runtime/util.h"

enum {
  SLAB_BYTES = 2 << 20,
  SPARE_SLABS = 128, /* kept between loops, over all sockets */
  CHUNK_ALIGNMENT = 64,
  PIECE_BYTES = 64 << 10,
  MOST_SHARED_BYTES = 4 * SLAB_BYTES, /* a thread that has cut more takes whole slabs */
  BATCH_BYTES = 32 << 10,
  LARGEST_BATCH = 32 /* chunks */
};

struct abel_slab {
  struct abel_slab *next;
  size_t bytes;
};

struct abel_free_chunk {
  struct abel_free_chunk *next;
  struct abel_free_chunk *next_batch;
};

typedef struct spare_slabs {
  abel_spinlock lock;
  struct abel_slab *first;
  unsigned count;
} spare_slabs;

abel_slots *abel_spare_slabs_create(abel_runtime *runtime) {
  return abel_per_socket(runtime, sizeof(spare_slabs));
}

void abel_spare_slabs_destroy(abel_slots *spares) {
  for (unsigned socket = 0; spares && socket < spares->count; socket++) {
    const spare_slabs *spare = abel_slot(spares, socket);
    for (struct abel_slab *slab = spare->first, *next; slab; slab = next) {
      next = slab->next;
      abel_free(slab);
    }
  }
  abel_free(spares);
}

void abel_spare_slabs_recover(abel_slots *spares) {
  for (unsigned socket = 0; socket < spares->count; socket++) {
    spare_slabs *spare = abel_slot(spares, socket);
    if (!abel_try_lock(&spare->lock)) *spare = (spare_slabs){0};
    abel_unlock(&spare->lock);
  }
}

static struct abel_slab *take_spare(const abel_worker *worker) {
  spare_slabs *spare = abel_slot(worker->runtime->spare_slabs, worker->socket);
  abel_lock(&spare->lock);
  struct abel_slab *slab = spare->first;
  if (slab) {
    spare->first = slab->next;
    spare->count--;
  }
  abel_unlock(&spare->lock);
  return slab;
}

static bool keep_spare(abel_runtime *runtime, unsigned socket, struct abel_slab *slab) {
  const abel_topology *topology = &runtime->topology;
  spare_slabs *spare = abel_slot(runtime->spare_slabs, socket);
  abel_lock(&spare->lock);
  bool kept = spare->count <= SPARE_SLABS / topology->socket_count;
  if (kept) {
    slab->next = spare->first;
    spare->first = slab;
    spare->count++;
  }
  abel_unlock(&spare->lock);
  return kept;
}

void abel_chunk_pool_release(abel_chunk_pool *pool, abel_runtime *runtime, unsigned socket) {
  for (struct abel_slab *slab = pool->slabs, *next; slab; slab = next) {
    next = slab->next;
    if (slab->bytes != SLAB_BYTES || !keep_spare(runtime, socket, slab)) abel_free(slab);
  }
}

static bool add_slab(abel_chunk_pool *pool, abel_uncut *uncut, size_t bytes) {
  size_t slab_bytes = max_u64(SLAB_BYTES, CHUNK_ALIGNMENT + bytes);
  struct abel_slab *slab = slab_bytes == SLAB_BYTES ? take_spare(pool->worker) : NULL;
  if (!slab) slab = abel_alloc(pool->worker->runtime, slab_bytes, 1, ABEL_LOCAL);
  if (!slab) return false;
  *slab = (struct abel_slab){.next = pool->slabs, .bytes = slab_bytes};
  pool->slabs = slab;
  *uncut = (abel_uncut){(char *)slab + CHUNK_ALIGNMENT, slab_bytes - CHUNK_ALIGNMENT};
  return true;
}

static char *cut_off(abel_uncut *uncut, size_t bytes) {
  char *piece = uncut->start;
  *uncut = (abel_uncut){piece + bytes, uncut->bytes - bytes};
  return piece;
}

/* A slab is one huge page, which most threads of a large team would leave nearly empty. So they
 * share one. The thread that finds it used up maps the next without the lock, and keeps that to
 * itself if another was quicker. */
static bool add_shared_piece(abel_chunk_pool *pool, size_t least) {
  abel_chunk_depot *depot = pool->depot;
  size_t bytes = max_u64(least, PIECE_BYTES);
  abel_lock(&depot->uncut_lock);
  if (depot->uncut.bytes < least) {
    abel_unlock(&depot->uncut_lock);
    if (!add_slab(pool, &pool->uncut, least)) return false;
    abel_lock(&depot->uncut_lock);
    if (depot->uncut.bytes >= least) {
      abel_unlock(&depot->uncut_lock);
      return true;
    }
    depot->uncut = pool->uncut;
  }
  bytes = min_u64(bytes, depot->uncut.bytes);
  pool->uncut = (abel_uncut){cut_off(&depot->uncut, bytes), bytes};
  abel_unlock(&depot->uncut_lock);
  pool->shared_bytes += bytes;
  return true;
}

static void *cut(abel_chunk_pool *pool, size_t bytes) {
  bool enough = bytes <= pool->uncut.bytes ||
                (pool->shared_bytes < MOST_SHARED_BYTES ? add_shared_piece(pool, bytes)
                                                        : add_slab(pool, &pool->uncut, bytes));
  return enough ? cut_off(&pool->uncut, bytes) : NULL;
}

/* The depot's heads are relaxed: the lock orders them, and a look without it is only a hint. */
static struct abel_free_chunk *withdraw(abel_chunk_depot *depot, unsigned size_class) {
  if (!atomic_load_explicit(&depot->batches[size_class], memory_order_relaxed)) return NULL;
  abel_lock(&depot->lock);
  struct abel_free_chunk *batch =
      atomic_load_explicit(&depot->batches[size_class], memory_order_relaxed);
  if (batch)
    atomic_store_explicit(&depot->batches[size_class], batch->next_batch, memory_order_relaxed);
  abel_unlock(&depot->lock);
  return batch;
}

static void deposit(abel_chunk_depot *depot, unsigned size_class, struct abel_free_chunk *batch) {
  abel_lock(&depot->lock);
  batch->next_batch = atomic_load_explicit(&depot->batches[size_class], memory_order_relaxed);
  atomic_store_explicit(&depot->batches[size_class], batch, memory_order_relaxed);
  abel_unlock(&depot->lock);
}

/* A thread keeps up to two batches of each class to itself. */
static unsigned batch_size(const abel_chunk_pool *pool, unsigned size_class) {
  return (unsigned)clamp_u64((uint64_t)BATCH_BYTES >> (size_class + bit_width(pool->item_size - 1)),
                             1, LARGEST_BATCH);
}

abel_chunk *abel_chunk_pool_get(abel_chunk_pool *pool, uint32_t capacity) {
  unsigned size_class = bit_width(capacity - 1);
  struct abel_free_list *list = &pool->free[size_class];
  if (!list->chunks) {
    list->chunks = list->full_batch ? list->full_batch : withdraw(pool->depot, size_class);
    list->full_batch = NULL;
    list->count = list->chunks ? batch_size(pool, size_class) : 0;
  }
  void *memory = list->chunks;
  if (memory) {
    list->chunks = list->chunks->next;
    list->count--;
    __builtin_prefetch(list->chunks, 1);
  } else {
    size_t bytes = sizeof(abel_chunk) + (pool->item_size << size_class);
    memory = cut(pool, round_up(bytes, CHUNK_ALIGNMENT));
    if (!memory) return NULL;
  }
  /* memcpy, because the same bytes were just read as a free chunk. */
  return memcpy(memory, &(abel_chunk){.capacity = capacity}, sizeof(abel_chunk));
}

void abel_chunk_pool_put(abel_chunk_pool *pool, abel_chunk *chunk) {
  unsigned size_class = bit_width(chunk->capacity - 1);
  struct abel_free_list *list = &pool->free[size_class];
  if (list->count == batch_size(pool, size_class)) {
    if (list->full_batch) deposit(pool->depot, size_class, list->full_batch);
    *list = (struct abel_free_list){.full_batch = list->chunks};
  }
  struct abel_free_chunk freed = {.next = list->chunks};
  list->chunks = memcpy(chunk, &freed, sizeof freed);
  list->count++;
}
