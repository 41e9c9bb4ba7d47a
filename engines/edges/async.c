/* The asynchronous loop: delta-stepping (Meyer and Sanders, 2003) for any operator. In a step, each
 * partition runs its nodes of the lowest bucket. Without priorities there is just one bucket. */
#include "engines/edges/async.h"

#include "engines/edges/steering.h"
#include "runtime/stats.h"
#include "worklists/order.h"

#include <abel/bitset.h>
#include <abel/stats.h>

typedef enum seeding { SEEDED, BY_PRIORITY, IN_MEMORY_ORDER } seeding;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order keeps writers apart. */
typedef struct async_loop {
  edge_push *push;
  abel_order order;
  seeding seeding;
  uint64_t bucket; /* the current one */
  unsigned shift;
  uint8_t *sampled;   /* NULL, or for one node of each REPEAT_SAMPLE, whether it has sent */
  uint64_t *has_sent; /* under a horizon, for each node */
  bool watches_repeats;
  bool may_chain;
  bool is_timed;
  ABEL_CACHE_ALIGNED steering course; /* from here on, only the caller's */
  edge_scales scales;
  uint64_t sent;
  uint64_t activated;
  double team_seconds;
} async_loop;

size_t abel_keep_waiting(edge_partition *self, const abel_node *nodes, size_t count) {
  uint64_t *bits = self->push->active->bits;
  abel_node *waiting = self->scratch->sources.nodes;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    const abel_node node = waiting[kept] = nodes[i];
    kept += bit_of(bits, node);
    bits[node / 64] &= ~(UINT64_C(1) << node % 64);
  }
  return kept;
}

/* Only with a drop may a message be made just to look at it. */
bool abel_prioritise_sources(edge_partition *self) {
  abel_edge_batch *sources = &self->scratch->sources;
  if (!self->push->job->has.drop) return false;
  uint64_t *bits = self->push->active->bits;
  for (size_t i = 0; i < sources->count; i++)
    bits[sources->nodes[i] / 64] &= ~(UINT64_C(1) << sources->nodes[i] % 64);
  filter_batch(self->scratch, ABEL_STEP_SEND, sources);
  abel_find_priorities(self->scratch, *sources);
  return true;
}

static void queue_first(edge_partition *self) {
  const async_loop *loop = self->push->loop;
  const abel_edge_batch *sources = &self->scratch->sources;
  if (loop->seeding == BY_PRIORITY && loop->order.by_priority && abel_prioritise_sources(self))
    abel_queue_add(&self->queue, sources->nodes, sources->priorities, sources->count);
  else
    abel_queue_add_at(&self->queue, sources->nodes, sources->count, 0);
}

/* Bare nodes stay together, unless their bucket is to be split and their priorities can be found.
 */
static void requeue(edge_partition *self, abel_chunk *chunk, bool splits) {
  abel_edge_batch *sources = &self->scratch->sources;
  abel_node *nodes = nodes_of(chunk);
  uint64_t *priorities = priorities_of(chunk);
  if (priorities) {
    size_t kept = 0;
    for (size_t i = 0; i < chunk->count; i++) {
      const abel_node node = nodes[kept] = nodes[i];
      priorities[kept] = priorities[i];
      kept += bit_of(self->queue.waiting, node);
    }
    abel_queue_add(&self->queue, nodes, priorities, kept);
  } else if (splits && self->push->job->has.drop) {
    sources->count = abel_keep_waiting(self, nodes, chunk->count);
    abel_prioritise_sources(self);
    abel_queue_add(&self->queue, sources->nodes, sources->priorities, sources->count);
  } else {
    abel_queue_add_at(&self->queue, nodes, chunk->count, chunk->bucket);
  }
  abel_chunk_pool_put(&self->pool, chunk);
}

static void begin_step(edge_partition *self) {
  const async_loop *loop = self->push->loop;
  if (loop->is_timed) self->report.async.busy_seconds -= abel_seconds();
  const unsigned shift = self->queue.shift;
  self->report.async.requeued = 0;
  for (abel_chunk *chunk; (chunk = abel_queue_turn_to(&self->queue, loop->bucket, loop->shift));)
    for (abel_chunk *next; chunk; chunk = next) {
      next = chunk->next;
      if (shift == loop->shift) self->report.async.requeued += chunk->count;
      requeue(self, chunk, loop->shift < shift);
    }
  if (loop->seeding != SEEDED) abel_visit_own_nodes(self, queue_first);
}

