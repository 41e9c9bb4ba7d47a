/* Dense rounds that pull: each node reads its in-neighbours' messages, so nothing is sent and a
 * block of nodes is all one thread's. Whether a neighbour is in the frontier cannot be predicted,
 * so those that are get picked out first, without a branch. */
#include "engines/edges/pull.h"

#include <abel/atomics.h>
#include <abel/bitset.h>
#include <abel/do_all.h>

enum { SHORT_LIST = 4, TASKS_PER_THREAD = 32, SMALLEST_TASK = 1 << 12, LARGEST_TASK = 1 << 18 };

size_t abel_deliver_from_table(edge_scratch *scratch, const void *table, uint8_t *flags,
                               abel_node first, uint32_t *undone) {
  abel_convert_weights(scratch, scratch->in_flight.count);
  return run_task(scratch, &(abel_edge_task){ABEL_STEP_RECEIVE_PULLED, &scratch->in_flight, first,
                                             .table = table, .output = undone, .flags = flags});
}

static void pull_lists(const puller *self, size_t first, size_t count, const uint64_t *offsets,
                       const abel_node *senders, const void *weights) {
  bool are_short = self->scratch->job->has.combine && !self->hub &&
                   offsets[count] - offsets[0] <= SHORT_LIST * count;
  run_task(self->scratch,
           &(abel_edge_task){.step = are_short ? ABEL_STEP_PULL_SHORT : ABEL_STEP_PULL,
                             .batch = &self->scratch->sources,
                             .first = self->first + (abel_node)first,
                             .count = count,
                             .offsets = offsets,
                             .neighbours = senders,
                             .weights = weights,
                             .table = self->round->table,
                             .output = self->hub ? self->scratch->sources.messages : NULL,
                             .flags = self->woken + first,
                             .prefetch = self->scratch->job->scattered});
  if (self->hub) abel_receive_sums(self, first, count);
}

/* Takes a batch of edges, which are those of the block's nodes from `first` to before `last`, and
 * may cut the lists at both ends. Long lists stay lists, so that a value stays in a register. Short
 * ones that cannot be combined become single messages in flight, as their ends would each be a
 * mispredicted branch. */
static void pull_some(const puller *self, size_t first, size_t last, uint64_t begin, size_t edges) {
  const uint64_t *offsets = self->in.offsets + self->first;
  const uint64_t *sending = self->round->sending;
  const abel_node *neighbours = self->in.neighbours + begin;
  abel_edge_batch *in_flight = &self->scratch->in_flight;
  abel_node *senders = in_flight->senders;
  uint16_t kept_before[BATCH + 1];
  size_t kept = 0;
  for (size_t i = 0; i < edges; i++) {
    kept_before[i] = (uint16_t)kept;
    abel_node sender = senders[kept] = neighbours[i];
    kept += bit_of(sending, sender);
  }
  kept_before[edges] = (uint16_t)kept;
  if (kept == 0) return;
  for (size_t i = 0; self->scratch->job->stored_weight_size && i < edges; i++)
    copy_weight(self, kept_before[i], begin + i);

  uint64_t starts[BLOCK + 1];
  for (size_t node = first; node <= last; node++)
    starts[node - first] = kept_before[clamp_u64(offsets[node], begin, begin + edges) - begin];
  if (kept > SHORT_LIST * (last - first) || self->scratch->job->has.combine) {
    abel_convert_weights(self->scratch, kept);
    pull_lists(self, first, last - first, starts, senders, in_flight->weights);
    return;
  }
  abel_node *nodes = in_flight->nodes;
  for (size_t i = 0; i < last - first; i++) {
    size_t place = starts[i];
    do {
      for (size_t j = 0; j < SHORT_LIST; j++)
        nodes[place + j] = self->first + (abel_node)(first + i);
    } while ((place += SHORT_LIST) < starts[i + 1]);
  }
  in_flight->count = kept;
  abel_deliver_from_table(self->scratch, self->round->table, self->woken, self->first, NULL);
}

