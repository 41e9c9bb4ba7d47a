/* The loop around a work list: filling chunks, running them, and going from round to round.
 *
 * All that belongs to a rank is its "partition", which is run a step at a time and never waits.
 * The thread of that rank runs it while it is in the loop, and another stands in while it is not.
 * To the work list and the operator, that is the same thread. */
#include "runtime/chunk_pool.h"
#include "runtime/first_work.h"
#include "runtime/meter.h"
#include "runtime/policy.h"
#include "runtime/stats.h"
#include "runtime/team.h"
#include "runtime/termination.h"
#include "runtime/trace.h"
#include "runtime/util.h"

#include <abel/stats.h>

typedef struct for_each_job {
  abel_termination termination[2]; /* by the parity of the round */
  abel_chunk_depot depot;
  const abel_policy *policy;
  void *state;
  abel_work work;
  abel_chunk_fn *body;
  void *context;
  bool has_stand_ins;
  abel_slots *seats; /* by rank */
} for_each_job;

typedef enum stage { NEW, BUSY, IDLE, AT_BARRIER, FINISHED } stage;

typedef struct partition {
  abel_loop loop; /* first, so that either can be cast to the other */
  for_each_job *job;
  abel_worker worker;
  abel_chunk_pool pool;
  stage stage;
  uint64_t round;
  abel_tally proposal;
  unsigned barrier_seen;
  uint64_t first_priority;
  int64_t unreported_mail;
  uint64_t iterations;
  uint64_t iterations_before; /* this round */
  double busy_seconds;        /* of a named loop; less the time now, while it is busy */
  abel_chunk *outboxes[];
} partition;

/* The lock passes the partition from thread to thread. Looks without it are only hints. */
typedef struct seat {
  abel_spinlock lock;
  atomic_bool attended; /* the thread of this rank is in the loop */
  _Atomic(partition *) partition;
} seat;

/* Stands in every unused place of `open`, which spares the fast path a test. Never written. */
static abel_chunk no_room;

const abel_policy abel_starved_policy;

static partition *partition_of(abel_loop *loop) { return (partition *)loop; }

static abel_chunk **open_place(abel_loop *loop, uint64_t bucket) {
  return &loop->open[(bucket >> loop->bucket_shift) % ABEL_OPEN_CHUNKS];
}

static void forget_open_chunks(abel_loop *loop) {
  for (size_t i = 0; i < ABEL_OPEN_CHUNKS; i++) loop->open[i] = &no_room;
}

void abel_loop_set_shift(abel_loop *loop, unsigned shift) {
  loop->bucket_shift = shift;
  loop->bucket_mask = UINT64_MAX << shift;
  forget_open_chunks(loop);
}

void abel_loop_set_first_priority(abel_loop *loop, uint64_t priority) {
  partition_of(loop)->first_priority = priority;
}

void abel_loop_count_mail(abel_loop *loop, int change) {
  partition_of(loop)->unreported_mail += change;
}

abel_chunk *abel_chunk_create(abel_loop *loop, uint32_t capacity) {
  if (abel_check_chunk_size(capacity)) {
    abel_stop(loop->worker, ABEL_ERROR_ARGUMENT);
    return NULL;
  }
  abel_chunk *chunk = abel_chunk_pool_get(&partition_of(loop)->pool, capacity);
  if (!chunk) abel_stop(loop->worker, ABEL_ERROR_MEMORY);
  return chunk;
}

void abel_chunk_seal(abel_loop *loop, abel_chunk *chunk) {
  /* An outbox carries its rank in place of a bucket. */
  if (chunk->sent && loop->outboxes[chunk->bucket] == chunk) loop->outboxes[chunk->bucket] = NULL;
  abel_chunk **place = open_place(loop, chunk->bucket);
  if (*place == chunk) *place = &no_room;
}

static bool may_add(abel_loop *loop, size_t size) {
  size_t expected = loop->item_size;
  if (size != expected)
    abel_stop(loop->worker, abel_fail(ABEL_ERROR_ARGUMENT,
                                      "an item of %zu bytes was added to a loop over items of %zu",
                                      size, expected));
  return !abel_team_stopped(loop->worker);
}

abel_chunk *abel_push_slow(abel_loop *loop, uint64_t bucket, size_t size) {
  const for_each_job *job = partition_of(loop)->job;
  if (!may_add(loop, size)) return NULL;
  *open_place(loop, bucket) = &no_room;
  abel_chunk *chunk = job->policy->room(job->state, loop, bucket);
  if (chunk) *open_place(loop, chunk->bucket) = chunk;
  return chunk;
}