/* Where all that waits is a few nodes with a few edges, their order does not matter. */
static bool follow_chain(edge_partition *self, abel_node *nodes, size_t count) {
  const async_loop *loop = self->push->loop;
  if (!loop->may_chain || self->push->owners.count > 1 || self->queue.count > 0 ||
      count > ABEL_CHAIN_EDGES)
    return false;
  const uint64_t *bits = self->push->active->bits;
  for (size_t i = 0; i < count; i++) /* each must be there once, and still wait */
    for (size_t j = 0; j <= i; j++)
      if (j < i ? nodes[j] == nodes[i] : !bit_of(bits, nodes[i])) return false;
  const abel_chained done = abel_follow_chain(self, nodes, &count, UINT64_MAX, false);
  if (done.rounds == 0) return false;
  self->counts.work += NODE_WORK * done.sent;
  abel_queue_add_at(&self->queue, nodes, count, loop->bucket << loop->shift);
  return true;
}

/* Of each aligned group, one node is watched, at a place that follows no pattern of the ids. */
static uint64_t estimate_repeats(const async_loop *loop, const abel_node *nodes, size_t count) {
  const edge_job *job = loop->push->job;
  uint64_t work = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t group = nodes[i] / REPEAT_SAMPLE;
    if (!ABEL_UNLIKELY((nodes[i] + (group * 0x9e3779b9U >> 16)) % REPEAT_SAMPLE == 0)) continue;
    if (loop->sampled[group]) work += abel_size_of_list(job, nodes + i, 1).edges + NODE_WORK;
    loop->sampled[group] = true;
  }
  return REPEAT_SAMPLE * work;
}

static void send_queued(edge_partition *self, const abel_node *queued, size_t queued_count) {
  edge_push *push = self->push;
  const async_loop *loop = push->loop;
  const abel_node *nodes = self->scratch->sources.nodes;
  const size_t count = abel_keep_waiting(self, queued, queued_count);
  if (loop->watches_repeats) self->counts.repeated_work += estimate_repeats(loop, nodes, count);
  if (loop->has_sent) mark_nodes(loop->has_sent, nodes, count);
  abel_send_from(self, nodes, NULL, count);
  if (push->horizon.is_wanted && push->bounds.rows && self->scratch->sources.count)
    abel_watch_horizon(&push->horizon, &push->bounds, self->scratch,
                       self->scanned * push->owners.count);
}

static bool send_some(edge_partition *self) {
  abel_chunk *chunk = abel_queue_take(&self->queue);
  if (!chunk) return false;
  abel_node *nodes = nodes_of(chunk);
  const uint64_t work_before = self->counts.work;
  if (!follow_chain(self, nodes, chunk->count)) send_queued(self, nodes, chunk->count);
  if (priorities_of(chunk)) self->counts.late_work += self->counts.work - work_before;
  abel_chunk_pool_put(&self->pool, chunk);
  return true;
}

/* With priorities a node is queued again each time, as this time may be more urgent. Only the first
 * of its entries to come up will find it waiting. */
static void activate(edge_partition *self, abel_edge_batch *nodes) {
  const abel_order *order = &((const async_loop *)self->push->loop)->order;
  if (order->by_priority) {
    abel_queue_add(&self->queue, nodes->nodes, nodes->priorities, nodes->count);
  } else {
    nodes->count = abel_keep_new_nodes(self->queue.waiting, nodes->nodes, nodes->count);
    abel_queue_add_at(&self->queue, nodes->nodes, nodes->count,
                      self->queue.current + order->in_rounds);
  }
  self->counts.activated += nodes->count;
}

static void end_step(edge_partition *self) {
  self->report.async.least_bucket = abel_queue_least(&self->queue);
  self->report.async.queued = self->queue.count;
  if (((const async_loop *)self->push->loop)->is_timed)
    self->report.async.busy_seconds += abel_seconds();
}

static abel_status set_partitions(async_loop *loop, unsigned count) {
  edge_push *push = loop->push;
  abel_status status = abel_set_partitions(push, count);
  for (unsigned rank = 0; rank < count && !status; rank++) {
    edge_partition *part = push->partitions[rank];
    part->queue = (node_queue){&part->pool, push->active->bits, loop->order.newest_first,
                               loop->shift, loop->bucket};
  }
  return status;
}

static void move_queued_nodes(const abel_worker *worker, void *context) {
  async_loop *loop = context;
  edge_push *push = loop->push;
  abel_chunk *chunk = NULL;
  for (unsigned rank = 0; rank < push->owners.count; rank++)
    chunk = abel_queue_drain(&push->partitions[rank]->queue, chunk);
  if (set_partitions(loop, loop->course.partitions)) {
    abel_stop(worker, ABEL_ERROR_MEMORY);
    return;
  }
  for (unsigned rank = 0; rank < push->owners.count; rank++)
    abel_claim_partition(push, rank, worker);
  for (abel_chunk *next; chunk; chunk = next) {
    next = chunk->next;
    const uint64_t *priorities = priorities_of(chunk);
    for (size_t i = 0; i < chunk->count; i++) {
      const abel_node *node = nodes_of(chunk) + i;
      abel_queue_add_at(&push->partitions[owner_of(&push->owners, *node)]->queue, node, 1,
                        priorities ? priorities[i] : chunk->bucket);
    }
    abel_chunk_pool_put(&push->partitions[0]->pool, chunk);
  }
}

