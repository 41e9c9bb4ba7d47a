/* What a thread does with a chunk: it receives its mail, and gives its nodes their turns. */
#include "engines/edges/items.h"

#include <abel/bitset.h>

/* In place of an item's node: the node that follows has a turn, which another thread has stolen. */
#define RETURNED_TURN ABEL_NO_NODE

void abel_push_init(edge_push *push, edge_job *job, wake_rule rule, node_set *active) {
  uint64_t side_tiles = job->sides[0]->edges / TILE;
  *push = (edge_push){job, rule, active};
  uint64_t numbers = job->nodes + job->side_count * side_tiles;
  if (numbers < RETURNED_TURN) push->side_tiles = side_tiles;
  if (numbers + job->nodes < RETURNED_TURN) push->first_list = numbers;
}

/* A sparse graph's buckets are too small to share in large chunks. */
uint32_t abel_turns_per_chunk(const edge_job *job) {
  return job->dense ? TURNS : SPARSE_CHUNK_SIZE;
}

ABEL_INLINE void push_items(size_t size, abel_loop *loop, const abel_edge_batch batch,
                            bool by_priority) {
  loop->pushes += batch.count;
  for (size_t i = 0; by_priority && i < batch.count; i++)
    push_item(size, loop, batch.priorities[i], batch.nodes[i], element_at(batch.messages, i, size));
  for (size_t i = 0; !by_priority && i < batch.count;) {
    abel_chunk *chunk = abel_room_to_push(loop, 0, item_size(size));
    if (!chunk) return;
    size_t count = min_u64(batch.count - i, chunk->capacity - chunk->count);
    char *item = element_at(abel_chunk_items(chunk), chunk->count, item_size(size));
    chunk->count += (uint32_t)count;
    for (size_t end = i + count; i < end; i++, item += item_size(size)) {
      memcpy(item, &batch.nodes[i], sizeof(abel_node));
      memcpy(item + sizeof(abel_node), element_at(batch.messages, i, size), size);
    }
  }
}

void abel_push_batch(const pusher *self, const abel_edge_batch *batch, bool by_priority) {
  WITH_CONSTANT_SIZE(push_items, self->push->job->has.message_size, self->loop, *batch,
                     by_priority);
}

static void join_next_round(const pusher *self, const abel_edge_batch *woken) {
  edge_array *list = self->woken;
  size_t count = abel_keep_new_nodes(self->push->active->bits, woken->nodes, woken->count);
  if (!reserve(list, self->push->job->runtime, list->count + count, sizeof(abel_node))) {
    abel_stop(self->bench->scope.worker, ABEL_ERROR_MEMORY);
    return;
  }
  memcpy((abel_node *)list->data + list->count, woken->nodes, count * sizeof(abel_node));
  list->count += count;
}

static void mark_batch(uint64_t *bits, const abel_edge_batch batch) {
  for (size_t i = 0; i < batch.count; i++)
    bits[batch.nodes[i] / 64] |= UINT64_C(1) << batch.nodes[i] % 64;
}

/* With priorities a node is queued again each time, as this time may be more urgent. Only the first
 * of those turns to come will find its bit set. */
static void queue_turns(const pusher *self, abel_edge_batch *woken) {
  uint64_t *bits = self->push->active->bits;
  bool by_priority = self->push->job->has.priority;
  if (by_priority)
    mark_batch(bits, *woken);
  else
    woken->count = abel_keep_new_nodes(bits, woken->nodes, woken->count);
  abel_push_batch(self, woken, by_priority);
}

/* Without a hub, the graph is symmetric, so that every leaf's edge leads back. */
ABEL_INLINE size_t drop_leaves(size_t size, const abel_csr csr, const abel_edge_batch batch,
                               const abel_node *hub) {
  const abel_node back = hub ? *hub : ABEL_NO_NODE;
  size_t kept = 0;
  for (size_t i = 0; i < batch.count; i++) {
    abel_node node = batch.nodes[kept] = batch.nodes[i];
    batch.priorities[kept] = batch.priorities[i];
    copy_element(batch.messages, kept, batch.messages, i, size);
    bool echoes = !hub || csr.neighbours[csr.offsets[node]] == back;
    kept += abel_degree(&csr, node) > echoes;
  }
  return kept;
}

