/* Only for inlining: the loops into which ABEL_DEFINE_EDGE_OPERATOR
 * inlines a user's functions. Each is one simple step over arrays that the library has prepared, so
 * that scheduling, filtering and routing stay the library's own code. */
#ifndef ABEL_INLINE_EDGE_STEPS_H
#define ABEL_INLINE_EDGE_STEPS_H

#include <abel/atomics.h>
#include <abel/inline/edge_tasks.h>
#include <abel/inline/prefetch.h>

ABEL_BEGIN_DECLS

#define ABEL_UNROLLED _Pragma("GCC unroll 8")

/* The user's functions behind untyped pointers, with the defaults filled in. */
typedef struct abel_edge_parts {
  abel_edge_traits has;
  void (*send)(void *message, void *value, abel_site site);
  bool (*silent)(const void *value, abel_site site);
  void (*along)(void *message, const void *weights, abel_type stored, uint64_t edge, abel_hop hop);
  bool (*receive)(void *value, const void *message, abel_site site);
  bool (*done)(const void *value, abel_site site);
  uint64_t (*priority)(const void *message, abel_site site);
  void (*combine)(void *into, const void *message);
  /* Local variables of the user's types, which the compiler can keep in registers. */
  void *value;
  void *message;
  void *sum;
} abel_edge_parts;

ABEL_INLINE abel_site abel_site_of(const abel_edge_scope *scope, abel_node node) {
  uint64_t degree = scope->offsets[0][(size_t)node + 1] - scope->offsets[0][node];
  if (scope->offsets[1]) degree += scope->offsets[1][(size_t)node + 1] - scope->offsets[1][node];
  if (degree > INT64_MAX) __builtin_unreachable(); /* which makes converting it to a float cheap */
  const abel_site site = {node, degree, scope->round, scope->context, scope->worker};
  return site;
}

ABEL_INLINE void *abel_value_of(const abel_edge_parts *op, const abel_edge_scope *scope,
                                size_t node) {
  return (char *)scope->values + node * op->has.value_size;
}

ABEL_INLINE void *abel_message_at(const abel_edge_parts *op, const void *messages, size_t index) {
  return (char *)messages + index * op->has.message_size;
}

/* Leaves the message, as it arrives, in op->message. */
ABEL_INLINE void abel_carry(const abel_edge_parts *op, const abel_edge_scope *scope,
                            const void *sent, const void *weights, uint64_t edge, abel_node from,
                            abel_node to) {
  const abel_hop hop = {from, to, scope->context};
  memcpy(op->message, sent, op->has.message_size);
  op->along(op->message, weights, op->has.weight_type, edge, hop);
}

/* A small value is changed as a copy and always stored, which turns a `receive` that cannot be
 * predicted into conditional moves. */
ABEL_INLINE bool abel_take_in(const abel_edge_parts *op, void *value, const void *message,
                              abel_site site) {
  if (op->has.value_size > 16) return op->receive(value, message, site);
  memcpy(op->value, value, op->has.value_size);
  bool woke = op->receive(op->value, message, site);
  __asm__("" : "+r"(woke)); /* or the compiler would carry the branch on into the caller */
  memcpy(value, op->value, op->has.value_size);
  return woke;
}

/* These keep the values some way ahead on their way to the cache: the first before a loop over the
 * batch, and the second at each place. */
ABEL_INLINE void abel_prefetch_first_values(const abel_edge_parts *op, const abel_edge_scope *scope,
                                            const abel_edge_batch *batch) {
  for (size_t i = 0; i < ABEL_EDGE_LOOKAHEAD && i < batch->count; i++)
    abel_prefetch_far(abel_value_of(op, scope, batch->nodes[i]));
}

ABEL_INLINE void abel_prefetch_later_value(const abel_edge_parts *op, const abel_edge_scope *scope,
                                           const abel_edge_batch *batch, size_t place) {
  if (place + ABEL_EDGE_LOOKAHEAD < batch->count)
    abel_prefetch_far(abel_value_of(op, scope, batch->nodes[place + ABEL_EDGE_LOOKAHEAD]));
}

