/* From the nodes that send to those that receive, by the direct or the staged path. */
#include "engines/edges/push.h"

#include "graphs/graph.h"

enum { NODE_LOOKAHEAD = 32, RECENT_EDGES = 1 << 14, LOOKS = 16 };

void abel_receive(edge_partition *self, abel_node *nodes, void *messages, size_t count) {
  abel_edge_batch batch = self->scratch->woken;
  batch.count = count;
  batch.nodes = nodes;
  batch.messages = messages;
  filter_batch(self->scratch, ABEL_STEP_RECEIVE, &batch);
  if (batch.count) self->push->hooks->activate(self, &batch);
}

static void note_crossings(edge_partition *self, uint64_t crossed, uint64_t left, uint64_t woke) {
  const unsigned fading = self->crossed > RECENT_EDGES;
  self->crossed = (self->crossed >> fading) + crossed;
  self->left = (self->left >> fading) + left;
  self->woke = (self->woke >> fading) + woke;
}

static edge_span *cross_in_stages(edge_partition *self, const abel_csr *csr, const void *messages,
                                  edge_span *spans, const edge_span *end) {
  edge_scratch *scratch = self->scratch;
  const edge_push *push = self->push;
  abel_edge_batch *in_flight = &scratch->in_flight;
  spans = abel_stage_edges(scratch, csr, messages, spans, end);
  const size_t count = in_flight->count;
  self->counts.work += count;
  self->scanned += count;
  size_t left = 0;
  for (size_t look = 0; count && !push->job->scattered && look < LOOKS; look++)
    left += owner_of(&push->owners, in_flight->nodes[look * count / LOOKS]) != self->rank;
  note_crossings(self, count, left * count / LOOKS, 0);
  if (push->job->has.along || push->bounds.rows) abel_cross_edges(scratch);
  if (push->bounds.rows)
    abel_filter_messages(&push->bounds, scratch, self->rank, push->owners.count);
  if (push->owners.count == 1)
    abel_receive(self, in_flight->nodes, in_flight->messages, in_flight->count);
  else
    abel_mail_messages(self, in_flight);
  return spans;
}

void abel_cross_spans(edge_partition *self, unsigned side, edge_span *spans, size_t count,
                      const void *messages) {
  const edge_job *job = self->push->job;
  const edge_span *end = spans + count;
  for (size_t batches = 1; spans < end && !abel_team_stopped(self->scratch->scope.worker);
       batches++) {
    spans = cross_in_stages(self, job->sides[side], messages, spans, end);
    /* Or the mail would grow with the degree of a hub. */
    if (batches % (UNREAD_EDGES / BATCH) == 0 && self->push->owners.count > 1)
      abel_read_messages(self);
  }
}

/* Also starts to fetch short lists. Long ones would leave the cache before their turn. */
static void find_spans(edge_span *spans, edge_partition *self, unsigned side,
                       const abel_edge_batch sources) {
  const edge_job *job = self->push->job;
  const abel_csr csr = *job->sides[side];
  const size_t weight_size = job->stored_weight_size;
  const bool prefetches = !(job->dense && job->scattered);
  for (size_t i = 0; i < min_u64(NODE_LOOKAHEAD, sources.count); i++)
    __builtin_prefetch(&csr.offsets[sources.nodes[i]]);
  for (uint32_t i = 0; i < sources.count; i++) {
    __builtin_prefetch(&csr.offsets[sources.nodes[min_u64(i + NODE_LOOKAHEAD, sources.count - 1)]]);
    const abel_node node = sources.nodes[i];
    const edge_span span = {csr.offsets[node], csr.offsets[node + (size_t)1], node, i};
    spans[i] = span;
    if (!prefetches) continue;
    __builtin_prefetch(&csr.neighbours[span.begin]);
    __builtin_prefetch(&csr.neighbours[min_u64(span.begin + 16, span.end)]);
    if (!weight_size) continue;
    __builtin_prefetch(element_at(csr.weights.data, span.begin, weight_size));
    __builtin_prefetch(
        element_at(csr.weights.data, min_u64(span.begin + 16, span.end), weight_size));
  }
}