static void push_at_once(const pusher *self, abel_edge_batch *sent) {
  const edge_job *job = self->push->job;
  if (self->push->skips_leaves && (job->symmetric || self->hub))
    sent->count = WITH_CONSTANT_SIZE(drop_leaves, job->has.message_size, *job->sides[0], *sent,
                                     job->symmetric ? NULL : self->hub);
  if (self->push->horizon.spoken) mark_batch(self->push->horizon.spoken, *sent);
  queue_turns(self, sent);
}

static void receive_for_next_round(const pusher *self) {
  abel_edge_batch *batch = &self->bench->arrivals;
  run_step(self->bench, ABEL_STEP_RECEIVE, batch);
  if (batch->count && self->push->rule == SEND_NEXT_ROUND) join_next_round(self, batch);
}

static void receive_arrivals(const pusher *self) {
  abel_edge_batch *batch = &self->bench->arrivals;
  switch (self->push->rule) {
  case SEND_AT_ONCE:
    run_step(self->bench, ABEL_STEP_RECEIVE_AND_SEND, batch);
    push_at_once(self, batch);
    break;
  case SEND_IN_TURN:
    run_step(self->bench, ABEL_STEP_RECEIVE, batch);
    queue_turns(self, batch);
    break;
  default: receive_for_next_round(self); break;
  }
}

void abel_deliver_arrivals(pusher *self) {
  if (!self->loop) {
    receive_for_next_round(self);
    return;
  }
  abel_mail_arrivals(self);
  receive_arrivals(self);
}

ABEL_INLINE void append_item(size_t size, abel_edge_batch *batch, abel_node node,
                             const char *item) {
  batch->nodes[batch->count] = node;
  memcpy(element_at(batch->messages, batch->count++, size), item + sizeof node, size);
}

/* The bench's turns are this thread's own nodes. Those that still wait make their messages. */
static void send_in_turn(const pusher *self) {
  abel_edge_batch *turns = &self->bench->turns;
  uint64_t *bits = self->push->active->bits;
  size_t waiting = 0;
  for (size_t i = 0; i < turns->count; i++) {
    abel_node node = turns->kept[waiting] = turns->nodes[i];
    waiting += bit_of(bits, node);
    bits[node / 64] &= ~(UINT64_C(1) << node % 64);
  }
  memcpy(turns->nodes, turns->kept, waiting * sizeof(abel_node));
  turns->count = waiting;
  run_step(self->bench, ABEL_STEP_SEND, turns);
}

/* Mail is mostly messages, which go to the arrivals. Returned turns go to the turns, and tiles are
 * left for later. Returns whether there are any of those. */
ABEL_INLINE bool open_mail(size_t size, edge_bench *bench, const char *items, size_t count) {
  const uint32_t nodes = bench->job->nodes;
  abel_edge_batch arrivals = bench->arrivals;
  bool has_tiles = false;
  arrivals.count = bench->turns.count = 0;
  for (const char *item = items; count--; item += item_size(size)) {
    abel_node node;
    memcpy(&node, item, sizeof node);
    if (!ABEL_UNLIKELY(node >= nodes))
      append_item(size, &arrivals, node, item);
    else if (node == RETURNED_TURN)
      memcpy(&bench->turns.nodes[bench->turns.count++], item + sizeof node, sizeof node);
    else
      has_tiles = true;
  }
  bench->arrivals.count = arrivals.count;
  return has_tiles;
}

/* Lists the turns that need a look at the node's value, as only its owner can take that. Returns
 * whether there are others. */
ABEL_INLINE bool list_own_turns(size_t size, const pusher *self, const char *items, size_t count) {
  const edge_owners owners = self->push->owners;
  const abel_worker worker = *self->loop->worker;
  const abel_csr *csr = self->push->job->sides[0];
  const bool needs_owner = is_asynchronous(self->push);
  abel_edge_batch turns = self->bench->turns;
  turns.count = 0;
  for (size_t i = 0; i < count; i++) {
    const char *item = items + i * item_size(size);
    abel_node node;
    memcpy(&node, item, sizeof node);
    if (!needs_owner || (node < csr->nodes && owner_of(&owners, node) == worker.rank))
      append_item(size, &turns, node, item);
  }
  self->bench->turns.count = turns.count;
  return turns.count < count;
}

static void return_turn(abel_loop *loop, unsigned owner, abel_node node, size_t size) {
  abel_chunk *chunk = abel_room_to_send(loop, owner, item_size(size));
  if (!chunk) return;
  memcpy(element_at(abel_chunk_items(chunk), chunk->count++, item_size(size)),
         (const abel_node[]){RETURNED_TURN, node}, 2 * sizeof node);
  loop->pushes++;
}

