/* Pulling for groups of nodes that have too many edges for one thread. Their lists are cut into
 * slices. A thread combines a slice's messages, and has the nodes receive the sums under the
 * group's lock. */
#include "engines/edges/pull.h"

#include <abel/do_all.h>

void abel_receive_sums(const puller *self, size_t first, size_t count) {
  edge_scratch *scratch = self->scratch;
  abel_frontier *frontier = self->round->frontier;
  abel_edge_batch *sums = &scratch->sources;
  sums->count = 0;
  for (size_t i = 0; i < count; self->woken[first + i++] = 0) {
    if (!self->woken[first + i]) continue;
    sums->nodes[sums->count] = self->first + (abel_node)(first + i);
    copy_element(sums->messages, sums->count++, sums->messages, i, frontier->job.has.message_size);
  }
  abel_lock(&self->hub->lock);
  sums->kept = scratch->woken.kept;
  filter_batch(scratch, ABEL_STEP_RECEIVE, sums);
  size_t woken =
      frontier->fixed ? 0 : abel_keep_new_nodes(frontier->next, sums->nodes, sums->count);
  abel_unlock(&self->hub->lock);
  add_woken(scratch, abel_size_of_list(&frontier->job, sums->nodes, woken));
}

static uint64_t edges_of(const pull_job *pull, const hub_group *hub, unsigned side) {
  const abel_csr *in = pull->lists[side];
  return in->offsets[min_u64(hub->first + UINT64_C(64), in->nodes)] - in->offsets[hub->first];
}

static void pull_slice(const abel_worker *worker, uint64_t slice, uint64_t after, void *context) {
  (void)after;
  const pull_job *pull = context;
  abel_frontier *frontier = pull->round->frontier;
  hub_group *hub = pull->hubs;
  for (size_t left = pull->hub_count; left > 1; left -= left / 2)
    hub += hub[left / 2].first_slice <= slice ? left / 2 : 0;
  slice -= hub->first_slice;
  unsigned side = slice >= divide_up(edges_of(pull, hub, 0), pull->grain);
  if (side) slice -= divide_up(edges_of(pull, hub, 0), pull->grain);
  uint8_t has_sum[64] = {0};
  const puller self = {pull->round,
                       scratch_of(&frontier->job, worker, frontier->state.round),
                       *pull->lists[side],
                       hub->first,
                       min_u64(64, frontier->job.nodes - hub->first),
                       has_sum,
                       hub};
  uint64_t first = self.in.offsets[hub->first];
  abel_pull_edges(&self, first + slice * pull->grain,
                  first + min_u64((slice + 1) * pull->grain, edges_of(pull, hub, side)));
  end_task(self.scratch);
}

abel_status abel_pull_hubs(pull_job *pull) {
  edge_job *job = &pull->round->frontier->job;
  uint64_t slices = 0;
  for (hub_group *hub = pull->hubs; hub < pull->hubs + pull->hub_count; hub++) {
    hub->first_slice = slices;
    for (unsigned side = 0; side < job->side_count; side++)
      slices += divide_up(edges_of(pull, hub, side), pull->grain);
  }
  return abel_do_edge_blocks(job, slices, 1, pull_slice, pull);
}
