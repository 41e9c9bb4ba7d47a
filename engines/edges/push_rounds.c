/* Sparse rounds, which push.
 *
 * Threads that push together stay in one for_each for as many rounds as they can, since a road
 * graph has thousands. Its work list is an OBIM with a single bucket, so that a thread scans its
 * own nodes and steals only when it runs out. Between rounds, each thread makes the messages of its
 * own woken nodes, before it takes any mail for them. */
#include "engines/edges/frontier.h"

#include <abel/atomics.h>
#include <abel/policy.h>
#include <abel/worklists.h>

/* The batch's nodes leave the frontier, unless it is fixed, and make their messages. */
static void send_batch(const edge_push *push, const edge_bench *bench, abel_edge_batch *batch) {
  uint64_t *bits = push->active->bits;
  for (size_t i = 0; push->rule == SEND_NEXT_ROUND && i < batch->count; i++)
    bits[batch->nodes[i] / 64] &= ~(UINT64_C(1) << batch->nodes[i] % 64);
  if (push->table)
    abel_gather_from_table(batch->messages, push->table, batch->nodes, batch->count,
                           push->job->has.message_size);
  else
    run_step(bench, ABEL_STEP_SEND, batch);
}

static bool push_one_round(abel_frontier *frontier, edge_bench *bench) {
  edge_job *job = &frontier->job;
  node_set *active = &frontier->active;
  size_t size = job->has.message_size;
  size_t count = active->list.count;
  if (!reserve(&frontier->senders, job->runtime, count, sizeof(abel_node)) ||
      !reserve(&frontier->sent, job->runtime, count, size))
    return false;
  abel_edge_batch all = {count, frontier->senders.data, frontier->sent.data};
  memcpy(all.nodes, active->list.data, count * sizeof(abel_node));
  send_batch(&frontier->push, bench, &all);
  if (!frontier->fixed) active->list.count = 0;
  pusher self = {&frontier->push, bench, .woken = &active->list};
  for (size_t done = 0; done < all.count; done += TURNS)
    abel_scan_turns(&self, &(abel_edge_batch){min_u64(TURNS, all.count - done), all.nodes + done,
                                              element_at(all.messages, done, size)});
  if (!frontier->fixed) active->size = abel_tally_list(job, active->list.data, active->list.count);
  return true;
}

static void push_rounds_alone(const abel_worker *worker, void *context) {
  abel_frontier *frontier = context;
  round_state *state = &frontier->state;
  do {
    edge_bench *bench = bench_of(&frontier->job, worker, state->round);
    uint64_t rounds = 0;
    if (!frontier->fixed && !frontier->options.messages)
      rounds = abel_trickle(bench, &frontier->active, state->rounds_left, true).rounds;
    if (rounds > 1) {
      state->round += rounds - 1;
      state->rounds_left -= rounds - 1;
      state->rounds_by_way[PUSH_ALONE] += rounds - 1;
    }
    if (rounds == 0 && !push_one_round(frontier, bench)) abel_stop(worker, ABEL_ERROR_MEMORY);
    abel_count_round(frontier, state, PUSH_ALONE, frontier->active.size);
  } while (!abel_team_stopped(worker) && abel_choose_way(frontier, state) == PUSH_ALONE);
  end_task(abel_slot(frontier->job.benches, worker->thread), true);
}

/* Bounds take a byte a node, which only a large round repays. */
static bool wants_bounds(const abel_frontier *frontier, const round_state *state) {
  const edge_job *job = &frontier->job;
  return job->has.drop && is_small_world(job) && !frontier->push.bounds.rows &&
         state->size.edges > job->nodes;
}

static abel_status prepare_bounds(abel_frontier *frontier) {
  if (!wants_bounds(frontier, &frontier->state)) return ABEL_OK;
  edge_scales scales;
  abel_status status =
      abel_estimate_scales(&scales, &frontier->job, &frontier->active, frontier->options.messages);
  return status ? status : abel_bounds_create(&frontier->push.bounds, &frontier->job, scales);
}

abel_status abel_push_alone(abel_frontier *frontier) {
  abel_status status = abel_node_set_list(&frontier->active, &frontier->job);
  if (!status) status = prepare_bounds(frontier);
  return status ? status
                : abel_run_alone(frontier->job.runtime, "push", push_rounds_alone, frontier);
}

typedef struct team {
  abel_frontier *frontier;
  /* Of all rounds. A thread reads it between the barrier that ends a round and going idle in the
   * next, and none adds to it again before all are idle. */
  node_tally *woken;
} team;

static team_member *member_of(const team *crew, const abel_loop *loop) {
  return abel_slot(crew->frontier->members, loop->worker->rank);
}

static pusher pusher_of(const team *crew, abel_loop *loop) {
  abel_frontier *frontier = crew->frontier;
  team_member *member = member_of(crew, loop);
  return (pusher){&frontier->push, bench_of(&frontier->job, loop->worker, member->state.round),
                  loop, .woken = &member->woken};
}

static void push_turns(pusher *self) {
  send_batch(self->push, self->bench, &self->bench->turns);
  abel_push_batch(self, &self->bench->turns, false);
}