/* The batch's nodes make their messages. The silent ones leave it. */
ABEL_INLINE size_t abel_step_send(const abel_edge_parts *op, const abel_edge_scope *scope,
                                  const abel_edge_batch batch) {
  size_t kept = 0;
  abel_prefetch_first_values(op, scope, &batch);
  for (size_t i = 0; i < batch.count; i++) {
    abel_prefetch_later_value(op, scope, &batch, i);
    abel_prefetch(scope->offsets[0] + batch.nodes[i],
                  scope->scattered); /* for the scan that follows */
    const abel_site site = abel_site_of(scope, batch.nodes[i]);
    if (op->silent(abel_value_of(op, scope, site.node), site)) continue;
    op->send(abel_message_at(op, batch.messages, kept), abel_value_of(op, scope, site.node), site);
    batch.nodes[kept++] = site.node;
  }
  return kept;
}

/* The nodes from `first`, for `count` words of `bits`, put their messages into `output`, by node.
 * The silent ones lose their bits. */
ABEL_INLINE void abel_step_send_range(const abel_edge_parts *op, const abel_edge_scope *scope,
                                      const abel_edge_task task) {
  for (size_t word = 0; word < task.count; word++) {
    const abel_node first = task.first + (abel_node)(64 * word);
    if (task.bits[word] == UINT64_MAX && !op->has.silent) {
      for (size_t node = first; node < (size_t)first + 64; node++)
        op->send(abel_message_at(op, task.output, node), abel_value_of(op, scope, node),
                 abel_site_of(scope, (abel_node)node));
      continue;
    }
    for (uint64_t bits = task.bits[word]; bits; bits &= bits - 1) {
      abel_node node = first + (abel_node)__builtin_ctzll(bits);
      const abel_site site = abel_site_of(scope, node);
      if (op->silent(abel_value_of(op, scope, node), site))
        task.bits[word] &= ~(bits & -bits);
      else
        op->send(abel_message_at(op, task.output, node), abel_value_of(op, scope, node), site);
    }
  }
}

/* The batch's nodes receive. Those that become active stay, with the priority of what woke them. */
ABEL_INLINE size_t abel_step_receive(const abel_edge_parts *op, const abel_edge_scope *scope,
                                     const abel_edge_batch batch) {
  size_t woken = 0;
  abel_prefetch_first_values(op, scope, &batch);
  for (size_t i = 0; i < batch.count; i++) {
    abel_prefetch_later_value(op, scope, &batch, i);
    const abel_site site = abel_site_of(scope, batch.nodes[i]);
    memcpy(op->message, abel_message_at(op, batch.messages, i), op->has.message_size);
    bool woke = abel_take_in(op, abel_value_of(op, scope, site.node), op->message, site);
    if (op->has.priority) batch.priorities[woken] = op->priority(op->message, site);
    batch.kept[woken] = site.node;
    woken += woke;
  }
  memcpy(batch.nodes, batch.kept, woken * sizeof(abel_node));
  return woken;
}

/* A sender's lines are fetched in two goes, as its offsets say where its edges are. */
ABEL_INLINE void abel_prefetch_node(const abel_edge_parts *op, const abel_edge_scope *scope,
                                    const abel_direct_task *task, size_t place) {
  if (place >= task->count) return;
  __builtin_prefetch(task->edges.offsets + task->nodes[place]);
  if (!task->messages) __builtin_prefetch(abel_value_of(op, scope, task->nodes[place]));
}

ABEL_INLINE void abel_prefetch_edges(const abel_direct_task *task, size_t place,
                                     size_t weight_size) {
  if (place >= task->count) return;
  const uint64_t edge = task->edges.offsets[task->nodes[place]];
  __builtin_prefetch(task->edges.neighbours + edge);
  if (weight_size) __builtin_prefetch((const char *)task->edges.weights.data + edge * weight_size);
}

ABEL_INLINE void abel_append_message(const abel_edge_parts *op, abel_edge_batch *batch,
                                     abel_node node, const void *message) {
  const size_t place = batch->count++;
  batch->nodes[place] = node;
  memcpy(abel_message_at(op, batch->messages, place), message, op->has.message_size);
}

