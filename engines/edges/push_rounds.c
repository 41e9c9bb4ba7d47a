/* Sparse rounds, which push.
 *
 * In a round's first step, each partition makes the messages of all its nodes before it receives
 * any. Steps follow until all are sent and no mail is left. From round to round, each keeps its own
 * part of the frontier. */
#include "engines/edges/frontier.h"

#include "runtime/growable.h"

static abel_frontier *frontier_of(const edge_partition *self) { return self->push->loop; }

static bool reserve_nodes(edge_partition *self, node_array *array, size_t count) {
  if (reserve_placed(&array->nodes, &array->capacity, self->push->job->runtime, array->count,
                     count + BATCH_SLACK, sizeof(abel_node)))
    return true;
  abel_stop(self->scratch->scope.worker, ABEL_ERROR_MEMORY);
  return false;
}

static void append(edge_partition *self, const abel_node *nodes, size_t count) {
  if (!reserve_nodes(self, &self->next, self->next.count + count)) return;
  memcpy(self->next.nodes + self->next.count, nodes, count * sizeof *nodes);
  self->next.count += count;
}

static void append_sources(edge_partition *self) {
  append(self, self->scratch->sources.nodes, self->scratch->sources.count);
}

/* The partition's nodes leave the frontier, unless it is fixed, and make their messages. */
static void make_messages(edge_partition *self) {
  const abel_frontier *frontier = frontier_of(self);
  const edge_job *job = &frontier->job;
  const node_array spare = self->senders;
  self->senders = self->next;
  self->next = (node_array){spare.nodes, 0, spare.capacity};
  self->senders_done = 0;
  self->report.next = (frontier_size){0};
  if (!reserve_placed(&self->messages, &self->message_capacity, job->runtime, 0,
                      self->senders.count + 1, job->has.message_size)) {
    abel_stop(self->scratch->scope.worker, ABEL_ERROR_MEMORY);
    return;
  }
  abel_edge_batch all = {self->senders.count, self->senders.nodes, self->messages};
  uint64_t *bits = frontier->active.bits;
  if (all.nodes && !frontier->fixed)
    for (size_t i = 0; i < all.count; i++) bits[all.nodes[i] / 64] = 0;
  if (frontier->options.messages)
    abel_gather_from_table(all.messages, frontier->options.messages, all.nodes, all.count,
                           job->has.message_size);
  else
    filter_batch(self->scratch, ABEL_STEP_SEND, &all);
  self->senders.count = all.count;
}

/* Runs all but the last of the rounds of a chain, which is left to be counted as any other. */
static bool follow_chain(edge_partition *self) {
  abel_frontier *frontier = frontier_of(self);
  round_state *state = &frontier->state;
  if (self->push->owners.count > 1 || frontier->fixed || frontier->options.messages ||
      state->size.edges > ABEL_CHAIN_EDGES || !self->next.nodes)
    return false;
  const uint64_t rounds =
      abel_follow_chain(self, self->next.nodes, &self->next.count, state->rounds_left, true).rounds;
  if (rounds == 0) return false;
  state->round += rounds - 1;
  state->rounds_left -= rounds - 1;
  state->rounds_by_way[PUSH] += rounds - 1;
  self->senders_done = self->senders.count = 0;
  self->report.next = (frontier_size){0};
  return true;
}

static void begin_step(edge_partition *self) {
  const abel_frontier *frontier = frontier_of(self);
  if (frontier->step_in_round > 0) return;
  if (!frontier->is_partitioned) {
    self->next.count = 0;
    abel_visit_own_nodes(self, append_sources);
  }
  if (!follow_chain(self)) make_messages(self);
}

static bool send_some(edge_partition *self) {
  const size_t done = self->senders_done;
  const size_t count = min_u64(SOURCES, self->senders.count - done);
  if (count == 0) return false;
  self->senders_done += count;
  abel_send_from(self, self->senders.nodes + done,
                 element_at(self->messages, done, self->push->job->has.message_size), count);
  return true;
}