/* There is an index for each thread. */
static void seed_own_nodes(abel_loop *loop, uint64_t index, void *context) {
  (void)index;
  const team *crew = context;
  team_member *member = member_of(crew, loop);
  *member = (team_member){.woken = member->woken, .state = crew->frontier->state};
  member->woken.count = 0;
  pusher self = pusher_of(crew, loop);
  abel_visit_own_nodes(&self, push_turns);
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *crew) {
  pusher self = pusher_of(crew, loop);
  abel_run_items(&self, chunk);
}

static bool propose_round(void *state, abel_loop *loop, uint64_t *key) {
  team *crew = state;
  const team_member *member = member_of(crew, loop);
  *key = 0;
  if (member->finished) return false;
  abel_add_tally(crew->woken,
                 abel_tally_list(&crew->frontier->job, member->woken.data, member->woken.count));
  return member->state.rounds_left > 1;
}

/* Counts the round that has just ended. */
static void count_round(const team *crew, team_member *member) {
  const node_tally total = {ABEL_LOAD(&crew->woken->nodes), ABEL_LOAD(&crew->woken->edges)};
  abel_count_round(
      crew->frontier, &member->state, PUSH_TOGETHER,
      (node_tally){total.nodes - member->counted.nodes, total.edges - member->counted.edges});
  member->counted = total;
}

static uint64_t shares_of(const round_state *state) {
  enum { WORK_PER_THREAD = 4096 };
  return max_u64((state->size.edges + state->size.nodes) / WORK_PER_THREAD, 2);
}

/* Starting a team again is worth it only for one of a quite different size. */
static bool needs_other_team(const abel_frontier *frontier, const round_state *state,
                             unsigned team_size) {
  uint64_t wanted = min_u64(shares_of(state), frontier->most_threads);
  return team_size > 1 && !frontier->job.runtime->fine_grained &&
         (wanted > UINT64_C(2) * team_size || 4 * wanted < team_size);
}

static void start_round(void *state, abel_loop *loop, const abel_round *round) {
  (void)round;
  const team *crew = state;
  const abel_frontier *frontier = crew->frontier;
  team_member *member = member_of(crew, loop);
  count_round(crew, member);
  member->finished = frontier->fixed || wants_bounds(frontier, &member->state) ||
                     abel_choose_way(frontier, &member->state) != PUSH_TOGETHER ||
                     needs_other_team(frontier, &member->state, loop->worker->team_size);
  if (member->finished) return;
  pusher self = pusher_of(crew, loop);
  abel_edge_batch *turns = &self.bench->turns;
  for (size_t done = 0; done < member->woken.count; done += TURNS) {
    turns->count = min_u64(TURNS, member->woken.count - done);
    memcpy(turns->nodes, (abel_node *)member->woken.data + done, turns->count * sizeof(abel_node));
    push_turns(&self);
  }
  member->woken.count = 0;
  notice_stop(self.push->job, loop->worker);
}

/* Joins the threads' lists, if the frontier is small enough to be wanted as one. */
static abel_status collect_woken(abel_frontier *frontier, unsigned team_size) {
  node_set *active = &frontier->active;
  active->size = frontier->state.size;
  active->list.count = 0;
  active->listed = active->size.nodes < frontier->job.nodes / 64;
  if (!active->listed) return ABEL_OK;
  if (!reserve(&active->list, frontier->job.runtime, active->size.nodes, sizeof(abel_node)))
    return ABEL_ERROR_MEMORY;
  for (unsigned rank = 0; rank < team_size; rank++) {
    const edge_array *part = &((const team_member *)abel_slot(frontier->members, rank))->woken;
    if (part->count)
      memcpy((abel_node *)active->list.data + active->list.count, part->data,
             part->count * sizeof(abel_node));
    active->list.count += part->count;
  }
  return ABEL_OK;
}

abel_status abel_push_together(abel_frontier *frontier) {
  edge_job *job = &frontier->job;
  if (!frontier->members) frontier->members = abel_per_thread(job->runtime, sizeof(team_member));
  abel_status status = frontier->members ? prepare_bounds(frontier) : ABEL_ERROR_MEMORY;
  if (status) return status;
  const abel_obim_options one_bucket = {.chunk_size = abel_turns_per_chunk(job)};
  ABEL_CACHE_ALIGNED node_tally woken[ABEL_CACHE_LINE / sizeof(node_tally)] = {
      {0}}; /* a line to itself */
  team crew = {frontier, woken};
  team_member *first = abel_slot(frontier->members, 0);
  *first = (team_member){first->woken, frontier->state}; /* in case the loop never starts */
  frontier->most_threads = abel_team_for(job->runtime, ABEL_MAX_THREADS, 1);
  unsigned team_size = abel_team_for(job->runtime, shares_of(&frontier->state), 1);
  status = abel_run_push_loop(&(push_loop){&frontier->push, abel_obim(&one_bucket), team_size, NULL,
                                           seed_own_nodes, run_chunk, &crew, propose_round,
                                           start_round});
  if (!first->finished) count_round(&crew, first);
  frontier->state = first->state;
  if (status || job->stopped) return status;
  return frontier->fixed ? ABEL_OK : collect_woken(frontier, team_size);
}
