/* Preflow-push (Goldberg and Tarjan, 1988) under conflict detection. A node's guard covers its
 * excess, its height, and the flows on its arcs; a push needs the guards of both ends.
 *
 * A neighbour's height is first looked at without its guard. It can only have risen since, so a
 * relabelling that goes by it is too low at worst, and a push asks again with the guard in hand.
 * Deterministic rounds allow no such look.
 *
 * Every so often the loop is ended, and a search back from the sink makes the heights exact. Excess
 * that cannot reach the sink stays where it is: the cut and the value do not need it returned. */
#include "algorithms/maxflow/network.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/atomics.h>
#include <abel/bag.h>
#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/speculate.h>
#include <abel/worklists.h>

#define CUT_OFF UINT32_MAX

enum { MOST_PUSHES = 32 /* in one iteration */, CHUNK_SIZE = 32 };

typedef struct junction {
  double excess;
  uint32_t current; /* arcs before this one are not downhill */
  abel_guard guard;
} junction;

typedef struct preflow {
  abel_network network;
  abel_node source;
  abel_node sink;
  bool deterministic;
  junction *junctions;
  uint32_t *heights;
  abel_bag *active; /* nodes with excess that can reach the sink, each below its height */
  uint64_t *seeds;  /* the same, sorted, so that their order does not depend on the threads */
} preflow;

typedef struct planned_push {
  uint64_t arc;
  double amount;
} planned_push;

static void move_flow(const preflow *job, abel_node from, uint64_t arc, double amount) {
  const abel_network *network = &job->network;
  abel_node to = network->arcs.neighbours[arc];
  /* A full arc is set, since adding might round to just short of that. */
  double flow =
      amount == room_on(network, arc) ? capacity_of(network, arc) : network->flows[arc] + amount;
  network->flows[arc] = flow;
  network->flows[arc_between(&network->arcs, to, from)] = -flow;
  job->junctions[to].excess += amount;
}

/* Returns false after a conflict. */
ABEL_INLINE bool look_at(uint32_t *height, abel_iteration *iteration, const preflow *job,
                         abel_node node) {
  if (job->deterministic && !abel_acquire(iteration, &job->junctions[node].guard)) return false;
  *height = ABEL_LOAD(&job->heights[node]);
  return true;
}

/* One above the lowest neighbour that will still have room. All before that one lies higher. */
static bool find_new_height(uint32_t *height, uint32_t *current, abel_iteration *iteration,
                            const preflow *job, abel_node node, const planned_push *pushes,
                            size_t count) {
  const abel_csr *arcs = &job->network.arcs;
  const planned_push *end = pushes + count;
  uint32_t lowest = CUT_OFF;
  for (uint64_t arc = arcs->offsets[node]; arc < arcs->offsets[node + 1]; arc++) {
    bool filled = pushes < end && pushes->arc == arc;
    uint32_t other;
    pushes += filled;
    if (filled || !(room_on(&job->network, arc) > 0) || arcs->neighbours[arc] == node) continue;
    if (!look_at(&other, iteration, job, arcs->neighbours[arc])) return false;
    if (other < lowest) *current = (uint32_t)(arc - arcs->offsets[node]);
    lowest = (uint32_t)min_u64(lowest, other);
  }
  *height = lowest >= arcs->nodes - 1 ? CUT_OFF : lowest + 1;
  return true;
}

static void discharge(abel_iteration *iteration, const void *item, void *context) {
  const preflow *job = context;
  const abel_csr *arcs = &job->network.arcs;
  abel_node node = *(const abel_node *)item;
  junction *self = &job->junctions[node];
  if (!abel_acquire(iteration, &self->guard)) return;
  uint32_t height = job->heights[node];
  double excess = self->excess;
  planned_push pushes[MOST_PUSHES];
  size_t count = 0;
  uint64_t arc = arcs->offsets[node] + self->current;
  for (; arc < arcs->offsets[node + 1] && count < MOST_PUSHES; arc++) {
    abel_node to = arcs->neighbours[arc];
    double room = room_on(&job->network, arc);
    uint32_t other = CUT_OFF;
    if (room > 0 && !look_at(&other, iteration, job, to)) return;
    if (other >= height) continue;
    if (!abel_acquire(iteration, &job->junctions[to].guard)) return;
    if (job->heights[to] >= height) continue;
    pushes[count++] = (planned_push){arc, excess < room ? excess : room};
    if (!((excess -= pushes[count - 1].amount) > 0)) break;
  }
  uint32_t current = (uint32_t)(arc - arcs->offsets[node]);
  if (arc == arcs->offsets[node + 1] &&
      !find_new_height(&height, &current, iteration, job, node, pushes, count))
    return;
  if (!abel_commit(iteration)) return;

  for (size_t i = 0; i < count; i++) {
    abel_node to = arcs->neighbours[pushes[i].arc];
    if (job->junctions[to].excess == 0 && to != job->sink)
      abel_iteration_push(iteration, job->heights[to], &to);
    move_flow(job, node, pushes[i].arc, pushes[i].amount);
  }
  self->excess = excess;
  self->current = current;
  ABEL_STORE(&job->heights[node], height);
  if (excess > 0 && height != CUT_OFF) abel_iteration_push(iteration, height, &node);
}

/* What the search will read of a node's first and last arcs, which on a sparse graph is all. */
ABEL_INLINE void prefetch_arcs(const preflow *job, abel_node node) {
  const abel_network *network = &job->network;
  uint64_t first = network->arcs.offsets[node];
  uint64_t end = network->arcs.offsets[node + 1];
  if (first == end) return;
  const abel_values back = network->capacities[1];
  if (back.data) __builtin_prefetch((const char *)back.data + first * abel_type_size(back.type));
  __builtin_prefetch(&network->flows[first]);
  __builtin_prefetch(&job->heights[network->arcs.neighbours[first]]);
  __builtin_prefetch(&job->heights[network->arcs.neighbours[end - 1]]);
}

