/* The asynchronous loop on a user's own work list: a for_each whose items are active nodes, with a
 * partition for each rank. A node that another rank has taken is sent back to its owner. */
#include "engines/edges/async.h"

#include <abel/worklists.h>

static void push_nodes(edge_partition *self, const abel_edge_batch *nodes, bool by_priority) {
  mark_nodes(self->push->active->bits, nodes->nodes, nodes->count);
  for (size_t i = 0; i < nodes->count; i++)
    abel_push_at(self->for_each, by_priority ? nodes->priorities[i] : 0, &nodes->nodes[i],
                 sizeof(abel_node));
}

static void activate(edge_partition *self, abel_edge_batch *nodes) {
  const bool by_priority = self->push->job->has.priority;
  if (!by_priority)
    nodes->count = abel_keep_new_nodes(self->push->active->bits, nodes->nodes, nodes->count);
  push_nodes(self, nodes, by_priority);
}

static void push_first(edge_partition *self) {
  push_nodes(self, &self->scratch->sources, abel_prioritise_sources(self));
}

static edge_partition *claim(edge_push *push, abel_loop *loop) {
  edge_partition *self = abel_claim_partition(push, loop->worker->rank, loop->worker);
  self->for_each = loop;
  self->counts.work = 0;
  return self;
}

/* There is an index for each rank. */
static void seed(abel_loop *loop, uint64_t index, void *push) {
  (void)index;
  edge_partition *self = claim(push, loop);
  abel_visit_own_nodes(self, push_first);
  end_task(self->scratch);
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  edge_push *push = context;
  edge_partition *self = claim(push, loop);
  const abel_node *nodes = abel_chunk_items(chunk);
  abel_read_mail(self);
  for (size_t first = 0; first < chunk->count; first += SOURCES) {
    abel_node own[SOURCES];
    size_t count = 0;
    for (size_t i = first; i < min_u64(first + SOURCES, chunk->count); i++) {
      if (nodes[i] == ABEL_NO_NODE) continue; /* it only announces mail */
      if (owner_of(&push->owners, nodes[i]) == self->rank)
        own[count++] = nodes[i];
      else
        abel_send(loop, owner_of(&push->owners, nodes[i]), &nodes[i], sizeof(abel_node));
    }
    abel_send_from(self, self->scratch->sources.nodes, NULL, abel_keep_waiting(self, own, count));
  }
  abel_post_all_mail(self);
  self->scratch->work = self->counts.work;
  end_task(self->scratch);
}

abel_status abel_push_on_worklist(edge_push *push, const abel_async_options *options) {
  static const push_hooks hooks = {.activate = activate};
  const edge_job *job = push->job;
  const unsigned ranks = abel_edge_team(job, job->edges + job->nodes, LONE_STEP_WORK);
  push->hooks = &hooks;
  abel_status status = abel_set_partitions(push, ranks);
  if (status) return status;
  /* These options point into this frame, so there is no use in having them kept. */
  const abel_worklist list = {abel_owner_computes(NULL).policy,
                              &(abel_owner_options){.pushes = options->worklist}};
  const abel_work work = {sizeof(abel_node), .count = ranks, .seed = seed, .name = options->name,
                          .threads = ranks};
  return abel_for_each_chunk(job->runtime, list, work, run_chunk, push);
}
