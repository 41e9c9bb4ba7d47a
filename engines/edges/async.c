/* The asynchronous loop: pushing on a work list, until it is empty. */
#include "engines/edges/push.h"

#include "runtime/stats.h"

#include <abel/stats.h>
#include <abel/worklists.h>

#include <math.h>

static pusher pusher_of(const edge_push *push, abel_loop *loop) {
  return (pusher){push, bench_of(push->job, loop->worker, 0), loop};
}

static void push_first_turns(pusher *self) {
  abel_edge_batch *turns = &self->bench->turns;
  bool at_once = self->push->rule == SEND_AT_ONCE;
  if (at_once) {
    run_step(self->bench, ABEL_STEP_SEND, turns);
    abel_find_priorities(self->bench, *turns);
  }
  abel_push_batch(self, turns, at_once && !self->push->first_turns_unordered);
}

/* There is an index for each thread. */
static void seed_own_nodes(abel_loop *loop, uint64_t index, void *push) {
  (void)index;
  pusher self = pusher_of(push, loop);
  abel_visit_own_nodes(&self, push_first_turns);
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  edge_push *push = context;
  pusher self = pusher_of(push, loop);
  abel_run_items(&self, chunk);
  if (push->horizon.spoken && !chunk->sent && self.bench->turns.count)
    abel_watch_horizon(&push->horizon, &push->bounds, self.bench);
}

/* Threads whose letters stay nearly empty cost more than they give. Without priorities all edges
 * may be at work at once. A search mails a few messages a node, over some hundred buckets; where
 * paths are long, its front is about the root of the nodes. */
static unsigned team_size_for(const edge_job *job) {
  enum { EDGES_PER_THREAD = 1 << 13, NODES_PER_THREAD = 1 << 16, FRONT_PER_THREAD = 256 };
  enum { LARGE_TEAM = 64, LARGE_TEAM_FACTOR = 8 /* as it has more letters to fill */ };
  uint64_t shares = (job->edges + job->nodes) / EDGES_PER_THREAD;
  shares = max_u64(min_u64(shares, LARGE_TEAM), shares / LARGE_TEAM_FACTOR);
  if (job->has.priority)
    shares = is_small_world(job) ? job->nodes / NODES_PER_THREAD
                                 : (uint64_t)sqrt(job->nodes) / FRONT_PER_THREAD;
  return abel_team_for(job->runtime, max_u64(shares, 2), 1);
}

/* The nodes that are left are seldom each other's neighbours. So they take their first turns in
 * the order in which they lie in memory, whatever their priorities. */
static abel_status finish_beyond_horizon(const push_loop *loop, const abel_async_options *options) {
  edge_push *push = loop->push;
  abel_status status = abel_catch_up(push->active, push->job, &push->horizon, &push->bounds,
                                     options->no_echoes && push->job->symmetric);
  push->bounds.floor = 0;
  push->first_turns_unordered = true;
  return status || push->job->stopped ? status : abel_run_push_loop(loop);
}

static abel_status run_on_worklist(edge_push *push, const abel_async_options *options) {
  edge_job *job = push->job;
  edge_scales scales = {0};
  abel_status status =
      job->has.drop ? abel_estimate_scales(&scales, job, push->active, NULL) : ABEL_OK;
  if (!status && job->has.drop && is_small_world(job))
    status = abel_bounds_create(&push->bounds, job, scales);
  if (status) return status;

  const abel_chunked_options at_home = {.chunk_size = SPARSE_CHUNK_SIZE, .no_stealing = true};
  const abel_obim_options buckets = {.chunk_size = abel_turns_per_chunk(job),
                                     .shift = scales.bucket_shift,
                                     .barrier = true,
                                     .adaptive = true};
  const abel_worklist usual = job->has.priority ? abel_obim(&buckets) : abel_fifo(&at_home);
  const push_loop loop = {push,
                          options->worklist.policy ? options->worklist : usual,
                          team_size_for(job),
                          options->name,
                          seed_own_nodes,
                          run_chunk,
                          push};
  /* In another order, the present message says little about the rest. */
  if (push->bounds.rows && !options->worklist.policy)
    abel_horizon_init(&push->horizon, job, push->active);
  status = abel_run_push_loop(&loop);
  if (!status && !job->stopped && push->bounds.floor)
    status = finish_beyond_horizon(&loop, options);
  abel_free(push->horizon.spoken);
  abel_free(push->bounds.rows);
  return status;
}

typedef struct thin_start {
  const edge_push *push;
  abel_trickled done;
} thin_start;

static void start_alone(const abel_worker *worker, void *context) {
  thin_start *start = context;
  edge_job *job = start->push->job;
  abel_trickled part;
  do {
    part = abel_trickle(bench_of(job, worker, 0), start->push->active, UINT64_MAX, false);
    start->done.turns += part.turns;
    start->done.woken += part.woken;
  } while (part.rounds == ABEL_LONGEST_TRICKLE && !abel_team_stopped(worker));
  notice_stop(job, worker);
}

/* Unless the caller has chosen the order, it starts on one thread while there is little to do. */
static abel_status run(edge_job *job, node_set *active, const abel_async_options *options) {
  edge_push push;
  abel_push_init(&push, job, job->has.drop ? SEND_AT_ONCE : SEND_IN_TURN, active);
  /* A look at each degree may miss the cache, which pays only where leaves are common. */
  push.skips_leaves = options->no_echoes && job->has.drop &&
                      (job->symmetric || job->side_count == 1) &&
                      job->sides[0]->edges < UINT64_C(2) * job->nodes;
  thin_start start = {&push};
  double began = abel_seconds();
  abel_status status = ABEL_OK;
  if (!options->worklist.policy)
    status = abel_run_alone(job->runtime, "trickle", start_alone, &start);
  if (!status && options->name)
    status = abel_report_loop(job->runtime, options->name, start.done.turns, start.done.woken,
                              abel_seconds() - began);
  if (status || job->stopped || active->size.nodes == 0) return status;
  return run_on_worklist(&push, options);
}

abel_status abel_edges_async(abel_runtime *runtime, const abel_graph *graph, abel_edge_operator op,
                             abel_nodes start, const abel_async_options *given) {
  const abel_async_options options = given ? *given : (abel_async_options){0};
  edge_job job;
  node_set active = {0};
  abel_status status = abel_edge_job_init(&job, runtime, graph, op, options.direction);
  if (!status) status = abel_require_send(&job);
  if (!status) status = abel_algebra_require_end(&job);
  if (!status) status = abel_node_set_init(&active, &job);
  active.counts_only_nodes = true;
  if (!status) status = abel_node_set_assign(&active, &job, start);
  if (!status) status = run(&job, &active, &options);
  abel_node_set_release(&active);
  abel_edge_job_release(&job);
  return status;
}
