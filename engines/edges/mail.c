/* Items on their way to other threads: messages to their owners, and hubs' edges to helpers. */
#include "engines/edges/items.h"

enum { HELD = 1 << 12, WORTH_A_LETTER = 64 /* edges */ };

/* A thread's combined messages to crowded nodes. They wait until it runs out of work. */
typedef struct held_mail {
  bool any;
  abel_node holders[HELD];
  ABEL_CACHE_ALIGNED char messages[];
} held_mail;

size_t abel_held_bytes(const edge_job *job) {
  return sizeof(held_mail) + HELD * job->has.message_size;
}

ABEL_INLINE void mail_all(size_t size, const pusher self, const abel_edge_batch batch) {
  const edge_owners owners = self.push->owners;
  const unsigned rank = self.loop->worker->rank;
  for (size_t i = 0; i < batch.count; i++) {
    unsigned owner = owner_of(&owners, batch.nodes[i]);
    mail_item(size, self.loop, has_relays(&owners) ? next_stop(&owners, rank, owner) : owner,
              batch.nodes[i], element_at(batch.messages, i, size));
  }
  self.loop->pushes += batch.count;
}

/* Returns how many stay, because the thread owns their nodes. */
ABEL_INLINE size_t mail_foreign(size_t size, const pusher self, const abel_edge_batch batch) {
  const edge_owners owners = self.push->owners;
  const unsigned rank = self.loop->worker->rank;
  size_t kept = batch.count;
  for (size_t i = kept; i-- > 0;) {
    unsigned owner = owner_of(&owners, batch.nodes[i]);
    if (owner == rank) continue;
    mail_item(size, self.loop, next_stop(&owners, rank, owner), batch.nodes[i],
              element_at(batch.messages, i, size));
    batch.nodes[i] = batch.nodes[--kept];
    copy_element(batch.messages, i, batch.messages, kept, size);
  }
  self.loop->pushes += batch.count - kept;
  return kept;
}

/* Moves the messages for crowded nodes to the end of the batch, and returns how many others there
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

static void hold_crowded(const pusher *self) {
  abel_edge_batch *batch = &self->bench->arrivals;
  held_mail *held = abel_slot(self->push->held, self->loop->worker->rank);
  size_t size = self->push->job->has.message_size;
  size_t others = WITH_CONSTANT_SIZE(set_crowded_aside, size, self->push->owners, *batch);
  abel_edge_batch crowded = {batch->count - others, batch->nodes + others,
                             element_at(batch->messages, others, size)};
  held->any |= crowded.count > 0;
  batch->count =
      others +
      run_task(self->bench, &(abel_edge_task){ABEL_STEP_HOLD, &crowded, .count = HELD,
                                              .output = held->messages, .holders = held->holders});
}

void abel_mail_held(const pusher *self) {
  held_mail *held = abel_slot(self->push->held, self->loop->worker->rank);
  size_t size = self->push->job->has.message_size;
  for (size_t place = 0; held->any && place < HELD; held->holders[place++] = 0)
    if (held->holders[place])
      mail_all(size, *self,
               (abel_edge_batch){1, &(abel_node){held->holders[place] - 1},
                                 element_at(held->messages, place, size)});
  held->any = false;
}

void abel_relay_arrivals(const pusher *self) {
  abel_edge_batch *batch = &self->bench->arrivals;
  batch->count = WITH_CONSTANT_SIZE(mail_foreign, self->push->job->has.message_size, *self, *batch);
}

/* Where it cannot be predicted whether a node is the thread's own, mailing all of them costs less
 * than the branch. */
void abel_mail_arrivals(const pusher *self) {
  abel_edge_batch *batch = &self->bench->arrivals;
  if (self->push->held) hold_crowded(self);
  if (!self->push->job->scattered || self->hub) {
    abel_relay_arrivals(self);
    return;
  }
  WITH_CONSTANT_SIZE(mail_all, self->push->job->has.message_size, *self, *batch);
  batch->count = 0;
}

static unsigned next_helper(const pusher *self) {
  const abel_worker *worker = self->loop->worker;
  return (worker->rank + ++self->bench->next_helper) % worker->team_size;
}

/* Where turns stay with their owners, so would pushed tiles. Those are dealt out by mail. Among
 * leaves nearly every message wakes its node, so a tile goes to the owner of its first, who in a
 * sorted list owns most of the others too. */
void abel_share_tiles(const pusher *self, unsigned side, uint64_t first, uint64_t end,
                      const void *message) {
  const edge_push *push = self->push;
  const abel_node *neighbours = push->job->sides[side]->neighbours;
  const abel_node first_number = push->job->nodes + (abel_node)(side * push->side_tiles);
  size_t size = push->job->has.message_size;
  abel_loop *loop = self->loop;
  loop->pushes += end - first;
  for (uint64_t tile = first; tile < end; tile++) {
    const abel_node number = first_number + (abel_node)tile;
    if (push->skips_leaves)
      mail_item(size, loop, owner_of(&push->owners, neighbours[tile * TILE]), number, message);
    else if (push->rule == SEND_IN_TURN)
      mail_item(size, loop, next_helper(self), number, message);
    else
      push_item(size, loop, self->bucket, number, message);
  }
}

void abel_share_crowded_turns(const pusher *self) {
  const edge_push *push = self->push;
  abel_edge_batch *turns = &self->bench->turns;
  size_t size = push->job->has.message_size;
  if (!push->first_list) return;
  for (size_t i = turns->count; i-- > 0;) {
    abel_node node = turns->nodes[i];
    if (!is_crowded(&push->owners, node) || abel_degree(push->job->sides[0], node) < WORTH_A_LETTER)
      continue;
    mail_item(size, self->loop, next_helper(self), (abel_node)push->first_list + node,
              element_at(turns->messages, i, size));
    self->loop->pushes++;
    turns->nodes[i] = turns->nodes[--turns->count];
    copy_element(turns->messages, i, turns->messages, turns->count, size);
  }
}