ABEL_INLINE uint64_t abel_push_lists(const abel_edge_parts *op, const abel_edge_scope *scope,
                                     abel_direct_task *given, abel_type stored, bool owns_all,
                                     bool branches) {
  const abel_direct_task task = *given;
  const size_t weight_size = stored == ABEL_NONE                                              ? 0
                             : stored == ABEL_U32 || stored == ABEL_I32 || stored == ABEL_F32 ? 4
                                                                                              : 8;
  abel_node *woken = task.woken->nodes;
  uint64_t *priorities = task.woken->priorities;
  size_t woken_count = 0;
  uint64_t crossed = 0;
  enum { AHEAD = 8 };
  const uint32_t within_block = (uint32_t)((UINT64_C(1) << task.owner_shift) - 1);
  const uint64_t most_crossed = task.room - task.longest;
  size_t i = task.next;
  for (size_t first = 0; i == 0 && first < 2 * AHEAD; first++)
    abel_prefetch_node(op, scope, &task, first);
  for (size_t first = 0; i == 0 && first < AHEAD; first++)
    abel_prefetch_edges(&task, first, weight_size);
  for (; i < task.count && crossed <= most_crossed; i++) {
    abel_prefetch_node(op, scope, &task, i + 2 * AHEAD);
    abel_prefetch_edges(&task, i + AHEAD, weight_size);
    const abel_site from = abel_site_of(scope, task.nodes[i]);
    if (task.messages)
      memcpy(op->sum, abel_message_at(op, task.messages, i), op->has.message_size);
    else if (op->silent(abel_value_of(op, scope, from.node), from))
      continue;
    else
      op->send(op->sum, abel_value_of(op, scope, from.node), from);
    uint64_t edge = task.edges.offsets[from.node];
    const uint64_t end = task.edges.offsets[(size_t)from.node + 1];
    if (ABEL_UNLIKELY(end - edge > task.longest)) {
      abel_append_message(op, task.hubs, from.node, op->sum);
      continue;
    }
    for (crossed += end - edge; edge < end; edge++) {
      const abel_node to = task.edges.neighbours[edge];
      const abel_hop hop = {from.node, to, scope->context};
      memcpy(op->message, op->sum, op->has.message_size);
      op->along(op->message, task.edges.weights.data, stored, edge, hop);
      if (!owns_all && ABEL_UNLIKELY((to ^ from.node) > within_block) &&
          task.owners[(uint64_t)to >> task.owner_shift] != task.rank) {
        abel_append_message(op, task.leaving, to, op->message);
        continue;
      }
      const abel_site site = abel_site_of(scope, to);
      void *value = abel_value_of(op, scope, to);
      const bool woke = branches ? op->receive(value, op->message, site)
                                 : abel_take_in(op, value, op->message, site);
      if (branches && !woke) continue;
      if (op->has.priority) priorities[woken_count] = op->priority(op->message, site);
      woken[woken_count] = to;
      woken_count += woke;
    }
  }
  given->next = i;
  task.woken->count = woken_count;
  return crossed;
}

/* Takes the nodes' messages along their edges until the batches are full, and returns how many
 * edges those were. Nodes of the partition `rank` receive, and those that become active go to
 * `woken`. Messages to others go to `leaving`, and senders with longer lists to `hubs`. */
ABEL_INLINE uint64_t abel_push_directly(const abel_edge_parts *op, const abel_edge_scope scope,
                                        abel_direct_task *task) {
  const abel_type own = op->has.weight_type;
  const bool branches = op->has.drop && task->wakes_few;
  if (own != ABEL_NONE && task->edges.weights.type != own) {
    const abel_type stored = task->edges.weights.type == ABEL_U32 ? ABEL_U32 : ABEL_F32;
    return branches ? abel_push_lists(op, &scope, task, stored, false, true)
                    : abel_push_lists(op, &scope, task, stored, false, false);
  }
  if (task->owner_shift < 32)
    return branches ? abel_push_lists(op, &scope, task, own, false, true)
                    : abel_push_lists(op, &scope, task, own, false, false);
  return branches ? abel_push_lists(op, &scope, task, own, true, true)
                  : abel_push_lists(op, &scope, task, own, true, false);
}

/* Combines the batch's messages into `output`, a table of `count` places, which is a power of two.
 * `holders` has each place's node plus one, or zero. Messages that have to make room stay in the
 * batch. */
ABEL_INLINE size_t abel_step_hold(const abel_edge_parts *op, const abel_edge_task task) {
  const abel_edge_batch batch = *task.batch;
  size_t kept = 0;
  for (size_t i = 0; op->has.combine && i < batch.count; i++) {
    abel_node node = batch.nodes[i];
    size_t place = node & (task.count - 1);
    void *held = abel_message_at(op, task.output, place);
    memcpy(op->message, abel_message_at(op, batch.messages, i), op->has.message_size);
    if (task.holders[place] == node + 1) {
      op->combine(held, op->message);
      continue;
    }
    batch.nodes[kept] = task.holders[place] - 1;
    memcpy(abel_message_at(op, batch.messages, kept), held, op->has.message_size);
    kept += task.holders[place] != 0;
    task.holders[place] = node + 1;
    memcpy(held, op->message, op->has.message_size);
  }
  return kept;
}

