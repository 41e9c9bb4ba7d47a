/* From turns to arrivals. The edges of many nodes are copied into one batch, so that the later
 * steps are plain loops over arrays, however short the lists. */
#include "engines/edges/push.h"

#include "graphs/graph.h"

enum { NODE_LOOKAHEAD = 24, SPAN_LOOKAHEAD = 8, SHORT_STEP = 4, LONG_STEP = 16 };

typedef struct span {
  uint64_t begin;
  uint64_t end;
  abel_node sender;
  uint32_t turn;
} span;

/* Turns become spans of less than two tiles each, if there are threads to share the rest. */
static size_t find_spans(span *spans, const pusher *self, unsigned side,
                         const abel_edge_batch turns) {
  const edge_push *push = self->push;
  const abel_csr csr = *push->job->sides[side];
  const uint64_t first_tile = csr.nodes + side * push->side_tiles;
  const bool shares = push->side_tiles && self->loop && self->loop->worker->team_size > 1;
  size_t count = 0;
  for (uint32_t turn = 0; turn < turns.count; turn++) {
    __builtin_prefetch(&csr.offsets[turns.nodes[turn + NODE_LOOKAHEAD]]);
    abel_node node = turns.nodes[turn];
    if (ABEL_UNLIKELY(node >= csr.nodes)) {
      uint64_t begin = (node - first_tile) * TILE;
      if (node - first_tile < push->side_tiles)
        spans[count++] = (span){begin, begin + TILE, abel_edge_source_node(&csr, begin), turn};
      continue;
    }
    span edges = {csr.offsets[node], csr.offsets[node + 1], node, turn};
    if (ABEL_UNLIKELY(edges.end - edges.begin >= 2 * (uint64_t)TILE) && shares) {
      uint64_t first = divide_up(edges.begin, TILE);
      uint64_t end = edges.end / TILE;
      abel_share_tiles(self, first_tile + first, first_tile + end,
                       element_at(turns.messages, turn, push->job->has.message_size));
      spans[count++] = (span){edges.begin, first * TILE, node, turn};
      edges.begin = end * TILE;
    }
    spans[count++] = edges;
  }
  return count;
}

ABEL_INLINE void prefetch_span(const abel_csr *csr, size_t weight_size, size_t step, span edges) {
  enum { PER_LINE = 16, LINES = 3 };
  for (uint64_t line = 0; line < (step == SHORT_STEP ? 1 : LINES); line++) {
    uint64_t edge = min_u64(edges.begin + line * PER_LINE, edges.end);
    __builtin_prefetch(&csr->neighbours[edge]);
    if (weight_size) __builtin_prefetch(element_at(csr->weights.data, edge, weight_size));
  }
}

/* Takes edges off the spans from `at` on, until the arrivals are full, and returns the first span
 * that is left. Copying whole steps, past a list's end, saves a mispredicted branch for each. */
ABEL_INLINE span *fill_in_steps(size_t size, size_t step, edge_bench *bench, const abel_csr csr,
                                const void *messages, span *at, const span *end) {
  _Static_assert((int)LONG_STEP <= (int)ABEL_EDGE_PADDING, "copies stay within the padding");
  const abel_edge_batch to = bench->arrivals;
  const size_t weight_size = bench->job->stored_weight_size;
  const bool wants_senders = bench->job->has.along_at;
  void *weights = bench->stored_weights;
  size_t count = 0;
  while (at < end && count < BATCH) {
    if (at + SPAN_LOOKAHEAD < end) prefetch_span(&csr, weight_size, step, at[SPAN_LOOKAHEAD]);
    const span edges = *at;
    const size_t taken = min_u64(edges.end - edges.begin, BATCH - count);
    const void *message = element_at(messages, edges.turn, size);
    uint64_t held = 0;
    if (size <= sizeof held) message = memcpy(&held, message, size);
    size_t done = 0;
    do {
      const uint64_t edge = edges.begin + done;
      const size_t place = count + done;
      memcpy(to.nodes + place, csr.neighbours + edge, step * sizeof(abel_node));
      if (weight_size == 4)
        memcpy(element_at(weights, place, 4), element_at(csr.weights.data, edge, 4), step * 4);
      else if (weight_size == 8)
        memcpy(element_at(weights, place, 8), element_at(csr.weights.data, edge, 8), step * 8);
      for (size_t i = 0; i < step; i++)
        memcpy(element_at(to.messages, place + i, size), message, size);
      for (size_t i = 0; wants_senders && i < step; i++) to.senders[place + i] = edges.sender;
    } while ((done += step) < taken);
    count += taken;
    if (ABEL_UNLIKELY(edges.begin + taken < edges.end))
      at->begin += taken;
    else
      at++;
  }
  bench->arrivals.count = count;
  return at;
}

static span *fill_short(edge_bench *bench, const abel_csr *csr, const void *messages, span *at,
                        const span *end) {
  return WITH_CONSTANT_SIZE(fill_in_steps, bench->job->has.message_size, SHORT_STEP, bench, *csr,
                            messages, at, end);
}

static span *fill_long(edge_bench *bench, const abel_csr *csr, const void *messages, span *at,
                       const span *end) {
  return WITH_CONSTANT_SIZE(fill_in_steps, bench->job->has.message_size, LONG_STEP, bench, *csr,
                            messages, at, end);
}

void abel_scan_turns(pusher *self, const abel_edge_batch *turns) {
  edge_bench *bench = self->bench;
  const edge_job *job = bench->job;
  const edge_bounds *bounds = &self->push->bounds;
  for (unsigned side = 0; side < job->side_count; side++) {
    const abel_csr *csr = job->sides[side];
    span spans[2 * TURNS];
    const span *end = spans + find_spans(spans, self, side, *turns);
    for (const span *at = spans; at < end && at < spans + SPAN_LOOKAHEAD; at++)
      prefetch_span(csr, job->stored_weight_size, LONG_STEP, *at);
    for (span *at = spans; at < end && !abel_team_stopped(bench->scope.worker);) {
      at = (job->dense ? fill_long : fill_short)(bench, csr, turns->messages, at, end);
      if (job->has.along || bounds->rows) abel_cross_arrivals(bench);
      if (bounds->rows) abel_filter_arrivals(bounds, bench);
      abel_deliver_arrivals(self);
    }
  }
}

abel_trickled abel_trickle(edge_bench *bench, node_set *active, uint64_t most_rounds,
                           bool numbered) {
  abel_trickled done = {0};
  const edge_job *job = bench->job;
  if (job->side_count > 1 || job->converts || !active->listed ||
      max_u64(active->size.nodes, active->size.edges) > ABEL_TRICKLE_EDGES)
    return done;
  abel_edge_batch nodes = {active->list.count, active->list.data, bench->turns.messages};
  for (size_t i = 0; i < nodes.count; i++) active->bits[nodes.nodes[i] / 64] = 0;
  run_task(bench, &(abel_edge_task){.step = ABEL_STEP_TRICKLE,
                                    .batch = &nodes,
                                    .count = most_rounds,
                                    .offsets = job->sides[0]->offsets,
                                    .neighbours = job->sides[0]->neighbours,
                                    .weights = job->sides[0]->weights.data,
                                    .output = &done,
                                    .flags = (uint8_t *)&bench->scope.worker->team->stopped,
                                    .numbered = numbered});
  active->list.count = abel_keep_new_nodes(active->bits, nodes.nodes, nodes.count);
  active->size = abel_tally_list(job, nodes.nodes, nodes.count);
  return done;
}
