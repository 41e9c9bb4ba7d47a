/* The partitions, and a step on each of them. */
#include "engines/edges/push.h"

#include "runtime/do_all.h"

#include <abel/bitset.h>

void abel_push_init(edge_push *push, edge_job *job, node_set *active) {
  *push = (edge_push){job, .active = active};
  abel_size_mail(push);
}

void abel_push_release(edge_push *push) {
  for (unsigned rank = 0; rank < push->partitions_made; rank++) {
    edge_partition *part = push->partitions[rank];
    abel_chunk_pool_release(&part->pool, push->job->runtime, part->socket);
    void *arrays[] = {part->held, part->senders.nodes, part->messages, part->next.nodes, part};
    for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
  }
  abel_free(push->partitions);
  abel_free(push->owners.blocks);
  abel_free(push->bounds.rows);
}

static abel_status make_partitions(edge_push *push, unsigned count) {
  edge_job *job = push->job;
  if (!push->partitions)
    push->partitions =
        abel_alloc(job->runtime, job->most_threads, sizeof(edge_partition *), ABEL_LOCAL);
  if (!push->partitions || abel_reserve_scratch(job, count)) return ABEL_ERROR_MEMORY;
  const size_t outboxes = (size_t)job->most_threads * MAIL_KINDS * sizeof(abel_chunk *);
  while (push->partitions_made < count) {
    edge_partition *part = abel_alloc(job->runtime, 1, sizeof *part + outboxes, ABEL_LOCAL);
    if (!part) return ABEL_ERROR_MEMORY;
    part->push = push;
    part->rank = push->partitions_made;
    part->pool = (abel_chunk_pool){.depot = &push->depot, .item_size = push->chunk_bytes};
    push->partitions[push->partitions_made++] = part;
  }
  return ABEL_OK;
}

abel_status abel_set_partitions(edge_push *push, unsigned count) {
  const edge_job *job = push->job;
  if (count == push->owners.count) return ABEL_OK;
  abel_status status = make_partitions(push, count);
  if (!status) status = abel_deal_owners(&push->owners, job, count);
  for (unsigned rank = 0; rank < count && !status; rank++) {
    edge_partition *part = push->partitions[rank];
    part->crossed = part->left = part->woke = 0;
    if (!push->owners.any_crowded || !job->has.combine || part->held) continue;
    part->held = abel_alloc(job->runtime, 1, abel_held_bytes(job), ABEL_LOCAL);
    if (!part->held) status = ABEL_ERROR_MEMORY;
  }
  if (status) push->owners.count = 0;
  return status;
}

unsigned abel_partitions_for(const edge_push *push, uint64_t work) {
  const unsigned now = push->owners.count;
  const unsigned most = abel_edge_team(push->job, UINT64_MAX, 1);
  const unsigned wanted = abel_edge_team(push->job, work, PARTITION_GRAIN);
  const bool is_far_off = wanted >= 2 * now || wanted == most || now > most ||
                          abel_edge_team(push->job, 2 * work, PARTITION_GRAIN) < now;
  return is_far_off ? wanted : now;
}

edge_partition *abel_claim_partition(edge_push *push, unsigned rank, const abel_worker *worker) {
  edge_partition *self = push->partitions[rank];
  self->scratch = scratch_at(push->job, rank, worker, push->round);
  self->pool.worker = worker;
  self->socket = worker->socket;
  return self;
}

/* Waits for mail while other partitions are at work, which costs less than another step. One that
 * has not started is not waited for, as it may be this thread's to run. */
static bool await_mail(edge_partition *self) {
  edge_push *push = self->push;
  const abel_worker *worker = self->pool.worker;
  const uint32_t partitions = push->owners.count;
  abel_atomic_add_u32(&push->idle, 1);
  for (abel_backoff backoff = {0}; !ABEL_LOAD(&push->is_closing) && !abel_team_stopped(worker);
       abel_back_off(&backoff, worker->runtime)) {
    const bool is_over =
        ABEL_LOAD(&push->idle) == partitions || ABEL_LOAD(&push->started) < partitions;
    if (mailbox_has_mail(&self->mailbox)) {
      abel_atomic_add_u32(&push->idle, UINT32_MAX);
      return true;
    }
    if (is_over) break;
  }
  return false;
}

/* Partitions that run at the same time end the step together. */
static bool may_send(edge_partition *self) {
  edge_push *push = self->push;
  if (self->counts.work < TEAM_STEP_WORK)
    return !push->only_reads_mail && !ABEL_LOAD(&push->is_closing);
  if (ABEL_LOAD(&push->started) == push->owners.count) ABEL_STORE(&push->is_closing, true);
  return false;
}

