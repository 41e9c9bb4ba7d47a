#include "engines/edges/queue.h"

static void stop_filling(node_queue *queue, size_t list) {
  abel_chunk *chunk = queue->filling[list];
  if (chunk) chunk->count = (uint32_t)(queue->rooms[list].next - nodes_of(chunk));
  queue->filling[list] = NULL;
  queue->rooms[list] = (struct node_room){0};
}

static bool add_chunk(node_queue *queue, size_t list, uint64_t bucket) {
  abel_chunk *chunk = abel_chunk_pool_get(queue->pool, 1);
  if (!chunk) {
    abel_stop(queue->pool->worker, ABEL_ERROR_MEMORY);
    return false;
  }
  chunk->bucket = list < RING ? bucket << queue->shift : NO_BUCKET;
  if (queue->newest_first || !queue->first[list]) {
    chunk->next = queue->first[list];
    queue->first[list] = chunk;
  } else {
    queue->filling[list]->next = chunk;
  }
  stop_filling(queue, list);
  queue->filling[list] = chunk;
  queue->rooms[list] = (struct node_room){
      nodes_of(chunk), nodes_of(chunk) + (list < RING ? BARE_NODES : RANKED_NODES)};
  return true;
}

/* The last priority would be the bucket that stands for none. */
static uint64_t limited(uint64_t priority) { return min_u64(priority, NO_BUCKET - 1); }

static bool is_in_ring(uint64_t current, uint64_t bucket) {
  return bucket >= current && bucket - current < RING;
}

static void add_outside_ring(node_queue *queue, abel_node node, uint64_t priority) {
  const unsigned level = bit_width((priority ^ queue->far_base) >> 1);
  const size_t list = priority >> queue->shift < queue->current ? LATE : FAR + level;
  struct node_room *room = &queue->rooms[list];
  if (room->next == room->end && !add_chunk(queue, list, 0)) return;
  if (list != LATE) {
    if (!(queue->far_lists >> level & 1) || priority < queue->far_least[level])
      queue->far_least[level] = priority;
    queue->far_lists |= UINT64_C(1) << level;
  }
  priorities_of(queue->filling[list])[room->next - nodes_of(queue->filling[list])] = priority;
  *room->next++ = node;
}

void abel_queue_add(node_queue *queue, const abel_node *nodes, const uint64_t *priorities,
                    size_t count) {
  const unsigned shift = queue->shift;
  const uint64_t current = queue->current;
  const uint64_t reach = min_u64(RING, NO_BUCKET - current);
  uint64_t *waiting = queue->waiting;
  queue->count += count;
  for (size_t i = 0; i < count; i++) {
    const abel_node node = nodes[i];
    uint64_t bucket = priorities[i] >> shift;
    waiting[node / 64] |= UINT64_C(1) << node % 64;
    if (ABEL_UNLIKELY(bucket - current >= reach) &&
        !is_in_ring(current, bucket = limited(priorities[i]) >> shift)) {
      add_outside_ring(queue, node, limited(priorities[i]));
      continue;
    }
    struct node_room *room = &queue->rooms[bucket % RING];
    if (ABEL_UNLIKELY(room->next == room->end) && !add_chunk(queue, bucket % RING, bucket)) return;
    *room->next++ = node;
  }
}

void abel_queue_add_at(node_queue *queue, const abel_node *nodes, size_t count, uint64_t priority) {
  const uint64_t bucket = limited(priority) >> queue->shift;
  queue->count += count;
  if (!is_in_ring(queue->current, bucket)) {
    for (size_t i = 0; i < count; i++) add_outside_ring(queue, nodes[i], limited(priority));
    return;
  }
  struct node_room *room = &queue->rooms[bucket % RING];
  for (size_t taken; count > 0; count -= taken, nodes += taken, room->next += taken) {
    if (room->next == room->end && !add_chunk(queue, bucket % RING, bucket)) return;
    taken = min_u64(count, (size_t)(room->end - room->next));
    memcpy(room->next, nodes, taken * sizeof *nodes);
  }
}

abel_chunk *abel_queue_take(node_queue *queue) {
  const size_t list = queue->first[LATE] ? LATE : queue->current % RING;
  abel_chunk *chunk = queue->first[list];
  if (!chunk) return NULL;
  queue->first[list] = chunk->next;
  if (queue->filling[list] == chunk) stop_filling(queue, list);
  queue->count -= chunk->count;
  return chunk;
}

static uint64_t least_far_bucket(const node_queue *queue) {
  return queue->far_lists ? queue->far_least[__builtin_ctzll(queue->far_lists)] >> queue->shift
                          : NO_BUCKET;
}

uint64_t abel_queue_least(const node_queue *queue) {
  if (queue->count == 0) return NO_BUCKET;
  if (queue->first[LATE]) return queue->current;
  const uint64_t far = least_far_bucket(queue);
  for (uint64_t bucket = queue->current; bucket < far && bucket - queue->current < RING; bucket++)
    if (queue->first[bucket % RING]) return bucket;
  return far;
}

uint64_t abel_queue_least_late(const node_queue *queue) {
  uint64_t least = UINT64_MAX;
  for (const abel_chunk *chunk = queue->first[LATE]; chunk; chunk = chunk->next) {
    const bool is_filling = chunk == queue->filling[LATE];
    const size_t count =
        is_filling ? (size_t)(queue->rooms[LATE].next - nodes_of(chunk)) : chunk->count;
    for (size_t i = 0; i < count; i++) least = min_u64(least, priorities_of(chunk)[i]);
  }
  return least;
}

static abel_chunk *drain_list(node_queue *queue, size_t list, abel_chunk *rest) {
  abel_chunk *first = queue->first[list];
  if (!first) return rest;
  stop_filling(queue, list);
  abel_chunk *last = first;
  for (queue->count -= last->count; last->next; queue->count -= last->count) last = last->next;
  last->next = rest;
  queue->first[list] = NULL;
  return first;
}

abel_chunk *abel_queue_drain(node_queue *queue, abel_chunk *rest) {
  for (size_t level = FAR_LISTS; level-- > 0;) rest = drain_list(queue, FAR + level, rest);
  queue->far_lists = queue->far_base = 0;
  for (size_t ahead = RING; ahead-- > 0;)
    rest = drain_list(queue, (queue->current + ahead) % RING, rest);
  return drain_list(queue, LATE, rest);
}

abel_chunk *abel_queue_turn_to(node_queue *queue, uint64_t bucket, unsigned shift) {
  abel_chunk *moved = NULL;
  if (shift != queue->shift || bucket < queue->current) {
    moved = abel_queue_drain(queue, NULL);
  } else if (least_far_bucket(queue) <= bucket) {
    const unsigned level = (unsigned)__builtin_ctzll(queue->far_lists);
    moved = drain_list(queue, FAR + level, NULL);
    queue->far_base = queue->far_least[level];
    queue->far_lists &= queue->far_lists - 1;
  }
  queue->shift = shift;
  queue->current = bucket;
  return moved;
}
