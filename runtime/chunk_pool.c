#include "runtime/chunk_pool.h"

#include "runtime/pool.h"
#include "runtime/util.h"

enum {
  SLAB_BYTES = 2 << 20,
  SPARE_SLABS = 128, /* kept between loops over all sockets, besides one a thread */
  CHUNK_ALIGNMENT = 64,
  BATCH = 32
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
  bool kept =
      spare->count < topology->sockets[socket].threads + SPARE_SLABS / topology->socket_count;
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

static void *cut(abel_chunk_pool *pool, size_t bytes) {
  if (bytes > pool->uncut_bytes) {
    size_t slab_bytes = max_u64(SLAB_BYTES, CHUNK_ALIGNMENT + bytes);
    struct abel_slab *slab = slab_bytes == SLAB_BYTES ? take_spare(pool->worker) : NULL;
    if (!slab) slab = abel_alloc(pool->worker->runtime, slab_bytes, 1, ABEL_LOCAL);
    if (!slab) return NULL;
    *slab = (struct abel_slab){.next = pool->slabs, .bytes = slab_bytes};
    pool->slabs = slab;
    pool->uncut = (char *)slab + CHUNK_ALIGNMENT;
    pool->uncut_bytes = slab_bytes - CHUNK_ALIGNMENT;
  }
  void *piece = pool->uncut;
  pool->uncut += bytes;
  pool->uncut_bytes -= bytes;
  return piece;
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

abel_chunk *abel_chunk_pool_get(abel_chunk_pool *pool, uint32_t capacity) {
  unsigned size_class = bit_width(capacity - 1);
  struct abel_free_list *list = &pool->free[size_class];
  if (!list->chunks) {
    list->chunks = list->full_batch ? list->full_batch : withdraw(pool->depot, size_class);
    list->full_batch = NULL;
    list->count = list->chunks ? BATCH : 0;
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
  if (list->count == BATCH) {
    if (list->full_batch) deposit(pool->depot, size_class, list->full_batch);
    *list = (struct abel_free_list){.full_batch = list->chunks};
  }
  struct abel_free_chunk freed = {.next = list->chunks};
  list->chunks = memcpy(chunk, &freed, sizeof freed);
  list->count++;
}