/* Within a round all write the same height, so a node that two threads find is merely searched
 * twice. */
static void search_back(abel_loop *loop, const abel_chunk *chunk, void *context) {
  preflow *job = context;
  const abel_csr arcs = job->network.arcs;
  const abel_node *nodes = abel_chunk_items(chunk);
  enum { LOOKAHEAD = 6 };
  for (uint32_t i = 0; i < chunk->count; i++) __builtin_prefetch(&arcs.offsets[nodes[i]]);
  for (uint32_t i = 0; i < chunk->count; i++)
    __builtin_prefetch(&arcs.neighbours[arcs.offsets[nodes[i]]]);
  for (uint32_t i = 0; i < chunk->count; i++) {
    prefetch_arcs(job, nodes[min_u64(i + LOOKAHEAD, chunk->count - 1)]);
    for (uint64_t arc = arcs.offsets[nodes[i]], end = arcs.offsets[nodes[i] + 1]; arc < end;
         arc++) {
      abel_node from = arcs.neighbours[arc];
      if (ABEL_LOAD(&job->heights[from]) != CUT_OFF || from == job->source ||
          !(room_against(&job->network, arc) > 0))
        continue;
      ABEL_STORE(&job->heights[from], ABEL_LOAD(&job->heights[nodes[i]]) + 1);
      abel_push(loop, &from, sizeof from);
    }
  }
}

static bool is_active(const preflow *job, uint64_t node) {
  return job->junctions[node].excess > 0 && job->heights[node] != CUT_OFF && node != job->sink;
}

static void list_active(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  preflow *job = context;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    if (job->junctions[node].current) job->junctions[node].current = 0;
    if (is_active(job, node))
      abel_bag_add(job->active, worker, &(uint64_t){(uint64_t)job->heights[node] << 32 | node}, 1);
  }
}

static abel_status relabel_globally(abel_runtime *runtime, preflow *job) {
  abel_fill(runtime, job->heights, 0xff, job->network.arcs.nodes * sizeof *job->heights);
  job->heights[job->sink] = 0;
  abel_bag_clear(job->active);
  abel_status status = abel_for_each_chunk(
      runtime, abel_bulk_synchronous(NULL),
      (abel_work){sizeof(abel_node), &job->sink, 1, NULL, "GlobalRelabel"}, search_back, job);
  return status ? status
                : abel_do_all_blocks(runtime, job->network.arcs.nodes, list_active, job, NULL);
}

static void seed_active(abel_loop *loop, uint64_t index, void *context) {
  const preflow *job = context;
  abel_node node = (abel_node)job->seeds[index];
  abel_push_at(loop, job->seeds[index] >> 32, &node, sizeof node);
}

static abel_status discharge_some(abel_runtime *runtime, preflow *job,
                                  const abel_maxflow_options *options) {
  const abel_csr *arcs = &job->network.arcs;
  size_t count = abel_bag_count(job->active);
  job->seeds = abel_alloc(runtime, count, sizeof *job->seeds, ABEL_LOCAL);
  abel_status status = job->seeds ? abel_bag_copy(job->active, job->seeds) : ABEL_ERROR_MEMORY;
  if (!status) status = abel_sort_u64(runtime, job->seeds, count);
  const abel_obim_options by_height = {.chunk_size = CHUNK_SIZE, .descending = true};
  const abel_chunked_options in_turn = {.chunk_size = CHUNK_SIZE};
  /* About as long as a global relabelling takes. */
  uint64_t most =
      options->relabel_every ? options->relabel_every : arcs->nodes / 2 + arcs->edges / 64 + 1;
  if (!status)
    status = abel_speculate(runtime,
                            options->highest_first ? abel_obim(&by_height) : abel_fifo(&in_turn),
                            (abel_work){sizeof(abel_node), NULL, count, seed_active, "Discharge"},
                            discharge, job, &(abel_speculate_options){job->deterministic, most});
  abel_free(job->seeds);
  return status;
}

static void find_side(const abel_worker *worker, uint64_t node, void *heights) {
  (void)worker;
  ((uint32_t *)heights)[node] = ((uint32_t *)heights)[node] == CUT_OFF;
}
ABEL_DEFINE_DO_ALL(find_sides, find_side)

abel_status abel_push_preflow(abel_flow *flow, abel_runtime *runtime, const abel_network *network,
                              abel_node source, abel_node sink,
                              const abel_maxflow_options *options) {
  const abel_csr *arcs = &network->arcs;
  preflow job = {*network,
                 source,
                 sink,
                 options->deterministic,
                 abel_alloc(runtime, arcs->nodes, sizeof(junction), ABEL_INTERLEAVED),
                 flow->side.data,
                 abel_bag_create(runtime, sizeof(uint64_t)),
                 NULL};
  abel_status status = job.junctions && job.active ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (uint64_t arc = arcs->offsets[source]; arc < arcs->offsets[source + 1] && !status; arc++)
    if (arcs->neighbours[arc] != source) move_flow(&job, source, arc, room_on(network, arc));
  while (!status && !(status = relabel_globally(runtime, &job)) && abel_bag_count(job.active))
    status = discharge_some(runtime, &job, options);
  if (!status) {
    flow->value = job.junctions[sink].excess;
    status = find_sides(runtime, arcs->nodes, job.heights, NULL);
  }
  abel_free(job.junctions);
  abel_bag_destroy(job.active);
  return status;
}