static abel_status run_step(async_loop *loop, step_counts *counts, bool is_named) {
  edge_push *push = loop->push;
  const bool is_timed = is_named && push->owners.count > 1;
  if (loop->is_timed != is_timed) loop->is_timed = is_timed; /* helpers share this line */
  if (is_timed) loop->team_seconds -= abel_seconds();
  const abel_status status = abel_run_step(push, counts);
  if (is_timed) loop->team_seconds += abel_seconds();
  if (loop->seeding != SEEDED) loop->seeding = SEEDED;
  loop->sent += counts->sent;
  loop->activated += counts->activated;
  return status;
}

static abel_status change_team(async_loop *loop) {
  edge_push *push = loop->push;
  abel_status status = ABEL_OK;
  push->only_reads_mail = true;
  while (push->mail && !status && !push->job->stopped)
    status = run_step(loop, &(step_counts){0}, false);
  push->only_reads_mail = false;
  if (status || push->job->stopped) return status;
  abel_meter_meeting(push);
  return abel_run_alone(push->job->runtime, "requeue", move_queued_nodes, loop);
}

/* Mail that is on its way may be for the next bucket. It holds up this one only if it has been most
 * of the work. */
static uint64_t next_bucket(const async_loop *loop, const step_counts *counts, uint64_t least) {
  if (!loop->push->mail) return least;
  const bool waits = !loop->order.by_priority || loop->order.barrier ||
                     2 * counts->late_work > counts->work ||
                     loop->bucket == (NO_BUCKET - 1) >> loop->shift;
  return min_u64(least, loop->bucket + !waits);
}

static void follow_course(async_loop *loop, uint64_t bucket) {
  const edge_push *push = loop->push;
  uint64_t priority = bucket << loop->shift;
  for (unsigned rank = 0; loop->course.goes_back && rank < push->owners.count; rank++)
    priority = min_u64(priority, abel_queue_least_late(&push->partitions[rank]->queue));
  loop->course.goes_back = false;
  loop->watches_repeats = loop->course.adapts && loop->course.windows_off == 0;
  loop->shift = loop->course.shift;
  loop->bucket = priority >> loop->shift;
}

/* The filter of bounds is for the staged path, and for graphs on which most messages are useless.
 */
static abel_status prepare_filter(async_loop *loop) {
  edge_push *push = loop->push;
  const edge_job *job = push->job;
  if (push->bounds.rows || !job->filters) return ABEL_OK;
  return abel_bounds_create(&push->bounds, job, loop->scales);
}

static abel_status run_until_empty(async_loop *loop, const abel_async_options *options) {
  edge_push *push = loop->push;
  for (;;) {
    observed_step step = {0};
    abel_status status = run_step(loop, &step.counts, options->name);
    if (status || push->job->stopped) return status;
    uint64_t least = NO_BUCKET;
    for (unsigned rank = 0; rank < push->owners.count; rank++) {
      const edge_partition *part = push->partitions[rank];
      least = min_u64(least, part->report.async.least_bucket);
      step.queued += part->report.async.queued;
      step.requeued += part->report.async.requeued;
    }
    const uint64_t bucket = next_bucket(loop, &step.counts, least);
    step.finished_bucket = bucket != loop->bucket;
    if (step.finished_bucket) abel_meter_meeting(push);
    if (bucket == NO_BUCKET) return ABEL_OK;
    abel_steer(&loop->course, push, &step);
    follow_course(loop, bucket);
    if (step.counts.staged) status = prepare_filter(loop);
    if (!status && loop->course.partitions != push->owners.count) status = change_team(loop);
    if (status || push->job->stopped) return status;
  }
}

static abel_status run_from_active(async_loop *loop, seeding how,
                                   const abel_async_options *options) {
  const frontier_size size = loop->push->active->size;
  loop->seeding = how;
  loop->watches_repeats = loop->course.adapts;
  loop->bucket = 0;
  loop->course.window = (step_window){0};
  loop->course.partitions = abel_partitions_for(loop->push, size.edges + NODE_WORK * size.nodes);
  abel_status status = set_partitions(loop, loop->course.partitions);
  return status ? status : run_until_empty(loop, options);
}

/* The nodes that are left beyond a horizon are seldom each other's neighbours. So they start in the
 * order in which they lie in memory, whatever their priorities. */
