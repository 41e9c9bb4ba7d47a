/* Dense rounds that pull: each node reads its in-neighbours' messages, so nothing is sent and a
 * block of nodes is all one thread's. Whether a neighbour is in the frontier cannot be predicted,
 * so those that are get picked out first, without a branch. */
#include "engines/edges/pull.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

enum { SHORT_LIST = 4 };

typedef struct pull_job {
  const dense_round *round;
  const abel_csr *const *lists; /* by side: for each node, those that send to it */
} pull_job;

size_t abel_deliver_from_table(edge_bench *bench, const void *table, uint8_t *flags,
                               abel_node first, uint32_t *undone) {
  abel_convert_weights(bench, bench->arrivals.count);
  return run_task(bench, &(abel_edge_task){ABEL_STEP_RECEIVE_PULLED, &bench->arrivals, first,
                                           .table = table, .output = undone, .flags = flags});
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
      for (size_t j = 0; j < SHORT_LIST; j++)
        nodes[place + j] = self->first + (abel_node)(first + i);
    } while ((place += SHORT_LIST) < starts[i + 1]);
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
      abel_pull_until_done(&self);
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