/* Sets `flags` for `count` nodes from `first`. */
ABEL_INLINE void abel_step_flag_undone(const abel_edge_parts *op, const abel_edge_scope *scope,
                                       const abel_edge_task task) {
  for (size_t i = 0; i < task.count; i++)
    task.flags[i] = !op->done(abel_value_of(op, scope, task.first + i),
                              abel_site_of(scope, task.first + (abel_node)i));
}

/* Node `first` + i receives from `table` what neighbours offsets[i] to offsets[i + 1] - 1 send, and
 * sets flags[i] if it becomes active. With `output`, an operator that combines leaves each sum
 * there instead, and flags that. Prefetching runs on across the ends of lists. */
ABEL_INLINE void abel_step_pull(const abel_edge_parts *op, const abel_edge_scope *scope,
                                const abel_edge_task task, bool prefetch) {
  enum { AHEAD = 64 };
  const bool combines = op->has.combine;
  const bool in_register = !combines && op->has.value_size <= 64;
  for (size_t i = 0; i < task.count; i++) {
    const uint64_t begin = task.offsets[i];
    const uint64_t end = task.offsets[i + 1];
    if (begin == end) continue;
    const abel_site site = abel_site_of(scope, task.first + (abel_node)i);
    void *value = abel_value_of(op, scope, site.node);
    bool woke = false;
    if (in_register) memcpy(op->value, value, op->has.value_size);
    if (combines) {
      abel_node from = task.neighbours[begin];
      if (prefetch)
        abel_prefetch_far(abel_message_at(op, task.table, task.neighbours[begin + AHEAD]));
      abel_carry(op, scope, abel_message_at(op, task.table, from), task.weights, begin, from,
                 site.node);
      memcpy(op->sum, op->message, op->has.message_size);
    }
    for (uint64_t edge = begin + combines; edge < end; edge++) {
      abel_node from = task.neighbours[edge];
      if (prefetch)
        abel_prefetch_far(abel_message_at(op, task.table, task.neighbours[edge + AHEAD]));
      abel_carry(op, scope, abel_message_at(op, task.table, from), task.weights, edge, from,
                 site.node);
      if (combines)
        op->combine(op->sum, op->message);
      else
        woke |= op->receive(in_register ? op->value : value, op->message, site);
    }
    if (in_register) memcpy(value, op->value, op->has.value_size);
    if (combines && task.output)
      memcpy(abel_message_at(op, task.output, i), op->sum, op->has.message_size);
    if (combines) woke = task.output || op->receive(value, op->sum, site);
    task.flags[i] |= woke;
  }
}

/* The same for short lists, whose ends would each be a mispredicted branch, and an operator that
 * combines. It always combines a few messages, repeating a list's last, and then picks the result
 * that is due. `count` is at most the room in the batch, whose nodes are overwritten. */
ABEL_INLINE void abel_step_pull_short(const abel_edge_parts *op, const abel_edge_scope *scope,
                                      const abel_edge_task task) {
  enum { FEW = 4 };
  if (!op->has.combine) return;
  abel_node *places = task.batch->nodes;
  void *sums = task.batch->messages;
  size_t count = 0;
  for (abel_node i = 0; i < task.count; i++) {
    places[count] = i;
    count += task.offsets[i] < task.offsets[i + 1];
  }
  for (size_t i = 0; i < count; i++) {
    const abel_site site = abel_site_of(scope, task.first + places[i]);
    const uint64_t begin = task.offsets[places[i]];
    const uint64_t last = task.offsets[places[i] + 1] - 1 - begin;
    ABEL_UNROLLED
    for (uint64_t step = 0; step < FEW; step++) {
      uint64_t edge = begin + (step < last ? step : last);
      abel_carry(op, scope, abel_message_at(op, task.table, task.neighbours[edge]), task.weights,
                 edge, task.neighbours[edge], site.node);
      if (step == 0)
        memcpy(op->sum, op->message, op->has.message_size);
      else
        op->combine(op->sum, op->message);
      memcpy(abel_message_at(op, sums, step), op->sum, op->has.message_size);
    }
    memcpy(op->sum, abel_message_at(op, sums, last < FEW ? last : FEW - 1), op->has.message_size);
    for (uint64_t edge = begin + FEW; ABEL_UNLIKELY(edge <= begin + last); edge++) {
      abel_carry(op, scope, abel_message_at(op, task.table, task.neighbours[edge]), task.weights,
                 edge, task.neighbours[edge], site.node);
      op->combine(op->sum, op->message);
    }
    task.flags[places[i]] |= op->receive(abel_value_of(op, scope, site.node), op->sum, site);
  }
}

