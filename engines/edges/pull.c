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

enum { BLOCK = BATCH /* nodes */, SHORT_LIST = 4, PROBES = 4, PASSES = 4, LOOKAHEAD = 24 };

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

size_t abel_deliver_from_table(edge_bench *bench, const void *table, uint8_t *flags,
                               abel_node first, uint32_t *undone) {
  abel_convert_weights(bench, bench->arrivals.count);
  return run_task(bench, &(abel_edge_task){ABEL_STEP_RECEIVE_PULLED, &bench->arrivals, first,
                                           .table = table, .output = undone, .flags = flags});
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
  bool are_short =
      self->bench->job->has.combine && offsets[count] - offsets[0] <= SHORT_LIST * count;
  run_task(self->bench, &(abel_edge_task){.step = are_short ? ABEL_STEP_PULL_SHORT : ABEL_STEP_PULL,
                                          .batch = &self->bench->turns,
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
 * ones that cannot be combined become arrivals, as their ends would each be a mispredicted branch.
 */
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
  if (kept > SHORT_LIST * (last - first) || self->bench->job->has.combine) {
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
  abel_deliver_from_table(self->bench, self->round->table, self->woken, self->first, NULL);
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
    for (size_t left = self->count - first; left > 1; left -= left / 2)
      last += offsets[last + left / 2] < end ? left / 2 : 0;
    last++;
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

/* Each seeker looks at its next few edges. The first that has a message becomes an arrival, and the
 * seeker moves to `served`, at the same place. Returns how many others have edges left. */
static size_t probe_few(const puller *self, seeker *seekers, size_t count, seeker *served) {
  const abel_node *neighbours = self->in.neighbours;
  const uint64_t *speaking = self->round->speaking;
  size_t found = 0;
  size_t left = 0;
  for (size_t i = 0; i < min_u64(LOOKAHEAD, count); i++)
    __builtin_prefetch(neighbours + seekers[i].edge);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(neighbours + seekers[min_u64(i + LOOKAHEAD, count - 1)].edge);
    seeker at = seekers[i];
    const abel_node *next = neighbours + at.edge;
    const uint64_t last = at.end - 1 - at.edge;
    uint64_t hits = bit_of(speaking, next[0]);
    for (uint64_t probe = 1; probe < PROBES; probe++)
      hits |= bit_of(speaking, next[min_u64(probe, last)]) << probe;
    at.edge += (uint64_t)__builtin_ctzll(hits | 1U << (PROBES - 1)) + 1;
    seekers[left] = served[found] = at;
    found += hits != 0;
    left += !hits & (at.edge < at.end);
  }
  self->bench->arrivals.count = found;
  return left;
}

/* The same for the few that are left: each goes on until it has found `quota` messages, or its list
 * ends. Only with its last message does it have edges left. */
static size_t probe_far(const puller *self, const seeker *seekers, size_t count, seeker *served,
                        size_t quota) {
  const abel_node *neighbours = self->in.neighbours;
  const uint64_t *speaking = self->round->speaking;
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    const seeker at = seekers[i];
    const size_t enough = found + quota;
    for (uint64_t edge = at.edge; edge < at.end && found < enough; edge++)
      if (bit_of(speaking, neighbours[edge])) {
        served[found] = (seeker){edge + 1, found + 1 == enough ? at.end : edge + 1, at.node};
        found++;
      }
  }
  self->bench->arrivals.count = found;
  return 0;
}

/* Delivers what the served have found. Those that are still not done, and have edges left, join the
 * `count` seekers again. Returns how many there are then. */
static size_t serve(const puller *self, const seeker *served, seeker *seekers, size_t count) {
  const abel_edge_batch arrivals = self->bench->arrivals;
  const abel_node *neighbours = self->in.neighbours;
  for (size_t i = 0; i < arrivals.count; i++) {
    arrivals.nodes[i] = served[i].node;
    arrivals.senders[i] = neighbours[served[i].edge - 1];
  }
  for (size_t i = 0; self->bench->job->stored_weight_size && i < arrivals.count; i++)
    copy_weight(self, i, served[i].edge - 1);
  uint32_t places[BATCH];
  size_t undone =
      abel_deliver_from_table(self->bench, self->round->table, self->woken, self->first, places);
  for (size_t i = 0; i < undone; i++)
    if (served[places[i]].edge < served[places[i]].end) seekers[count++] = served[places[i]];
  return count;
}

static void pull_until_done(const puller *self) {
  const uint64_t *offsets = self->in.offsets;
  uint8_t undone[BLOCK] = {0};
  run_task(self->bench, &(abel_edge_task){.step = ABEL_STEP_FLAG_UNDONE,
                                          .first = self->first,
                                          .count = self->count,
                                          .flags = undone});
  seeker seekers[BLOCK];
  size_t count = 0;
  for (size_t first = 0; first < self->count; first += 64)
    for (uint64_t bits = pack_flags(undone + first); bits; bits &= bits - 1) {
      abel_node node = self->first + (abel_node)first + (abel_node)__builtin_ctzll(bits);
      seekers[count] = (seeker){offsets[node], offsets[node + 1], node};
      count += offsets[node] < offsets[node + 1];
    }
  seeker served[BATCH];
  for (size_t pass = 0, quota = 1; count > 0; pass++) {
    quota = min_u64(pass <= PASSES ? 1 : 2 * quota, BATCH / count);
    count = pass < PASSES ? probe_few(self, seekers, count, served)
                          : probe_far(self, seekers, count, served, quota);
    if (self->bench->arrivals.count) count = serve(self, served, seekers, count);
  }
}

static void pull_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const pull_job *pull = context;
  abel_frontier *frontier = pull->round->frontier;
  edge_job *job = &frontier->job;
  uint8_t woken[BLOCK] = {0};
  puller self = {pull->round, bench_of(job, worker, frontier->state.round),
                 .first = (abel_node)begin, .count = end - begin, .woken = woken};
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
  return abel_do_all_blocks(job->runtime, job->nodes, pull_block, &(pull_job){round, lists},
                            &(abel_do_all_options){.block_size = BLOCK});
}