/* Adds the tiles and the stolen turns to the bench's, or returns those that have no message yet. */
static void add_other_turns(const pusher *self, const char *items, size_t count, bool sent) {
  const edge_push *push = self->push;
  const abel_worker *worker = self->loop->worker;
  size_t size = push->job->has.message_size;
  for (const char *item = items; count--; item += item_size(size)) {
    abel_node node;
    memcpy(&node, item, sizeof node);
    if (node == RETURNED_TURN) continue;
    bool is_tile = node >= push->job->nodes;
    bool stolen = !is_tile && !sent && owner_of(&push->owners, node) != worker->rank;
    if (is_tile || (stolen && push->rule == SEND_AT_ONCE))
      append_item(size, &self->bench->turns, node, item);
    else if (stolen)
      return_turn(self->loop, owner_of(&push->owners, node), node, size);
  }
}

static void run_some(pusher *self, const char *items, size_t count, bool sent) {
  edge_bench *bench = self->bench;
  size_t size = bench->job->has.message_size;
  bool has_others = sent ? WITH_CONSTANT_SIZE(open_mail, size, bench, items, count)
                         : WITH_CONSTANT_SIZE(list_own_turns, size, self, items, count);
  if (sent && has_relays(&self->push->owners)) abel_relay_arrivals(self);
  if (sent) receive_arrivals(self);
  if (bench->turns.count && is_asynchronous(self->push)) send_in_turn(self);
  if (self->push->rule == SEND_IN_TURN && self->push->owners.any_crowded)
    abel_share_crowded_turns(self);
  if (has_others) add_other_turns(self, items, count, sent);
  if (bench->turns.count) abel_scan_turns(self, &bench->turns);
}

void abel_run_items(pusher *self, const abel_chunk *chunk) {
  size_t size = item_size(self->push->job->has.message_size);
  self->bucket = chunk->bucket;
  for (size_t done = 0; done < chunk->count; done += TURNS)
    run_some(self, element_at(abel_chunk_items(chunk), done, size),
             min_u64(TURNS, chunk->count - done), chunk->sent);
  self->bench->work += chunk->count;
  end_task(self->bench, chunk->sent || self->push->rule == SEND_IN_TURN);
}

static void add_turn(pusher *self, abel_node node, void (*take)(pusher *self)) {
  abel_edge_batch *turns = &self->bench->turns;
  turns->nodes[turns->count++] = node;
  if (turns->count < TURNS) return;
  take(self);
  turns->count = 0;
}

enum { RUN_WORDS = 2 * SPARSE_CHUNK_SIZE / 64 };

/* A node is often linked to the next. With the even ones in a chunk before the odd, the odd have
 * heard from them when they send. */
static void add_run(pusher *self, size_t begin, size_t end, void (*take)(pusher *self)) {
  const uint64_t even = 0x5555555555555555U;
  uint64_t run[RUN_WORDS];
  memcpy(run, self->push->active->bits + begin, (end - begin) * sizeof *run);
  for (unsigned odd = 0; odd < 2; odd++)
    for (size_t word = begin; word < end; word++)
      for (uint64_t bits = run[word - begin] & even << odd; bits; bits &= bits - 1)
        add_turn(self, (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits), take);
}

/* From the list, or from the bits of its own blocks, whichever is less to read. */
void abel_visit_own_nodes(pusher *self, void (*take)(pusher *self)) {
  const edge_push *push = self->push;
  const node_set *active = push->active;
  const abel_worker *worker = self->loop->worker;
  const size_t words = abel_bitset_words(push->job->nodes);
  const size_t block_words = (size_t)1 << (push->owners.shift - 6);
  const bool by_list = active->listed && active->list.count < words / worker->team_size;
  const abel_node *listed = active->list.data;
  self->bench->turns.count = 0;
  for (size_t i = 0; by_list && i < active->list.count; i++)
    if (owner_of(&push->owners, listed[i]) == worker->rank) add_turn(self, listed[i], take);
  for (size_t first = 0; !by_list && first < words; first += block_words) {
    if (owner_of(&push->owners, 64 * first) != worker->rank) continue;
    for (size_t word = first, end = min_u64(first + block_words, words); word < end;
         word += RUN_WORDS)
      add_run(self, word, min_u64(word + RUN_WORDS, end), take);
  }
  if (self->bench->turns.count) take(self);
  notice_stop(push->job, worker);
}