static void work_in_team(edge_partition *self) {
  edge_push *push = self->push;
  do {
    for (bool has_more = true; has_more && !abel_team_stopped(self->pool.worker);) {
      abel_read_mail(self);
      has_more = may_send(self) && push->hooks->send_some(self);
      if (self->has_unposted && ABEL_LOAD(&push->idle)) abel_post_all_mail(self);
    }
    abel_post_all_mail(self);
  } while (await_mail(self));
}

static void run_partition(const abel_worker *worker, uint64_t rank, void *context) {
  edge_push *push = context;
  edge_partition *self = abel_claim_partition(push, (unsigned)rank, worker);
  const bool is_alone = push->owners.count == 1;
  if (!is_alone) abel_atomic_add_u32(&push->started, 1);
  self->counts = (step_counts){0};
  push->hooks->begin_step(self);
  if (!is_alone) work_in_team(self);
  while (is_alone && self->counts.work < LONE_STEP_WORK && !abel_team_stopped(worker) &&
         push->hooks->send_some(self))
    continue;
  push->hooks->end_step(self);
  self->unmetered += self->counts.work;
  end_task(self->scratch);
}

abel_status abel_run_step(edge_push *push, step_counts *total) {
  push->started = push->idle = 0;
  push->is_closing = false;
  abel_status status = abel_do_partitions(push->job->runtime, push->name ? push->name : "push",
                                          push->owners.count, run_partition, push);
  *total = (step_counts){0};
  uint64_t longest = 0;
  /* After a stop, some may still have the counts of the step before. */
  const unsigned ran =
      push->started < push->owners.count && push->job->stopped ? 1 : push->owners.count;
  for (unsigned rank = 0; rank < ran; rank++) {
    const step_counts *part = &push->partitions[rank]->counts;
    longest = max_u64(longest, part->work);
    total->work += part->work;
    total->repeated_work += part->repeated_work;
    total->late_work += part->late_work;
    total->sent += part->sent;
    total->activated += part->activated;
    total->mail += part->mail;
    total->staged |= part->staged;
    total->is_unfinished |= part->is_unfinished;
  }
  push->longest = longest;
  push->mail += total->mail;
  return status;
}

void abel_meter_meeting(edge_push *push) {
  if (!push->job->runtime->meters) return;
  uint64_t work = 0;
  uint64_t longest = 0;
  for (unsigned rank = 0; rank < push->owners.count; rank++) {
    edge_partition *part = push->partitions[rank];
    work += part->unmetered;
    longest = max_u64(longest, part->unmetered);
    part->unmetered = 0;
  }
  abel_meter_phase(push->job->runtime, push->owners.count, work, longest);
}

static void add_source(edge_partition *self, abel_node node, void (*take)(edge_partition *self)) {
  abel_edge_batch *sources = &self->scratch->sources;
  sources->nodes[sources->count++] = node;
  if (sources->count < SOURCES) return;
  take(self);
  sources->count = 0;
}

enum { RUN_WORDS = 2 * SOURCES / 64 };

/* A node is often linked to the next. With the even ones in a batch before the odd, the odd have
 * heard from them when they send. */
static void add_run(edge_partition *self, size_t begin, size_t end,
                    void (*take)(edge_partition *self)) {
  const uint64_t even = 0x5555555555555555U;
  const uint64_t *bits = self->push->active->bits;
  for (unsigned odd = 0; odd < 2; odd++)
    for (size_t word = begin; word < end; word++)
      for (uint64_t left = bits[word] & even << odd; left; left &= left - 1)
        add_source(self, (abel_node)(64 * word) + (abel_node)__builtin_ctzll(left), take);
}

/* From the list, or from the bits of its own blocks, whichever is less to read. */
void abel_visit_own_nodes(edge_partition *self, void (*take)(edge_partition *self)) {
  const edge_push *push = self->push;
  const node_set *active = push->active;
  const size_t words = abel_bitset_words(push->job->nodes);
  const size_t block_words = (size_t)1 << (push->owners.shift - 6);
  const bool by_list =
      active->listed && (push->owners.count == 1 || active->count < words / push->owners.count);
  self->scratch->sources.count = 0;
  for (size_t i = 0; by_list && i < active->count; i++)
    if (owner_of(&push->owners, active->list[i]) == self->rank)
      add_source(self, active->list[i], take);
  for (size_t first = 0; !by_list && first < words; first += block_words) {
    if (owner_of(&push->owners, 64 * first) != self->rank) continue;
    for (size_t word = first, end = min_u64(first + block_words, words); word < end;
         word += RUN_WORDS)
      add_run(self, word, min_u64(word + RUN_WORDS, end), take);
  }
  if (self->scratch->sources.count) take(self);
}
