/* Dense rounds that pull: each node reads its in-neighbours' messages, so nothing is sent and a
 * block of nodes is all one thread's.
 *
 * Whether a neighbour is in the frontier cannot be predicted, so those that are get picked out
 * first, without a branch. Nor can it be when a node will be done. So with `done`, a block's nodes
 * probe a few neighbours each in a pass, unconditionally, and those that want more go on to the
 * next. */
#include "engines/edges/frontier.h"

#include "graphs/graph.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

enum { BLOCK = BATCH /* nodes */, SHORT_LIST = 6, PROBES = 4, PASSES = 4, LOOKAHEAD = 16 };

typedef struct pull_job {
  const dense_round *round;
  const abel_csr *const *lists; /* by side: for each node, those that send to it */
} pull_job;

/* One thread's work on a block, for one side. */
typedef struct puller {
  const dense_round *round;
  edge_bench *bench;
  abel_csr in;
  abel_node first;
  size_t count;
  uint8_t *woken; /* by distance from `first` */
} puller;

void abel_deliver_from_table(edge_bench *bench, const void *table, uint8_t *flags,
                             abel_node first) {
  abel_edge_batch *arrivals = &bench->arrivals;
  abel_gather_from_table(arrivals->messages, table, arrivals->senders, arrivals->count,
                         bench->job->has.message_size);
  if (bench->job->has.along) abel_cross_arrivals(bench);
  run_step(bench, ABEL_STEP_RECEIVE, arrivals);
  const abel_edge_batch woken = *arrivals;
  for (size_t i = 0; flags && i < woken.count; i++) flags[woken.nodes[i] - first] = 1;
}

ABEL_INLINE void copy_weight(const puller *self, size_t place, uint64_t edge) {
  void *weights = self->bench->stored_weights;
  if (self->bench->job->stored_weight_size == 4)
    copy_element(weights, place, self->in.weights.data, edge, 4);
  else
    copy_element(weights, place, self->in.weights.data, edge, 8);
}

static void pull_lists(const puller *self, size_t first, size_t count, const uint64_t *offsets,
                       const abel_node *senders, const void *weights) {
  run_task(self->bench, &(abel_edge_task){.step = ABEL_STEP_PULL,
                                          .first = self->first + (abel_node)first,
                                          .count = count,
                                          .offsets = offsets,
                                          .neighbours = senders,
                                          .weights = weights,
                                          .table = self->round->table,
                                          .flags = self->woken + first,
                                          .prefetch = self->bench->job->scattered});
}

/* Takes a batch of edges, which are those of the block's nodes from `first` to before `last`, and
 * may cut the lists at both ends. Long lists stay lists, so that a value stays in a register. Short
 * ones become arrivals, as their ends would each be a mispredicted branch. */
static void pull_some(const puller *self, size_t first, size_t last, uint64_t begin, size_t edges) {
  const uint64_t *offsets = self->in.offsets + self->first;
  const uint64_t *speaking = self->round->speaking;
  const abel_node *neighbours = self->in.neighbours + begin;
  abel_edge_batch *arrivals = &self->bench->arrivals;
  abel_node *senders = arrivals->senders;
  uint16_t kept_before[BATCH + 1];
  size_t kept = 0;
  for (size_t i = 0; i < edges; i++) {
    kept_before[i] = (uint16_t)kept;
    abel_node sender = senders[kept] = neighbours[i];
    kept += bit_of(speaking, sender);
  }
  kept_before[edges] = (uint16_t)kept;
  if (kept == 0) return;
  for (size_t i = 0; self->bench->job->stored_weight_size && i < edges; i++)
    copy_weight(self, kept_before[i], begin + i);

  uint64_t starts[BLOCK + 1];
  for (size_t node = first; node <= last; node++)
    starts[node - first] = kept_before[clamp_u64(offsets[node], begin, begin + edges) - begin];
  if (kept > SHORT_LIST * (last - first)) {
    abel_convert_weights(self->bench, kept);
    pull_lists(self, first, last - first, starts, senders, arrivals->weights);
    return;
  }
  abel_node *nodes = arrivals->nodes;
  for (size_t i = 0; i < last - first; i++) {
    size_t place = starts[i];
    do {
      for (size_t j = 0; j < PROBES; j++) nodes[place + j] = self->first + (abel_node)(first + i);
    } while ((place += PROBES) < starts[i + 1]);
  }
  arrivals->count = kept;
  abel_deliver_from_table(self->bench, self->round->table, self->woken, self->first);
}