/* The batch's nodes, which are near each other, receive from `table` what its senders send. Each
 * sets its flag, by distance from `first`, if it becomes active. Returns how many were left not
 * done, and lists their places in `output`, unless that is NULL. */
ABEL_INLINE size_t abel_step_receive_pulled(const abel_edge_parts *op, const abel_edge_scope *scope,
                                            const abel_edge_task task) {
  const abel_edge_batch batch = *task.batch;
  uint32_t *places = op->has.done ? (uint32_t *)task.output : NULL;
  size_t undone = 0;
  for (uint32_t i = 0; i < batch.count; i++) {
    if (op->has.message_size > 1) /* bytes mostly fit the cache, or say nothing */
      abel_prefetch(abel_message_at(op, task.table, batch.senders[i + ABEL_EDGE_LOOKAHEAD]),
                    scope->scattered);
    abel_node node = batch.nodes[i];
    abel_carry(op, scope, abel_message_at(op, task.table, batch.senders[i]), batch.weights, i,
               batch.senders[i], node);
    bool woke =
        abel_take_in(op, abel_value_of(op, scope, node), op->message, abel_site_of(scope, node));
    if (task.flags) task.flags[node - task.first] |= woke;
    if (!places) continue;
    places[undone] = i;
    undone += !op->done(abel_value_of(op, scope, node), abel_site_of(scope, node));
  }
  return undone;
}

/* Returns the place of the edge's message, given that of the edge before. */
ABEL_INLINE size_t abel_tile_edge(const abel_edge_parts *op, const abel_edge_scope *scope,
                                  const abel_edge_task *task, size_t edge, size_t sent,
                                  bool by_source, bool flagging) {
  size_t target = task->targets[edge];
  sent += target & 1;
  abel_node to = task->first + (abel_node)(target / 2);
  abel_carry(op, scope, abel_message_at(op, task->table, by_source ? task->sources[sent] : sent),
             task->weights, edge, task->first_source + task->sources[sent], to);
  void *value = (char *)abel_value_of(op, scope, task->first) + target / 2 * op->has.value_size;
  bool woke = abel_take_in(op, value, op->message, abel_site_of(scope, to));
  if (flagging) task->flags[target / 2] |= woke;
  return sent;
}

/* Delivers the `count` edges of one tile of the bins. A target is twice a node's distance from
 * `first`, plus one at a source's first edge. `table` has the messages in that order or,
 * `by_source`, from `first_source` on. */
ABEL_INLINE void abel_step_tile(const abel_edge_parts *op, const abel_edge_scope *scope,
                                const abel_edge_task task, bool by_source, bool flagging) {
  enum { GROUP = 8, AHEAD = 256 };
  size_t sent = SIZE_MAX;
  size_t edge = 0;
  for (; !flagging && edge + GROUP <= task.count; edge += GROUP) {
    __builtin_prefetch(task.targets + edge + 2 * AHEAD);
    if (!by_source) __builtin_prefetch(abel_message_at(op, task.table, sent + AHEAD));
    ABEL_UNROLLED
    for (size_t i = 0; i < GROUP; i++)
      sent = abel_tile_edge(op, scope, &task, edge + i, sent, by_source, flagging);
  }
  for (; edge < task.count; edge++)
    sent = abel_tile_edge(op, scope, &task, edge, sent, by_source, flagging);
}

/* Runs up to `count` rounds from the batch's nodes while they and their edges are very few, as on a
 * path, where stages would cost more than they save. `output` is an abel_chained, and `flags` is
 * set when the loop is stopped. */
