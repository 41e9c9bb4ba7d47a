/* What partitions send each other, in chunks: messages to their owners, and slices of hubs' edges
 * to whoever is next. A chunk has an array of nodes or spans, and then an array of messages. */
#include "engines/edges/push.h"

#include <abel/policy.h>

enum { HELD = 1 << 12, FEWEST_IN_CHUNK = 16, MESSAGE_ALIGNMENT = 32 };

/* Messages to crowded blocks, combined. They wait for the end of the step. */
typedef struct held_messages {
  bool any;
  abel_node holders[HELD];
  ABEL_CACHE_ALIGNED char messages[];
} held_messages;

size_t abel_held_bytes(const edge_job *job) {
  return sizeof(held_messages) + HELD * job->has.message_size;
}

static size_t head_size(mail_kind kind) {
  return kind == MESSAGES ? sizeof(abel_node) : sizeof(edge_span);
}

void abel_size_mail(edge_push *push) {
  const size_t size = push->job->has.message_size;
  push->chunk_bytes = max_u64(QUEUE_CHUNK_BYTES, FEWEST_IN_CHUNK * (head_size(SLICES) + size));
  for (mail_kind kind = MESSAGES; kind < MAIL_KINDS; kind++) {
    const size_t unit = MESSAGE_ALIGNMENT / sizeof(abel_node);
    push->capacities[kind] = (uint32_t)(push->chunk_bytes / (head_size(kind) + size) / unit * unit);
  }
}

static void *messages_in(const edge_push *push, const abel_chunk *chunk, mail_kind kind) {
  return element_at(abel_chunk_items(chunk), push->capacities[kind], head_size(kind));
}

static abel_chunk **outbox_of(edge_partition *self, unsigned rank, mail_kind kind) {
  return &self->outboxes[(size_t)rank * MAIL_KINDS + kind];
}

static void post(edge_partition *self, unsigned rank, mail_kind kind) {
  abel_chunk **outbox = outbox_of(self, rank, kind);
  if (!*outbox) return;
  (*outbox)->bucket = kind;
  meter_handover(self->pool.worker, (*outbox)->count);
  mailbox_post(&self->push->partitions[rank]->mailbox, *outbox);
  *outbox = NULL;
  self->counts.mail++;
  /* That keeps a for_each from ending, and has the owner look. */
  if (self->for_each)
    abel_send(self->for_each, rank, &(abel_node){ABEL_NO_NODE}, sizeof(abel_node));
}

/* Posts the one that is there. Returns NULL after stopping the loop. */
static abel_chunk *renew_outbox(edge_partition *self, unsigned rank, mail_kind kind) {
  post(self, rank, kind);
  abel_chunk *chunk = *outbox_of(self, rank, kind) = abel_chunk_pool_get(&self->pool, 1);
  if (!chunk) abel_stop(self->pool.worker, ABEL_ERROR_MEMORY);
  self->has_unposted |= rank != self->rank;
  return chunk;
}

ABEL_INLINE void sort_by_owner(size_t size, edge_partition *self, const abel_edge_batch batch) {
  const edge_owners owners = self->push->owners;
  const uint32_t capacity = self->push->capacities[MESSAGES];
  for (size_t i = 0; i < batch.count; i++) {
    const abel_node node = batch.nodes[i];
    abel_chunk *chunk = *outbox_of(self, owner_of(&owners, node), MESSAGES);
    if (ABEL_UNLIKELY(!chunk || chunk->count == capacity) &&
        !(chunk = renew_outbox(self, owner_of(&owners, node), MESSAGES)))
      return;
    abel_node *nodes = abel_chunk_items(chunk);
    const uint32_t place = chunk->count++;
    nodes[place] = node;
    copy_element(nodes + capacity, place, batch.messages, i, size);
  }
}

static void fill_outboxes(edge_partition *self, const abel_edge_batch *batch) {
  WITH_CONSTANT_SIZE(sort_by_owner, self->push->job->has.message_size, self, *batch);
}

/* Moves the messages for crowded blocks to the end of the batch, and returns how many others there
 * are. */
ABEL_INLINE size_t set_crowded_aside(size_t size, const edge_owners owners,
                                     const abel_edge_batch batch) {
  const size_t spare = BATCH + BATCH_SLACK - 1;
  size_t others = 0;
  for (size_t i = 0; i < batch.count; i++) {
    abel_node node = batch.nodes[i];
    copy_element(batch.messages, spare, batch.messages, i, size);
    batch.nodes[i] = batch.nodes[others];
    copy_element(batch.messages, i, batch.messages, others, size);
    batch.nodes[others] = node;
    copy_element(batch.messages, others, batch.messages, spare, size);
    others += !is_crowded(&owners, node);
  }
  return others;
}