void abel_pull_edges(const puller *self, uint64_t first_edge, uint64_t end_edge) {
  const uint64_t *offsets = self->in.offsets + self->first;
  self->scratch->work += end_edge - first_edge;
  if (self->round->full && !self->scratch->job->converts) {
    uint64_t cut[64 + 1];
    for (size_t i = 0; self->hub && i <= self->count; i++)
      cut[i] = clamp_u64(offsets[i], first_edge, end_edge);
    pull_lists(self, 0, self->count, self->hub ? cut : offsets, self->in.neighbours,
               self->in.weights.data);
    return;
  }
  size_t first = 0;
  for (uint64_t begin = first_edge; begin < end_edge; begin += BATCH) {
    uint64_t end = min_u64(begin + BATCH, end_edge);
    while (offsets[first + 1] <= begin) first++;
    size_t last = first;
    for (size_t left = self->count - first; left > 1; left -= left / 2)
      last += offsets[last + left / 2] < end ? left / 2 : 0;
    last++;
    pull_some(self, first, last, begin, end - begin);
    first = last - 1;
  }
}

static void pull_block(const pull_job *pull, edge_scratch *scratch, uint64_t begin, uint64_t end) {
  abel_frontier *frontier = pull->round->frontier;
  edge_job *job = &frontier->job;
  uint8_t woken[BLOCK] = {0};
  puller self = {pull->round, scratch, .first = (abel_node)begin, .count = end - begin,
                 .woken = woken};
  for (unsigned side = 0; side < job->side_count; side++) {
    self.in = *pull->lists[side];
    if (job->has.done)
      abel_pull_until_done(&self);
    else
      abel_pull_edges(&self, self.in.offsets[begin], self.in.offsets[end]);
  }
  scratch->work += end - begin;
  if (frontier->fixed) return;
  size_t end_word = abel_bitset_words(end);
  for (size_t word = begin / 64; word < end_word; word++)
    frontier->next[word] = pack_flags(woken + (64 * word - begin));
  add_woken(self.scratch, abel_size_of_words(job, frontier->next, begin / 64, end_word));
}

/* The nodes and edges before a node. */
static uint64_t load_before(const pull_job *pull, uint64_t node) {
  const edge_job *job = &pull->round->frontier->job;
  uint64_t load = node = min_u64(node, job->nodes);
  for (unsigned side = 0; side < job->side_count; side++) load += pull->lists[side]->offsets[node];
  return load;
}

/* The first group of 64 that starts at that load or later, or the end. */
static uint64_t first_node_from(const pull_job *pull, uint64_t load) {
  uint32_t nodes = pull->round->frontier->job.nodes;
  uint64_t low = 0;
  for (uint64_t high = abel_bitset_words(nodes); low < high;) {
    uint64_t middle = low + (high - low) / 2;
    if (load_before(pull, 64 * middle) < load)
      low = middle + 1;
    else
      high = middle;
  }
  return min_u64(64 * low, nodes);
}

/* A task has the groups that start in its part of the load. Only the last of them can be a hub
 * group. */
static void pull_task(const abel_worker *worker, uint64_t task, uint64_t after, void *context) {
  (void)after;
  pull_job *pull = context;
  abel_frontier *frontier = pull->round->frontier;
  edge_scratch *scratch = scratch_of(&frontier->job, worker, frontier->state.round);
  uint64_t begin = first_node_from(pull, task * pull->grain);
  uint64_t end = first_node_from(pull, (task + 1) * pull->grain);
  uint64_t last = (end - 1) / 64 * 64;
  if (pull->hubs && begin < end &&
      load_before(pull, end) - load_before(pull, last) > 2 * pull->grain) {
    pull->hubs[abel_atomic_add_u64(&pull->hub_count, 1)].first = (abel_node)last;
    if (!frontier->fixed) frontier->next[last / 64] = 0;
    end = last;
  }
  for (; begin < end; begin += BLOCK) pull_block(pull, scratch, begin, min_u64(begin + BLOCK, end));
  end_task(scratch);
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
  edge_job *job = &round->frontier->job;
  uint64_t load = job->edges + job->nodes;
  uint64_t threads = job->most_threads;
  pull_job pull = {round, lists,
                   clamp_u64(load / threads / TASKS_PER_THREAD, SMALLEST_TASK, LARGEST_TASK)};
  uint64_t tasks = divide_up(load, pull.grain);
  if (job->has.combine && !job->has.done && threads > 1 && tasks > 2) {
    pull.hubs = abel_alloc(job->runtime, tasks, sizeof *pull.hubs, ABEL_LOCAL);
    if (!pull.hubs) return ABEL_ERROR_MEMORY;
  }
  abel_status status = abel_do_edge_blocks(job, tasks, 1, pull_task, &pull);
  if (!status && !job->stopped && pull.hub_count) status = abel_pull_hubs(&pull);
  abel_free(pull.hubs);
  return status;
}