static void share_hubs(edge_partition *self, unsigned side, edge_span *spans,
                       const abel_edge_batch *sources) {
  const edge_owners *owners = &self->push->owners;
  const uint64_t shortest = owners->any_crowded ? CROWDED_SLICE : 2 * SLICE;
  for (size_t i = 0; i < sources->count; i++)
    if (ABEL_UNLIKELY(spans[i].end - spans[i].begin >= shortest))
      spans[i] =
          abel_share_span(self, side, spans[i],
                          element_at(sources->messages, i, self->push->job->has.message_size));
  if (self->has_slices) abel_post_slices(self);
}

static void send_in_stages(edge_partition *self, unsigned side, const abel_edge_batch *sources) {
  edge_span spans[SOURCES];
  if (sources->count == 0) return;
  find_spans(spans, self, side, *sources);
  if (self->push->owners.count > 1) share_hubs(self, side, spans, sources);
  abel_cross_spans(self, side, spans, sources->count, sources->messages);
}

static void send_directly(edge_partition *self, unsigned side, const abel_edge_batch *sources) {
  edge_scratch *scratch = self->scratch;
  const edge_owners *owners = &self->push->owners;
  abel_direct_task task = {.nodes = sources->nodes,
                           .messages = sources->messages,
                           .count = sources->count,
                           .edges = *scratch->job->sides[side],
                           .longest = owners->any_crowded ? CROWDED_SLICE : LONGEST_DIRECT_LIST,
                           .room = BATCH,
                           .owners = owners->blocks,
                           .owner_shift = owners->shift,
                           .rank = self->rank,
                           .wakes_few = WAKING_PART * self->woke < self->crossed,
                           .woken = &scratch->woken,
                           .leaving = &scratch->in_flight,
                           .hubs = &scratch->hubs};
  scratch->hubs.count = 0;
  while (task.next < task.count) {
    scratch->in_flight.count = 0;
    const uint64_t crossed = scratch->job->op.code->push(&scratch->scope, &task);
    self->counts.work += crossed;
    self->scanned += crossed;
    note_crossings(self, crossed, scratch->in_flight.count, scratch->woken.count);
    if (scratch->woken.count) self->push->hooks->activate(self, &scratch->woken);
    if (scratch->in_flight.count) abel_mail_messages(self, &scratch->in_flight);
  }
  send_in_stages(self, side, &scratch->hubs);
}

void abel_send_from(edge_partition *self, const abel_node *nodes, const void *messages,
                    size_t count) {
  const edge_job *job = self->push->job;
  const bool stages = job->always_stages || STAGING_PART * self->left > self->crossed;
  abel_edge_batch sources = {count, (abel_node *)nodes, (void *)messages};
  self->counts.sent += count;
  self->counts.work += NODE_WORK * count;
  self->counts.staged |= stages;
  self->scratch->sources.count = 0;
  if (!messages && (stages || job->side_count > 1)) {
    self->scratch->sources.count = count;
    filter_batch(self->scratch, ABEL_STEP_SEND, &self->scratch->sources);
    sources = self->scratch->sources;
  }
  for (unsigned side = 0; side < job->side_count; side++)
    (stages ? send_in_stages : send_directly)(self, side, &sources);
}

abel_chained abel_follow_chain(edge_partition *self, abel_node *nodes, size_t *count,
                               uint64_t most_rounds, bool numbered) {
  edge_scratch *scratch = self->scratch;
  const edge_job *job = scratch->job;
  abel_chained done = {0};
  if (job->side_count > 1 || job->converts || *count > ABEL_CHAIN_EDGES) return done;
  uint64_t *bits = self->push->active->bits;
  abel_edge_batch batch = {*count, nodes, scratch->sources.messages};
  for (size_t i = 0; i < batch.count; i++) bits[nodes[i] / 64] = 0;
  run_task(scratch, &(abel_edge_task){.step = ABEL_STEP_CHAIN,
                                      .batch = &batch,
                                      .count = min_u64(most_rounds, LONGEST_CHAIN),
                                      .offsets = job->sides[0]->offsets,
                                      .neighbours = job->sides[0]->neighbours,
                                      .weights = job->sides[0]->weights.data,
                                      .output = &done,
                                      .flags = (uint8_t *)&scratch->scope.worker->team->stopped,
                                      .numbered = numbered});
  *count = abel_keep_new_nodes(bits, nodes, batch.count);
  self->counts.sent += done.sent;
  self->counts.activated += done.woken;
  return done;
}