static void hold_crowded(edge_partition *self, abel_edge_batch *batch) {
  held_messages *held = self->held;
  size_t size = self->push->job->has.message_size;
  size_t others = WITH_CONSTANT_SIZE(set_crowded_aside, size, self->push->owners, *batch);
  abel_edge_batch crowded = {batch->count - others, batch->nodes + others,
                             element_at(batch->messages, others, size)};
  held->any |= crowded.count > 0;
  batch->count =
      others + run_task(self->scratch,
                        &(abel_edge_task){ABEL_STEP_HOLD, &crowded, .count = HELD,
                                          .output = held->messages, .holders = held->holders});
}

void abel_mail_messages(edge_partition *self, abel_edge_batch *batch) {
  /* With bounds, few messages get as far as a hub. */
  if (self->held && self->push->owners.any_crowded && !self->push->bounds.rows)
    hold_crowded(self, batch);
  fill_outboxes(self, batch);
}

static void release_held(edge_partition *self) {
  held_messages *held = self->held;
  size_t size = self->push->job->has.message_size;
  for (size_t place = 0; place < HELD; held->holders[place++] = 0)
    if (held->holders[place])
      fill_outboxes(self, &(abel_edge_batch){1, &(abel_node){held->holders[place] - 1},
                                             element_at(held->messages, place, size)});
  held->any = false;
}

void abel_post_all_mail(edge_partition *self) {
  if (self->held && self->held->any) release_held(self);
  for (unsigned rank = 0; rank < self->push->owners.count; rank++) post(self, rank, MESSAGES);
  self->has_unposted = false;
}

void abel_post_slices(edge_partition *self) {
  for (unsigned rank = 0; rank < self->push->owners.count; rank++)
    for (mail_kind kind = SLICES; kind < MAIL_KINDS; kind++) post(self, rank, kind);
  self->has_slices = false;
}

static void mail_slice(edge_partition *self, unsigned rank, mail_kind kind, edge_span slice,
                       const void *message) {
  const edge_push *push = self->push;
  abel_chunk *chunk = *outbox_of(self, rank, kind);
  if ((!chunk || chunk->count == push->capacities[kind]) &&
      !(chunk = renew_outbox(self, rank, kind)))
    return;
  self->has_slices = true;
  slice.message = chunk->count++;
  ((edge_span *)abel_chunk_items(chunk))[slice.message] = slice;
  copy_element(messages_in(push, chunk, kind), slice.message, message, 0,
               push->job->has.message_size);
}

edge_span abel_share_span(edge_partition *self, unsigned side, edge_span span,
                          const void *message) {
  const edge_owners *owners = &self->push->owners;
  const uint64_t length = span.end - span.begin;
  if (length < 2 * (uint64_t)SLICE && !is_crowded(owners, span.sender)) return span;
  const uint64_t slices = clamp_u64(length / SLICE, 1, owners->count);
  edge_span kept = {span.begin, span.begin, span.sender, span.message};
  for (uint64_t i = 0; i < slices; i++) {
    const unsigned rank = (unsigned)((scramble(span.sender) % owners->count + i) % owners->count);
    const edge_span slice = {span.begin + abel_part_begin(length, slices, i),
                             span.begin + abel_part_begin(length, slices, i + 1), span.sender,
                             span.message};
    if (rank == self->rank)
      kept = slice;
    else
      mail_slice(self, rank, SLICES + side, slice, message);
  }
  return kept;
}

static void open_chunk(edge_partition *self, abel_chunk *chunk, mail_kind kind) {
  void *messages = messages_in(self->push, chunk, kind);
  if (kind == MESSAGES) {
    /* The chunk is in its sender's cache, and will be this partition's to fill next. */
    for (size_t at = 0; at < chunk->count * sizeof(abel_node); at += 64)
      abel_prefetch_to_write((char *)abel_chunk_items(chunk) + at);
    for (size_t at = 0; at < chunk->count * self->push->job->has.message_size; at += 64)
      abel_prefetch_to_write((char *)messages + at);
    self->counts.work += chunk->count;
    abel_receive(self, abel_chunk_items(chunk), messages, chunk->count);
  } else {
    abel_cross_spans(self, kind - SLICES, abel_chunk_items(chunk), chunk->count, messages);
  }
  abel_chunk_pool_put(&self->pool, chunk);
}

void abel_read_messages(edge_partition *self) {
  for (abel_chunk *chunk = mailbox_collect(&self->mailbox), *next; chunk; chunk = next) {
    next = chunk->next;
    if (chunk->bucket != MESSAGES) {
      mailbox_post(&self->mailbox, chunk);
      continue;
    }
    open_chunk(self, chunk, MESSAGES);
    self->counts.mail--;
  }
}

void abel_read_mail(edge_partition *self) {
  abel_chunk *chunk = mailbox_has_mail(&self->mailbox) ? mailbox_collect(&self->mailbox) : NULL;
  for (abel_chunk *next; chunk; chunk = next, self->counts.mail--) {
    next = chunk->next;
    open_chunk(self, chunk, (mail_kind)chunk->bucket);
  }
  abel_chunk **own = outbox_of(self, self->rank, MESSAGES);
  chunk = *own;
  *own = NULL;
  if (chunk) open_chunk(self, chunk, MESSAGES);
}