static void pull_all(const puller *self) {
  const uint64_t *offsets = self->in.offsets + self->first;
  if (self->round->full && !self->bench->job->converts) {
    pull_lists(self, 0, self->count, offsets, self->in.neighbours, self->in.weights.data);
    return;
  }
  size_t first = 0;
  for (uint64_t begin = offsets[0]; begin < offsets[self->count]; begin += BATCH) {
    uint64_t end = min_u64(begin + BATCH, offsets[self->count]);
    while (offsets[first + 1] <= begin) first++;
    size_t last = first;
    while (offsets[last] < end) last++;
    pull_some(self, first, last, begin, end - begin);
    first = last - 1;
  }
}

/* A node that is not done, and the edges that it has yet to look at. */
typedef struct seeker {
  uint64_t edge;
  uint64_t end;
  abel_node node;
} seeker;

/* Each seeker looks at its next few edges, and goes on after the first that has a message. That one
 * becomes an arrival. */
static void probe_few(const puller *self, seeker *seekers, size_t count) {
  const abel_node *neighbours = self->in.neighbours;
  const uint64_t *speaking = self->round->speaking;
  const abel_edge_batch arrivals = self->bench->arrivals;
  const bool weighted = self->bench->job->stored_weight_size;
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(neighbours + seekers[min_u64(i + LOOKAHEAD, count - 1)].edge);
    const seeker at = seekers[i];
    uint64_t hits = 0;
    for (uint64_t probe = 0; probe < PROBES; probe++)
      hits |= bit_of(speaking, neighbours[min_u64(at.edge + probe, at.end - 1)]) << probe;
    uint64_t edge = at.edge + (uint64_t)__builtin_ctzll(hits | 1U << (PROBES - 1));
    arrivals.nodes[found] = at.node;
    arrivals.senders[found] = neighbours[edge];
    if (weighted) copy_weight(self, found, edge);
    found += hits != 0;
    seekers[i].edge = edge + 1;
  }
  self->bench->arrivals.count = found;
}

/* The same for the few that are left: each goes on until it has found `quota` messages. */
static void probe_far(const puller *self, seeker *seekers, size_t count, size_t quota) {
  abel_edge_batch *arrivals = &self->bench->arrivals;
  size_t found = 0;
  for (seeker *at = seekers; at < seekers + count; at++) {
    uint64_t edge = at->edge;
    for (size_t enough = found + quota; edge < at->end && found < enough; edge++) {
      if (!bit_of(self->round->speaking, self->in.neighbours[edge])) continue;
      if (self->bench->job->stored_weight_size) copy_weight(self, found, edge);
      arrivals->nodes[found] = at->node;
      arrivals->senders[found++] = self->in.neighbours[edge];
    }
    at->edge = edge;
  }
  arrivals->count = found;
}

/* Delivers the arrivals, and notes which of their nodes are still not done. */
static void deliver_probes(const puller *self, uint8_t *undone) {
  edge_bench *bench = self->bench;
  abel_edge_batch *served = &bench->turns;
  size_t count = bench->arrivals.count;
  if (count == 0) return;
  memcpy(served->nodes, bench->arrivals.nodes, count * sizeof(abel_node));
  abel_deliver_from_table(bench, self->round->table, self->woken, self->first);
  uint8_t flags[BATCH];
  run_task(bench, &(abel_edge_task){ABEL_STEP_FLAG_UNDONE, served, .count = count, .flags = flags});
  const abel_node *nodes = served->nodes;
  for (size_t i = 0, first = self->first; i < count; i++) undone[nodes[i] - first] = flags[i];
}

