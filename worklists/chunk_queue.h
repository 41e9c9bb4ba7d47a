/* Lists of chunks: a private one, and one that threads share. Zero is empty. */
#ifndef ABEL_WORKLISTS_CHUNK_QUEUE_H
#define ABEL_WORKLISTS_CHUNK_QUEUE_H

#include "runtime/wait.h"

#include <abel/policy.h>

enum { DEFAULT_CHUNK_SIZE = 64 };

typedef struct chunk_list {
  abel_chunk *first;
  abel_chunk *last; /* meaningless when `first` is NULL */
} chunk_list;

static inline chunk_list list_of(abel_chunk *chunk) {
  chunk->next = NULL;
  return (chunk_list){chunk, chunk};
}

static inline chunk_list list_join(chunk_list front, chunk_list back) {
  if (!front.first) return back;
  if (!back.first) return front;
  front.last->next = back.first;
  return (chunk_list){front.first, back.last};
}

static inline abel_chunk *list_pop(chunk_list *list) {
  abel_chunk *chunk = list->first;
  if (chunk) list->first = chunk->next;
  return chunk;
}

/* The lock publishes the chunks. The two atomics let a thread look without taking it; they are
 * relaxed because they are hints to others, and exact for a thread's own additions. */
typedef struct ABEL_CACHE_ALIGNED chunk_queue {
  abel_spinlock lock;
  atomic_bool occupied;
  atomic_uint_least64_t first_bucket;
  chunk_list chunks;
} chunk_queue;

typedef enum queue_end { AT_BACK, AT_FRONT } queue_end;

static inline bool queue_occupied(const chunk_queue *queue) {
  return atomic_load_explicit(&queue->occupied, memory_order_relaxed);
}

static inline uint64_t queue_first_bucket(const chunk_queue *queue) {
  return atomic_load_explicit(&queue->first_bucket, memory_order_relaxed);
}

static inline void queue_unlock(chunk_queue *queue) {
  const abel_chunk *first = queue->chunks.first;
  if (first) atomic_store_explicit(&queue->first_bucket, first->bucket, memory_order_relaxed);
  atomic_store_explicit(&queue->occupied, first != NULL, memory_order_relaxed);
  abel_unlock(&queue->lock);
}

static inline void queue_add(chunk_queue *queue, chunk_list chunks, queue_end end) {
  if (!chunks.first) return;
  abel_lock(&queue->lock);
  queue->chunks =
      end == AT_FRONT ? list_join(chunks, queue->chunks) : list_join(queue->chunks, chunks);
  queue_unlock(queue);
}

static inline abel_chunk *queue_pop(chunk_queue *queue) {
  if (!queue_occupied(queue)) return NULL;
  abel_lock(&queue->lock);
  abel_chunk *chunk = list_pop(&queue->chunks);
  queue_unlock(queue);
  return chunk;
}

#endif