ABEL_INLINE void abel_step_chain(const abel_edge_parts *op, const abel_edge_scope *scope,
                                 const abel_edge_task task) {
  abel_edge_scope now = *scope;
  abel_node *nodes = task.batch->nodes;
  abel_node senders[ABEL_CHAIN_EDGES];
  abel_chained done = {0, 0, 0};
  void *messages = task.batch->messages;
  size_t count = task.batch->count;
  for (; count > 0 && done.rounds < task.count; done.rounds++, now.round += task.numbered) {
    uint64_t edges = 0;
    for (size_t i = 0; i < count; i++) edges += task.offsets[nodes[i] + 1] - task.offsets[nodes[i]];
    if (edges > ABEL_CHAIN_EDGES || ABEL_LOAD(task.flags)) break;
    size_t sending = 0;
    for (size_t i = 0; i < count; i++) {
      const abel_site site = abel_site_of(&now, nodes[i]);
      if (op->silent(abel_value_of(op, &now, site.node), site)) continue;
      op->send(abel_message_at(op, messages, sending), abel_value_of(op, &now, site.node), site);
      senders[sending++] = site.node;
    }
    done.sent += count;
    count = 0;
    for (size_t i = 0; i < sending; i++)
      for (uint64_t edge = task.offsets[senders[i]], end = task.offsets[senders[i] + 1]; edge < end;
           edge++) {
        abel_node to = task.neighbours[edge];
        abel_carry(op, &now, abel_message_at(op, messages, i), task.weights, edge, senders[i], to);
        if (!op->receive(abel_value_of(op, &now, to), op->message, abel_site_of(&now, to)))
          continue;
        size_t place = 0;
        while (place < count && nodes[place] != to) place++;
        nodes[place] = to;
        count += place == count;
      }
    done.woken += count;
  }
  task.batch->count = count;
  *(abel_chained *)task.output = done;
}

/* The scope and the task are copied to where no store to a value can seem to change them. */
ABEL_INLINE uint64_t abel_run_edge_task(const abel_edge_parts *op, const abel_edge_scope *shared,
                                        const abel_edge_task *task) {
  const abel_edge_scope scope = *shared;
  switch (task->step) {
  case ABEL_STEP_SEND: return abel_step_send(op, &scope, *task->batch);
  case ABEL_STEP_RECEIVE: return abel_step_receive(op, &scope, *task->batch);
  case ABEL_STEP_HOLD: return abel_step_hold(op, *task);
  case ABEL_STEP_CHAIN: abel_step_chain(op, &scope, *task); break;
  case ABEL_STEP_SEND_RANGE: abel_step_send_range(op, &scope, *task); break;
  case ABEL_STEP_FLAG_UNDONE: abel_step_flag_undone(op, &scope, *task); break;
  case ABEL_STEP_PULL:
    if (task->prefetch)
      abel_step_pull(op, &scope, *task, true);
    else
      abel_step_pull(op, &scope, *task, false);
    break;
  case ABEL_STEP_PULL_SHORT: abel_step_pull_short(op, &scope, *task); break;
  case ABEL_STEP_RECEIVE_PULLED: return abel_step_receive_pulled(op, &scope, *task);
  case ABEL_STEP_TILE:
    if (task->flags)
      abel_step_tile(op, &scope, *task, task->by_source, true);
    else if (task->by_source)
      abel_step_tile(op, &scope, *task, true, false);
    else
      abel_step_tile(op, &scope, *task, false, false);
    break;
  }
  return 0;
}

ABEL_INLINE void abel_cross_one(const abel_edge_parts *op, const abel_edge_scope *scope,
                                const abel_edge_batch *batch, size_t i) {
  abel_carry(op, scope, abel_message_at(op, batch->messages, i), batch->weights, i,
             batch->senders[i], batch->nodes[i]);
  memcpy(abel_message_at(op, batch->messages, i), op->message, op->has.message_size);
  if (op->has.drop)
    batch->priorities[i] = op->priority(op->message, abel_site_of(scope, batch->nodes[i]));
}

#ifdef __clang__
#define ABEL_INDEPENDENT_ITERATIONS
#else
#define ABEL_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#endif

/* The batch's messages cross their edges. Without `weights` they stay as they are. For an operator
 * that drops, it also finds their priorities. Groups of a fixed size vectorise at plain -O2. */
ABEL_INLINE void abel_cross_batch(const abel_edge_parts *op, const abel_edge_scope scope,
                                  const abel_edge_batch batch) {
  enum { GROUP = 16 };
  size_t i = 0;
  for (; batch.weights && i + GROUP <= batch.count; i += GROUP) {
    ABEL_INDEPENDENT_ITERATIONS
    for (size_t lane = 0; lane < GROUP; lane++) abel_cross_one(op, &scope, &batch, i + lane);
  }
  for (; batch.weights && i < batch.count; i++) abel_cross_one(op, &scope, &batch, i);
  for (; op->has.priority && i < batch.count; i++)
    batch.priorities[i] =
        op->priority(abel_message_at(op, batch.messages, i), abel_site_of(&scope, batch.nodes[i]));
}

ABEL_END_DECLS
#endif