static void pull_until_done(const puller *self) {
  const abel_frontier *frontier = self->round->frontier;
  const uint64_t *offsets = self->in.offsets;
  uint64_t *undone_bits = frontier->undone + self->first / 64;
  const size_t words = abel_bitset_words(self->count);
  seeker seekers[BLOCK];
  size_t count = 0;
  for (size_t word = 0; word < words; word++) {
    uint64_t hopeful = 0;
    for (uint64_t bits = undone_bits[word]; bits; bits &= bits - 1) {
      abel_node node = self->first + (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits);
      uint64_t has_edges = offsets[node] < offsets[node + 1];
      seekers[count] = (seeker){offsets[node], offsets[node + 1], node};
      count += has_edges;
      hopeful |= has_edges << node % 64;
    }
    if (frontier->job.side_count == 1) undone_bits[word] = hopeful;
  }
  if (count == 0) return;

  uint8_t undone[BLOCK];
  memset(undone, 1, sizeof undone);
  for (size_t pass = 0, quota = 1; count > 0; pass++) {
    if (pass < PASSES) {
      probe_few(self, seekers, count);
    } else {
      probe_far(self, seekers, count, quota);
      quota *= 2;
    }
    deliver_probes(self, undone);
    size_t left = 0;
    for (size_t i = 0; i < count; i++) {
      const seeker at = seekers[left] = seekers[i];
      left += undone[at.node - self->first] & (at.edge < at.end);
    }
    count = left;
    quota = min_u64(quota, BATCH / max_u64(count, 1));
  }
  for (size_t word = 0; word < words; word++) undone_bits[word] &= pack_flags(undone + 64 * word);
}

static void find_undone(const puller *self) {
  uint8_t flags[BLOCK] = {0};
  run_task(self->bench, &(abel_edge_task){.step = ABEL_STEP_FLAG_UNDONE,
                                          .first = self->first,
                                          .count = self->count,
                                          .flags = flags});
  for (size_t word = 0; 64 * word < self->count; word++)
    self->round->frontier->undone[self->first / 64 + word] = pack_flags(flags + 64 * word);
}

static void pull_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const pull_job *pull = context;
  abel_frontier *frontier = pull->round->frontier;
  edge_job *job = &frontier->job;
  uint8_t woken[BLOCK] = {0};
  puller self = {pull->round, bench_of(job, worker, frontier->state.round),
                 .first = (abel_node)begin, .count = end - begin, .woken = woken};
  if (job->has.done && !frontier->knows_undone) find_undone(&self);
  for (unsigned side = 0; side < job->side_count; side++) {
    self.in = *pull->lists[side];
    if (job->has.done)
      pull_until_done(&self);
    else
      pull_all(&self);
  }
  notice_stop(job, worker);
  if (frontier->fixed) return;
  size_t end_word = abel_bitset_words(end);
  for (size_t word = begin / 64; word < end_word; word++)
    frontier->next[word] = pack_flags(woken + (64 * word - begin));
  add_woken(self.bench, abel_tally_words(job, frontier->next, begin / 64, end_word));
}

abel_status abel_prepare_pull(const abel_csr *lists[2], const abel_frontier *frontier) {
  const edge_job *job = &frontier->job;
  const abel_csr *out = abel_out_edges(job->graph);
  const abel_csr *in;
  abel_status status = abel_in_edges(&in, job->runtime, job->graph);
  lists[0] = job->direction == ABEL_BACKWARD ? out : in;
  lists[1] = out;
  return status;
}

abel_status abel_pull_round(const dense_round *round, const abel_csr *const lists[2]) {
  const edge_job *job = &round->frontier->job;
  abel_status status =
      abel_do_all_blocks(job->runtime, job->nodes, pull_block, &(pull_job){round, lists},
                         &(abel_do_all_options){.block_size = BLOCK});
  round->frontier->knows_undone = true;
  return status;
}