abel_chunk *abel_send_slow(abel_loop *loop, unsigned rank, size_t size) {
  const for_each_job *job = partition_of(loop)->job;
  const abel_worker *worker = loop->worker;
  if (!job->policy->outbox) {
    abel_stop(worker,
              abel_fail(ABEL_ERROR_ARGUMENT,
                        "this work list cannot send items; wrap it in abel_owner_computes"));
    return NULL;
  }
  if (rank >= worker->team_size)
    abel_stop(worker, abel_fail(ABEL_ERROR_ARGUMENT, "an item was sent to rank %u in a team of %u",
                                rank, worker->team_size));
  if (!may_add(loop, size)) return NULL;
  abel_chunk *chunk = job->policy->outbox(job->state, loop, rank);
  if (chunk) {
    chunk->sent = true;
    chunk->bucket = rank;
  }
  loop->outboxes[rank] = chunk;
  return chunk;
}

static void note_busy(partition *self, bool busy) {
  if (self->job->work.name) self->busy_seconds += busy ? -abel_seconds() : abel_seconds();
  self->stage = busy ? BUSY : IDLE;
}

/* In the simplest work lists, a rank without first work need not exist until its thread comes. */
static bool needs_every_rank(const for_each_job *job) {
  return !job->has_stand_ins || job->policy->attach || job->policy->propose_round ||
         job->policy->outbox || job->work.bag;
}

static bool starts_busy(const for_each_job *job, unsigned rank) {
  const uint64_t count = job->work.count;
  return needs_every_rank(job) || abel_part_begin(count, job->seats->count, rank) <
                                      abel_part_begin(count, job->seats->count, rank + 1);
}

static partition *create_partition(for_each_job *job, const abel_worker *thread, unsigned rank) {
  abel_runtime *runtime = thread->runtime;
  const size_t outboxes = thread->team_size * sizeof(abel_chunk *);
  partition *self = abel_alloc(runtime, 1, sizeof *self + outboxes, ABEL_LOCAL);
  if (!self) {
    abel_stop(thread, ABEL_ERROR_MEMORY);
    return NULL;
  }
  self->job = job;
  self->worker = *thread;
  if (rank != thread->rank) {
    self->worker.thread = self->worker.rank = rank;
    self->worker.socket = runtime->topology.socket_of[rank];
  }
  self->pool = (abel_chunk_pool){&self->worker, &job->depot, job->work.item_size};
  self->loop.worker = &self->worker;
  self->loop.item_size = job->work.item_size;
  self->loop.outboxes = self->outboxes;
  forget_open_chunks(&self->loop);
  self->stage = starts_busy(job, rank) ? NEW : IDLE;
  return self;
}

/* For the holder of the seat's lock. NULL after stopping the loop. */
static partition *partition_at(for_each_job *job, const abel_worker *thread, unsigned rank) {
  seat *place = abel_slot(job->seats, rank);
  if (!place->partition) place->partition = create_partition(job, thread, rank);
  return place->partition;
}

static void begin_round(partition *self) {
  /* All left the other word before the last barrier, and return to it after the next. */
  if (self->worker.rank == 0)
    abel_termination_reset(&self->job->termination[~self->round % 2], self->worker.team_size);
  self->iterations_before = self->iterations;
  trace_activity(&self->worker, ABEL_IS_BUSY);
  note_busy(self, true);
}

static void push_first_work(partition *self) {
  const for_each_job *job = self->job;
  begin_round(self);
  if (job->policy->attach) job->policy->attach(job->state, &self->loop);
  abel_push_first_work(&self->loop, &job->work, self->first_priority, job->context);
  self->loop.pushes = 0; /* Galois counts only what the operator pushes */
}

/* Returns whether there was any. If there will be none, the partition goes idle. */
static bool run_chunk(partition *self) {
  for_each_job *job = self->job;
  abel_chunk *chunk = job->policy->take(job->state, &self->loop);
  const uint32_t items = chunk ? chunk->count : 0;
  if (items) {
    trace_activity(&self->worker, ABEL_IS_BUSY);
    job->body(&self->loop, chunk, job->context);
    self->iterations += items;
    meter_handover(&self->worker, items);
  }
  if (chunk) {
    abel_chunk_pool_put(&self->pool, chunk);
    return items > 0;
  }
  note_busy(self, false);
  trace_activity(&self->worker, ABEL_IS_IDLE);
  meter_handover(&self->worker, 0);
  abel_termination_go_idle(&job->termination[self->round % 2], self->unreported_mail);
  self->unreported_mail = 0;
  return false;
}

