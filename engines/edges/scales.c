/* A message of an active node walks some hops, each time over the best of as many sampled edges as
 * a node has. That is about how a search's messages fare, so it spans the priorities that matter.
 *
 * A search by buckets repeats work when an edge adds less than a bucket's width. So the width
 * should leave the nodes that hold most edges with well under one such edge each. What counts is
 * the other edges of an edge's lesser end: that of a leaf is on no second path, however large its
 * hub. */
#include "engines/edges/scales.h"

#include "engines/edges/queue.h"
#include "engines/edges/sample.h"

#include <abel/bitset.h>

#include <math.h>
#include <stdlib.h>

enum {
  SOURCE_SAMPLES = 64,
  LIGHT_SHARE = 8, /* the lightest eighth of the steps is taken to be evenly spread */
  NODES_PER_SHORT_EDGE = 8,
  MOST_LIVE_BUCKETS = RING / 2, /* more would leave the queue's ring */
  HOPS_TO_MOST_NODES = 24       /* about ln N, and some to spare */
};

typedef struct estimate {
  edge_job *job;
  const node_set *active;
  const void *table;
  edge_scales scales;
} estimate;

static size_t least_priority(const uint64_t *priorities, size_t begin, size_t end) {
  size_t least = begin;
  for (size_t i = begin; i < end; i++) least = priorities[i] < priorities[least] ? i : least;
  return least;
}

/* Leaves the best message of the first active nodes as the first source's, if any sends one. */
static bool find_first_message(const estimate *work, edge_scratch *scratch) {
  const node_set *active = work->active;
  abel_edge_batch *sources = &scratch->sources;
  size_t size = work->job->has.message_size;
  size_t wanted = min_u64(SOURCE_SAMPLES, active->size.nodes);
  sources->count = active->listed ? wanted : 0;
  memcpy(sources->nodes, active->list, sources->count * sizeof(abel_node));
  for (size_t word = 0; sources->count < wanted; word++)
    for (uint64_t bits = active->bits[word]; bits; bits &= bits - 1)
      sources->nodes[sources->count++] = (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits);
  if (work->table)
    abel_gather_from_table(sources->messages, work->table, sources->nodes, sources->count, size);
  else
    filter_batch(scratch, ABEL_STEP_SEND, sources);
  if (sources->count == 0) return false;
  abel_find_priorities(scratch, *sources);
  size_t best = least_priority(sources->priorities, 0, sources->count);
  copy_element(sources->messages, 0, sources->messages, best, size);
  sources->priorities[0] = sources->priorities[best];
  return true;
}

/* The mean number of other edges that a sampled edge's lesser end has. */
static double mean_lesser_degree(const edge_scratch *scratch) {
  const abel_csr *csr = scratch->job->sides[0];
  const abel_edge_batch *sample = &scratch->in_flight;
  double degrees = 0;
  for (size_t i = 0; i < sample->count; i++) {
    uint64_t lesser =
        min_u64(abel_degree(csr, sample->senders[i]), abel_degree(csr, sample->nodes[i]));
    degrees += (double)(lesser - (lesser > 0));
  }
  return fmax(degrees, 1) / (double)sample->count;
}

/* Of a node's D edges, the best adds about spread / D to the priority. */
static double find_spread(const abel_edge_batch *crossed, uint64_t before) {
  uint64_t steps[SAMPLES];
  size_t count = 0;
  for (size_t i = 0; i < crossed->count; i++)
    if (crossed->priorities[i] > before) steps[count++] = crossed->priorities[i] - before;
  if (count == 0) return 0;
  qsort(steps, count, sizeof *steps, abel_compare_priorities);
  size_t light = count / LIGHT_SHARE;
  return (double)steps[light] * LIGHT_SHARE;
}

typedef struct ranked {
  uint64_t priority; /* first, for abel_compare_priorities */
  size_t place;
} ranked;

