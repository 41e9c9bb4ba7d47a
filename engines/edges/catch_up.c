/* What follows a search with a horizon. Every node that has been active makes its message again,
 * and the late nodes read those of their neighbours, in the order in which they lie in memory. */
#include "engines/edges/horizon.h"
#include "engines/edges/pull.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

enum { SEND_WORDS = 64, LIST_LOOKAHEAD = 12 };

typedef struct catching_up {
  edge_job *job;
  uint64_t *has_sent;
  const edge_bounds *bounds;
  void *messages; /* by node */
  uint64_t *woken;
} catching_up;

static void send_again(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const catching_up *work = context;
  abel_send_words(scratch_of(work->job, worker, 0), work->messages, work->has_sent + begin, begin,
                  end - begin);
}

static void prefetch_list(const abel_csr *in, abel_node node) {
  for (uint64_t edge = in->offsets[node], line = 0; line < 2; line++) {
    abel_prefetch_far(&in->neighbours[edge]);
    abel_prefetch_far(element_at(in->weights.data, edge, abel_type_size(in->weights.type)));
    edge = min_u64(edge + ABEL_CACHE_LINE / sizeof(abel_node), in->offsets[node + 1]);
  }
}

ABEL_INLINE void pull_for(size_t weight_size, const catching_up *work, const puller *self,
                          const abel_node *late, size_t count) {
  const abel_csr in = self->in;
  const uint64_t *has_sent = work->has_sent;
  edge_scratch *scratch = self->scratch;
  const abel_edge_batch in_flight = scratch->in_flight;
  void *weights = scratch->stored_weights;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    prefetch_list(&in, late[min_u64(i + LIST_LOOKAHEAD, count - 1)]);
    scratch->work += abel_degree(&in, late[i]);
    for (uint64_t edge = in.offsets[late[i]], end = in.offsets[late[i] + 1]; edge < end; edge++) {
      in_flight.nodes[kept] = late[i];
      in_flight.senders[kept] = in.neighbours[edge];
      copy_element(weights, kept, in.weights.data, edge, weight_size);
      kept += bit_of(has_sent, in.neighbours[edge]);
      if (!ABEL_UNLIKELY(kept == BATCH)) continue;
      scratch->in_flight.count = kept;
      abel_deliver_from_table(scratch, work->messages, self->woken, self->first, NULL);
      kept = 0;
    }
  }
  scratch->in_flight.count = kept;
  abel_deliver_from_table(scratch, work->messages, self->woken, self->first, NULL);
}

static void pull_for_late(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const catching_up *work = context;
  uint8_t woken[BLOCK] = {0};
  const puller self = {.scratch = scratch_of(work->job, worker, 0),
                       .in = *abel_known_senders(work->job),
                       .first = (abel_node)begin,
                       .woken = woken};
  uint8_t is_late[BLOCK];
  abel_flag_below_floor(is_late, work->bounds, self.first, end - begin);
  abel_node late[BLOCK];
  size_t count = 0;
  for (abel_node node = self.first; node < end; node++) {
    late[count] = node;
    count += is_late[node - begin] & (abel_degree(&self.in, node) > 0);
  }
  assume_filled(late);
  if (work->job->stored_weight_size == 4)
    pull_for(4, work, &self, late, count);
  else
    pull_for(8, work, &self, late, count);
  for (size_t word = begin / 64; word < abel_bitset_words(end); word++)
    work->woken[word] = pack_flags(woken + (64 * word - begin));
  end_task(self.scratch);
}

abel_status abel_catch_up(node_set *active, edge_job *job, const edge_bounds *bounds,
                          uint64_t *has_sent, uint64_t scanned_edges) {
  /* A search that ended early, as in a small component, is sooner run again. */
  catching_up work = {job, has_sent, bounds, NULL, active->bits};
  if (scanned_edges >= job->edges / 8)
    work.messages = abel_alloc(job->runtime, job->nodes, job->has.message_size, ABEL_INTERLEAVED);
  if (!work.messages) return abel_node_set_assign(active, job, (abel_nodes){.bits = has_sent});
  abel_status status =
      abel_do_edge_blocks(job, abel_bitset_words(job->nodes), SEND_WORDS, send_again, &work);
  if (!status && !job->stopped)
    status = abel_do_edge_blocks(job, job->nodes, BLOCK, pull_for_late, &work);
  abel_free(work.messages);
  return status ? status : abel_node_set_assign(active, job, (abel_nodes){.bits = work.woken});
}