enum { HAS_WORK = 1 /* a flag of the tally */ };

static void propose_round(partition *self) {
  const for_each_job *job = self->job;
  self->stage = job->policy->propose_round ? AT_BARRIER : FINISHED;
  if (self->stage == FINISHED) return;
  uint64_t key = 0;
  const bool has_work = job->policy->propose_round(job->state, &self->loop, &key);
  self->proposal =
      (abel_tally){has_work ? key : UINT64_MAX, self->iterations - self->iterations_before,
                   has_work ? HAS_WORK : 0};
  meter_handover(&self->worker, 0);
  if (self->worker.team_size == 1) return;
  abel_barrier_tree *barrier = &self->worker.runtime->barrier;
  self->barrier_seen = abel_gate_generation(&barrier->release.gate);
  abel_barrier_arrive(barrier, self->worker.rank, self->worker.team_size, self->proposal);
}

/* Returns whether all have come to the barrier. */
static bool start_next_round(partition *self) {
  const for_each_job *job = self->job;
  const abel_barrier_tree *barrier = &self->worker.runtime->barrier;
  const bool is_alone = self->worker.team_size == 1;
  if (!is_alone && abel_gate_generation(&barrier->release.gate) == self->barrier_seen) return false;
  const abel_tally all = is_alone ? self->proposal : barrier->release.tally;
  self->stage = FINISHED;
  if (!all.flags) return true;
  self->round++;
  begin_round(self);
  job->policy->start_round(job->state, &self->loop, &(abel_round){all.least, all.sum});
  return true;
}

/* Takes one step that never waits, and returns whether that got anywhere. A false alarm leaves the
 * partition idle again, as a round ends only when all are idle at once. */
static bool advance(partition *self) {
  for_each_job *job = self->job;
  abel_termination *termination = &job->termination[self->round % 2];
  switch (self->stage) {
  case NEW: push_first_work(self); return true;
  case BUSY: return run_chunk(self);
  case AT_BARRIER: return start_next_round(self);
  case FINISHED: return false;
  case IDLE: break;
  }
  if (abel_termination_reached(termination)) {
    propose_round(self);
    return true;
  }
  if (!job->policy->has_work(job->state, &self->loop) || !abel_termination_wake(termination))
    return false;
  note_busy(self, true);
  return run_chunk(self);
}

/* Advances the partitions of the absent threads below that rank, in a binomial tree. So each has
 * one thread that looks after it, and no thread looks at more than a few that are present. */
static bool stand_in_below(for_each_job *job, const abel_worker *thread, unsigned parent) {
  bool advanced = false;
  for (unsigned step = 1U << bit_width(parent); parent + step < thread->team_size; step *= 2) {
    const unsigned rank = parent + step;
    seat *place = abel_slot(job->seats, rank);
    if (atomic_load_explicit(&place->attended, memory_order_relaxed)) continue;
    if (abel_team_stopped(thread)) break;
    const bool exists = atomic_load_explicit(&place->partition, memory_order_relaxed);
    if ((exists || starts_busy(job, rank)) && abel_try_lock(&place->lock)) {
      partition *other = partition_at(job, thread, rank);
      abel_set_current_worker(other ? &other->worker : thread);
      advanced |= other && advance(other);
      abel_set_current_worker(thread);
      abel_unlock(&place->lock);
    }
    advanced |= stand_in_below(job, thread, rank);
  }
  return advanced;
}

static void run_partitions(for_each_job *job, const abel_worker *thread, partition *own) {
  const bool stands_in = thread->team_size > 1 && job->has_stand_ins;
  abel_backoff backoff = {0};
  for (uint64_t round = own->round; own->stage != FINISHED && !abel_team_stopped(thread);) {
    bool advanced = advance(own);
    if (stands_in) {
      if (own->round != round && abel_leaves_between_rounds(thread)) return;
      round = own->round;
      advanced |= stand_in_below(job, thread, thread->rank);
      if (thread->rank == 0) abel_call_helpers_when_due(thread->runtime);
    }
    if (advanced || thread->team_size == 1)
      backoff = (abel_backoff){0};
    else
      abel_back_off(&backoff, thread->runtime);
  }
}