/* Whether a copy of a node's value takes the second of two sampled messages after the first. */
static bool takes_both(const edge_scratch *scratch, size_t first, size_t second) {
  const edge_job *job = scratch->job;
  const abel_edge_batch *sample = &scratch->in_flight;
  abel_edge_scope trial = scratch->scope;
  trial.values = scratch->spare_value;
  copy_element(trial.values, 0, job->op.values, sample->nodes[first], job->has.value_size);
  uint64_t woken = 0;
  for (size_t i = 0; i < 2; i++) {
    abel_edge_batch one = {1, &(abel_node){0},
                           element_at(sample->messages, i ? second : first, job->has.message_size),
                           &(uint64_t){0}, .kept = scratch->woken.kept};
    woken = job->op.code->run(&trial, &(abel_edge_task){ABEL_STEP_RECEIVE, &one});
  }
  return woken;
}

/* A false promise would lose messages without a sign, so it is tried on messages of neighbouring
 * priorities. Not if functions see their node, or a value may hold a pointer: `receive` might
 * change more than the copy, and a priority might differ from node to node. */
static void try_promise(const edge_scratch *scratch) {
  const abel_edge_traits *has = &scratch->job->has;
  const abel_edge_batch *sample = &scratch->in_flight;
  if (has->sees_receiver || !has->plain_value) return;
  ranked order[SAMPLES];
  for (size_t i = 0; i < sample->count; i++) order[i] = (ranked){sample->priorities[i], i};
  qsort(order, sample->count, sizeof *order, abel_compare_priorities);
  for (size_t i = 1; i < sample->count; i++) {
    bool tie = order[i - 1].priority == order[i].priority;
    if (tie && has->drop == ABEL_DROP_WORSE) continue;
    if (!takes_both(scratch, order[i - 1].place, order[i].place) &&
        !(tie && takes_both(scratch, order[i].place, order[i - 1].place)))
      continue;
    abel_stop(
        scratch->scope.worker,
        abel_fail(ABEL_ERROR_ARGUMENT, "the edge operator's `drop` does not hold: %s",
                  tie ? "`receive` tells apart messages of equal priority, so use ABEL_DROP_WORSE"
                      : "`receive` prefers a message of higher priority, but the better message "
                        "must have the lower priority"));
    return;
  }
}

static void walk(const abel_worker *worker, void *context) {
  estimate *work = context;
  const edge_job *job = work->job;
  edge_scratch *scratch = scratch_of(job, worker, 0);
  if (!find_first_message(work, scratch)) return;
  abel_sample_edges(scratch);
  double degree_at_an_edge = mean_lesser_degree(scratch);
  const abel_edge_batch *sample = &scratch->in_flight;
  size_t choices = clamp_u64(job->edges / job->nodes, 1, divide_up(sample->count, 8));
  uint64_t priority = scratch->sources.priorities[0];
  double spread = 0;
  for (size_t hop = 0; hop < HOPS_TO_MOST_NODES; hop++) {
    abel_cross_sample(scratch);
    if (hop == 0) try_promise(scratch);
    if (hop == HOPS_TO_MOST_NODES / 4) spread = find_spread(sample, priority);
    /* Where paths are long, the first hops tell of the rest only if the steps stay the same. They
     * shrink if the priority is a float's bits, say, and buckets must then be free to narrow. */
    if (hop + 1 == HOPS_TO_MOST_NODES && !is_small_world(job) &&
        find_spread(sample, priority) < 0.75 * spread)
      spread = 0;
    size_t first = hop * choices % (sample->count - choices + 1);
    size_t best = least_priority(sample->priorities, first, first + choices);
    copy_element(scratch->sources.messages, 0, sample->messages, best, job->has.message_size);
    priority = sample->priorities[best];
    if (hop == 0) work->scales.low = priority;
  }
  work->scales.high = max_u64(priority, work->scales.low);
  double width = spread / fmin(degree_at_an_edge * NODES_PER_SHORT_EDGE, MOST_LIVE_BUCKETS);
  work->scales.bucket_shift = width < 2 ? 0 : (unsigned)ilogb(fmin(width, 0x1p63));
}

abel_status abel_estimate_scales(edge_scales *scales, edge_job *job, const node_set *active,
                                 const void *table) {
  estimate work = {job, active, table};
  abel_status status = job->edges ? abel_run_alone(job->runtime, "estimate", walk, &work) : ABEL_OK;
  *scales = work.scales;
  return status;
}