static void activate(edge_partition *self, abel_edge_batch *nodes) {
  if (frontier_of(self)->fixed) return;
  append(self, nodes->nodes,
         abel_keep_new_nodes(self->push->active->bits, nodes->nodes, nodes->count));
}

static void end_step(edge_partition *self) {
  frontier_size *size = &self->report.next;
  if (self->next.count > size->nodes)
    size->edges += abel_size_of_list(self->push->job, self->next.nodes + size->nodes,
                                     self->next.count - size->nodes)
                       .edges;
  size->nodes = self->next.count;
  self->counts.is_unfinished = self->senders_done < self->senders.count;
}

/* Joins the partitions' lists, if the frontier is small enough to be wanted as one. */
static abel_status collect_frontier(abel_frontier *frontier) {
  node_set *active = &frontier->active;
  const edge_push *push = &frontier->push;
  if (!frontier->is_partitioned) return ABEL_OK;
  frontier->is_partitioned = false;
  active->size = frontier->state.size;
  active->count = 0;
  active->listed = active->size.nodes < frontier->job.nodes / 64 || push->owners.count == 1;
  if (!active->listed) return ABEL_OK;
  if (!abel_node_set_reserve(active, &frontier->job, active->size.nodes)) return ABEL_ERROR_MEMORY;
  for (unsigned rank = 0; rank < push->owners.count; rank++) {
    const node_array *part = &push->partitions[rank]->next;
    if (part->count)
      memcpy(active->list + active->count, part->nodes, part->count * sizeof(abel_node));
    active->count += part->count;
  }
  return ABEL_OK;
}

/* Bounds take a byte a node, which only a large round repays. */
static abel_status prepare_bounds(abel_frontier *frontier) {
  edge_job *job = &frontier->job;
  if (!job->filters || frontier->push.bounds.rows || frontier->state.size.edges <= job->nodes)
    return ABEL_OK;
  edge_scales scales;
  abel_status status = collect_frontier(frontier);
  if (!status)
    status = abel_estimate_scales(&scales, job, &frontier->active, frontier->options.messages);
  return status ? status : abel_bounds_create(&frontier->push.bounds, job, scales);
}

static abel_status push_one_round(abel_frontier *frontier) {
  edge_push *push = &frontier->push;
  round_state *state = &frontier->state;
  /* A team needs a second step for its mail. */
  const unsigned partitions =
      abel_partitions_for(push, (state->size.edges + NODE_WORK * state->size.nodes) / 2);
  abel_status status = partitions != push->owners.count ? collect_frontier(frontier) : ABEL_OK;
  if (!status) status = abel_set_partitions(push, partitions);
  if (!status) status = prepare_bounds(frontier);
  if (status) return status;
  push->round = state->round;
  step_counts counts;
  frontier->step_in_round = 0;
  do {
    status = abel_run_step(push, &counts);
    frontier->step_in_round++;
  } while (!status && !frontier->job.stopped && (push->mail || counts.is_unfinished));
  abel_meter_meeting(push);
  frontier->is_partitioned = !frontier->fixed;
  frontier_size next = {0};
  for (unsigned rank = 0; rank < partitions; rank++) {
    next.nodes += push->partitions[rank]->report.next.nodes;
    next.edges += push->partitions[rank]->report.next.edges;
  }
  abel_count_round(frontier, PUSH, next);
  return status;
}

abel_status abel_push_rounds(abel_frontier *frontier) {
  static const push_hooks hooks = {begin_step, send_some, activate, end_step};
  frontier->push.hooks = &hooks;
  frontier->push.loop = frontier;
  abel_status status;
  do status = push_one_round(frontier);
  while (!status && !frontier->job.stopped && abel_choose_way(frontier) == PUSH);
  if (!status && !frontier->job.stopped) return collect_frontier(frontier);
  /* Mail may be left. */
  abel_push_release(&frontier->push);
  abel_push_init(&frontier->push, &frontier->job, &frontier->active);
  frontier->is_partitioned = false;
  return status;
}