static void run_thread(const abel_worker *thread, void *argument) {
  for_each_job *job = argument;
  seat *place = abel_slot(job->seats, thread->rank);
  atomic_store_explicit(&place->attended, true, memory_order_relaxed);
  for (abel_backoff backoff = {0}; !abel_try_lock(&place->lock);)
    abel_back_off(&backoff, thread->runtime);
  partition *own = partition_at(job, thread, thread->rank);
  if (own) run_partitions(job, thread, own);
  abel_unlock(&place->lock);
  atomic_store_explicit(&place->attended, false, memory_order_relaxed);
}

static abel_status report(abel_runtime *runtime, const for_each_job *job, double seconds) {
  uint64_t iterations = 0;
  uint64_t pushes = 0;
  abel_load load = {0};
  for (unsigned rank = 0; rank < job->seats->count; rank++) {
    partition *part = ((seat *)abel_slot(job->seats, rank))->partition;
    if (!part) continue;
    if (part->stage == BUSY) note_busy(part, false);
    iterations += part->iterations;
    pushes += part->loop.pushes;
    abel_add_busy_time(&load, part->busy_seconds);
  }
  abel_status status = abel_report_loop(runtime, job->work.name, iterations, pushes, seconds);
  return status ? status
                : abel_report_load(runtime, job->work.name, load, job->seats->count, seconds);
}

static abel_status check_arguments(const abel_policy *policy, const abel_work *work,
                                   abel_chunk_fn *body) {
  if (!body) return abel_fail(ABEL_ERROR_ARGUMENT, "for_each needs an operator");
  if (!policy)
    return abel_fail(ABEL_ERROR_ARGUMENT, "for_each needs a work list, such as abel_fifo(NULL)");
  abel_status status = abel_check_work(work);
  return status ? status : abel_check_policy(policy);
}

abel_status abel_for_each_chunk(abel_runtime *runtime, abel_worklist worklist, abel_work work,
                                abel_chunk_fn *body, void *context) {
  abel_status status = check_arguments(worklist.policy, &work, body);
  if (status) return status;
  double start = abel_seconds();
  unsigned team_size = abel_next_team_size(runtime);
  if (work.threads && work.threads < team_size) team_size = work.threads;
  for_each_job job = {.policy = worklist.policy,
                      .work = work,
                      .body = body,
                      .context = context,
                      .has_stand_ins = allows_stand_ins(worklist)};
  abel_termination_reset(&job.termination[0], needs_every_rank(&job)
                                                  ? team_size
                                                  : (unsigned)min_u64(work.count, team_size));
  job.seats = abel_slots_create(runtime, team_size, sizeof(seat));
  if (!job.seats) return ABEL_ERROR_MEMORY;

  status = job.policy->create(&job.state, runtime, worklist.options);
  if (!status) {
    const abel_team_plan plan = {work.name ? work.name : "for_each", team_size,
                                 .needs_all = !job.has_stand_ins};
    status = abel_run_team(runtime, plan, run_thread, &job);
    job.policy->destroy(job.state);
  }
  if (!status && work.name) status = report(runtime, &job, abel_seconds() - start);
  for (unsigned rank = 0; rank < team_size; rank++) {
    partition *part = ((seat *)abel_slot(job.seats, rank))->partition;
    if (part) abel_chunk_pool_release(&part->pool, runtime, part->worker.socket);
    abel_free(part);
  }
  abel_free(job.seats);
  return status;
}

typedef struct item_operator {
  abel_item_fn *body;
  abel_seed_fn *seed;
  void *context;
  size_t item_size;
} item_operator;

static void call_for_each_item(abel_loop *loop, const abel_chunk *chunk, void *argument) {
  const item_operator *wrapped = argument;
  abel_run_chunk(loop, chunk, wrapped->item_size, wrapped->body, wrapped->context);
}

static void call_seed(abel_loop *loop, uint64_t index, void *argument) {
  const item_operator *wrapped = argument;
  wrapped->seed(loop, index, wrapped->context);
}

abel_status abel_for_each(abel_runtime *runtime, abel_worklist worklist, abel_work work,
                          abel_item_fn *body, void *context) {
  item_operator wrapped = {body, work.seed, context, work.item_size};
  if (work.seed) work.seed = call_seed;
  return abel_for_each_chunk(runtime, worklist, work, body ? call_for_each_item : NULL, &wrapped);
}