static abel_status run_in_order(async_loop *loop, const abel_async_options *options) {
  static const push_hooks hooks = {begin_step, send_some, activate, end_step};
  edge_push *push = loop->push;
  edge_job *job = push->job;
  push->hooks = &hooks;
  push->loop = loop;
  loop->shift = options->worklist.policy ? loop->order.shift : loop->scales.bucket_shift;
  loop->course =
      (steering){loop->order.by_priority && loop->order.adaptive, loop->order.shift, loop->shift};
  loop->may_chain = !options->worklist.policy && !job->dense;
  /* In another order, the present message says little about the rest. */
  if (!options->worklist.policy) abel_horizon_init(&push->horizon, job);
  if (loop->course.adapts)
    loop->sampled = abel_alloc(job->runtime, job->nodes / REPEAT_SAMPLE + 1, 1, ABEL_INTERLEAVED);
  if (push->horizon.is_wanted) loop->has_sent = abel_bitset_create(job->runtime, job->nodes);
  if ((loop->course.adapts && !loop->sampled) || (push->horizon.is_wanted && !loop->has_sent))
    return ABEL_ERROR_MEMORY;
  abel_status status = job->always_stages ? prepare_filter(loop) : ABEL_OK;
  if (!status) status = run_from_active(loop, BY_PRIORITY, options);
  if (status || job->stopped || !push->bounds.floor) return status;
  uint64_t scanned = 0;
  for (unsigned rank = 0; rank < push->partitions_made; rank++)
    scanned += push->partitions[rank]->scanned;
  status = abel_catch_up(push->active, job, &push->bounds, loop->has_sent, scanned);
  push->bounds.floor = 0;
  push->horizon.is_wanted = false;
  return status || job->stopped ? status : run_from_active(loop, IN_MEMORY_ORDER, options);
}

static void start_on_chain(const abel_worker *worker, void *context) {
  async_loop *loop = context;
  node_set *active = loop->push->active;
  edge_partition *self = abel_claim_partition(loop->push, 0, worker);
  while (abel_follow_chain(self, active->list, &active->count, UINT64_MAX, false).rounds ==
             LONGEST_CHAIN &&
         !abel_team_stopped(worker))
    continue;
  active->size = abel_size_of_list(loop->push->job, active->list, active->count);
  loop->sent = self->counts.sent;
  loop->activated = self->counts.activated;
  end_task(self->scratch);
}

static abel_status report(const async_loop *loop, const char *name, double seconds) {
  const edge_push *push = loop->push;
  abel_load load = {0};
  for (unsigned rank = 0; rank < push->partitions_made; rank++)
    abel_add_busy_time(&load, push->partitions[rank]->report.async.busy_seconds);
  abel_runtime *runtime = push->job->runtime;
  const abel_status status = abel_report_loop(runtime, name, loop->sent, loop->activated, seconds);
  return status ? status
                : abel_report_load(runtime, name, load, push->partitions_made, loop->team_seconds);
}

/* A search that ends on its first chain needs no estimate. */
static abel_status run(edge_push *push, const abel_async_options *options) {
  edge_job *job = push->job;
  const double began = abel_seconds();
  async_loop loop = {push, {.by_priority = true, .adaptive = true}};
  const bool knows_order =
      !options->worklist.policy || abel_order_of(&loop.order, options->worklist);
  loop.order.by_priority &= job->has.priority;
  if (!loop.order.by_priority) loop.order.shift = 0;
  push->name = options->name;
  abel_status status = abel_set_partitions(push, 1);
  if (!status && !options->worklist.policy && push->active->listed)
    status = abel_run_alone(job->runtime, "chain", start_on_chain, &loop);
  const bool goes_on = !job->stopped && push->active->size.nodes > 0;
  if (!status && goes_on && job->has.drop)
    status = abel_estimate_scales(&loop.scales, job, push->active, NULL);
  if (!status && !knows_order) status = prepare_filter(&loop);
  if (!status && !knows_order) return abel_push_on_worklist(push, options);
  if (!status && goes_on) status = run_in_order(&loop, options);
  abel_free(loop.sampled);
  abel_free(loop.has_sent);
  return status || !options->name ? status : report(&loop, options->name, abel_seconds() - began);
}

abel_status abel_edges_async(abel_runtime *runtime, const abel_graph *graph, abel_edge_operator op,
                             abel_nodes start, const abel_async_options *given) {
  const abel_async_options options = given ? *given : (abel_async_options){0};
  edge_job job;
  node_set active = {0};
  edge_push push = {0};
  abel_status status =
      abel_edge_job_init(&job, runtime, graph, op, options.direction, options.threads);
  if (!status) status = abel_require_send(&job);
  if (!status) status = abel_algebra_require_end(&job);
  if (!status) status = abel_node_set_init(&active, &job);
  if (!status) status = abel_node_set_assign(&active, &job, start);
  if (!status) abel_push_init(&push, &job, &active);
  if (!status) status = run(&push, &options);
  abel_push_release(&push);
  abel_node_set_release(&active);
  abel_edge_job_release(&job);
  return status;
}
