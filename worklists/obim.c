/* Ordered by integer metric.
 *
 * Each thread keeps its future buckets to itself, so a push touches nothing shared. When it comes
 * to a bucket, it moves the chunks to a queue that others may steal from. Without a barrier, a
 * thread first helps any thread whose queue is more urgent than its own next bucket, as in Wasp
 * (SC 2025). With one, each bucket is a round of the loop.
 *
 * A "key" is a bucket in running order: the bucket itself, or its complement when descending.
 *
 * The adaptive mode watches a window of keys, one bucket wide. A window that held too few items to
 * pay for its scheduling doubles the width, and one that has run too many halves it on the spot.
 * The limits are for the whole team: a bucket wide enough to feed many threads would mostly feed
 * them wasted work. Chunks keep the bucket they were made with, so a change of width moves no item.
 */
#include "runtime/policy.h"
#include "runtime/status.h"
#include "runtime/trace.h"
#include "runtime/util.h"
#include "worklists/bins.h"
#include "worklists/kept_options.h"
#include "worklists/order.h"

#include <abel/worklists.h>

#include <stdlib.h>

enum {
  FIRST_CHUNK_SIZE = 4, /* chunks grow from here, so that sparse priorities cost little memory */
  THIN_WINDOW = 512,    /* items of a small team */
  LARGE_TEAM = 8,
  LEAST_THIN_WINDOW = 2, /* a thread */
  CROWDED_FACTOR = 16,
  NEAR_VICTIMS = 8,
  FAR_VICTIMS = 8,
  WIDEST_SHIFT = 63
};

typedef struct lane {
  chunk_queue shared; /* sorted by key */
  abel_bins bins;
  unsigned shift;
  unsigned team_shift; /* with a barrier, what all agreed on for this round */
  bool in_window;
  uint64_t window_key;
  uint64_t window_items;
  uint64_t thin_window; /* this thread's part of it */
  unsigned first_far_victim;
} lane;

typedef struct obim {
  abel_obim_options options;
  uint64_t flip; /* turns a bucket into a key, and back */
  abel_slots *lanes;
} obim;

static abel_status create(void **state, abel_runtime *runtime, const void *given) {
  abel_obim_options options = given ? *(const abel_obim_options *)given : (abel_obim_options){0};
  if (options.shift > WIDEST_SHIFT)
    return abel_fail(ABEL_ERROR_ARGUMENT, "bucket shift %u is above %d", options.shift,
                     WIDEST_SHIFT);
  if (options.chunk_size == 0) options.chunk_size = DEFAULT_CHUNK_SIZE;
  if (abel_check_chunk_size(options.chunk_size)) return ABEL_ERROR_ARGUMENT;
  obim *list = malloc(sizeof *list);
  if (!list) return abel_out_of_memory();
  *list =
      (obim){options, options.descending ? UINT64_MAX : 0, abel_per_thread(runtime, sizeof(lane))};
  if (!list->lanes) {
    free(list);
    return ABEL_ERROR_MEMORY;
  }
  *state = list;
  return ABEL_OK;
}

static lane *lane_at(const obim *list, unsigned rank) { return abel_slot(list->lanes, rank); }

static void destroy(void *state) {
  obim *list = state;
  for (unsigned rank = 0; rank < list->lanes->count; rank++)
    abel_bins_free(&lane_at(list, rank)->bins);
  abel_free(list->lanes);
  free(list);
}

/* A large team runs a bucket in worse order, and so gets no more of it than a lone thread. */
static uint64_t thin_for_team(const abel_loop *loop) {
  unsigned team_size = loop->worker->team_size;
  return team_size == 1 || team_size > LARGE_TEAM ? THIN_WINDOW / 2 : THIN_WINDOW;
}

static void attach(void *state, abel_loop *loop) {
  const obim *list = state;
  lane *mine = lane_at(list, loop->worker->rank);
  mine->shift = mine->team_shift = list->options.shift;
  mine->thin_window = max_u64(thin_for_team(loop) / loop->worker->team_size, LEAST_THIN_WINDOW);
  abel_loop_set_shift(loop, mine->shift);
  abel_loop_set_first_priority(loop, list->flip);
}

static abel_chunk *room(void *state, abel_loop *loop, uint64_t bucket) {
  const obim *list = state;
  chunk_list *bin = abel_bins_at(&lane_at(list, loop->worker->rank)->bins, bucket ^ list->flip);
  if (!bin) {
    abel_stop(loop->worker, abel_out_of_memory());
    return NULL;
  }
  if (bin->first && bin->last->count < bin->last->capacity) return bin->last;
  uint64_t capacity = bin->first ? 4 * (uint64_t)bin->last->capacity : FIRST_CHUNK_SIZE;
  abel_chunk *chunk =
      abel_chunk_create(loop, (uint32_t)min_u64(capacity, list->options.chunk_size));
  if (!chunk) return NULL;
  chunk->bucket = bucket;
  *bin = list_join(*bin, list_of(chunk));
  return chunk;
}

static void set_shift(lane *mine, abel_loop *loop, unsigned shift) {
  if (shift != mine->shift) abel_loop_set_shift(loop, shift);
  mine->shift = shift;
}

static bool within_window(const lane *mine, uint64_t key) {
  return mine->in_window && key >> mine->shift <= mine->window_key >> mine->shift;
}

static void open_window(lane *mine, uint64_t key) {
  mine->in_window = true;
  mine->window_key = key;
  mine->window_items = 0;
}

static void adapt(const obim *list, lane *mine, abel_loop *loop, const abel_chunk *taken) {
  uint64_t key = taken->bucket ^ list->flip;
  if (!list->options.barrier && !within_window(mine, key)) {
    /* In a large team, a thread with nothing queued may just have had no part in the bucket. */
    bool has_more = mine->bins.count > 1 || loop->worker->team_size <= LARGE_TEAM;
    if (mine->in_window && mine->window_items < mine->thin_window && has_more &&
        mine->shift < WIDEST_SHIFT)
      set_shift(mine, loop, mine->shift + 1);
    open_window(mine, key);
  }
  mine->window_items += taken->count;
  if (mine->window_items > CROWDED_FACTOR * mine->thin_window &&
      mine->shift > list->options.shift) {
    set_shift(mine, loop, mine->shift - 1);
    mine->window_items = mine->thin_window;
  }
}

static uint64_t shared_key(const obim *list, const lane *owner) {
  return queue_first_bucket(&owner->shared) ^ list->flip;
}

/* A thread looks at its nearest others and a few of the rest, in turn, so that a look costs the
 * same in a team of any size. */
static unsigned victim_count(const obim *list, const abel_worker *worker) {
  if (list->options.no_stealing) return 0;
  return (unsigned)min_u64(worker->team_size - 1, NEAR_VICTIMS + FAR_VICTIMS);
}

static lane *victim_at(const obim *list, const abel_worker *worker, unsigned index) {
  if (index >= NEAR_VICTIMS)
    index = NEAR_VICTIMS + (index + lane_at(list, worker->rank)->first_far_victim) %
                               (worker->team_size - 1 - NEAR_VICTIMS);
  return lane_at(list, abel_nearest_rank(worker, 1 + index));
}

/* Takes a chunk whose key is at most `limit` from the nearest victim that has one. */
static abel_chunk *steal(const obim *list, const abel_worker *worker, uint64_t limit) {
  for (unsigned index = 0; index < victim_count(list, worker); index++) {
    lane *victim = victim_at(list, worker, index);
    if (!queue_occupied(&victim->shared) || shared_key(list, victim) > limit) continue;
    trace_activity(worker, ABEL_IS_STEALING);
    abel_chunk *chunk = queue_pop(&victim->shared);
    if (chunk) return chunk;
  }
  lane_at(list, worker->rank)->first_far_victim += FAR_VICTIMS;
  return NULL;
}

static bool next_bin_is_due(const obim *list, const lane *mine) {
  if (mine->bins.count == 0) return false;
  uint64_t key = abel_bins_least(&mine->bins);
  if (list->options.barrier && !within_window(mine, key)) return false;
  return !queue_occupied(&mine->shared) || key < shared_key(list, mine);
}

static abel_chunk *start_next_bin(const obim *list, lane *mine, abel_loop *loop) {
  uint64_t key = abel_bins_least(&mine->bins);
  abel_chunk *chunk = list->options.barrier || key == 0 ? NULL : steal(list, loop->worker, key - 1);
  if (chunk) return chunk;
  chunk_list bin = abel_bins_pop(&mine->bins);
  abel_chunk_seal(loop, bin.last);
  chunk = list_pop(&bin);
  queue_add(&mine->shared, bin, AT_FRONT);
  return chunk;
}

static abel_chunk *take(void *state, abel_loop *loop) {
  const obim *list = state;
  lane *mine = lane_at(list, loop->worker->rank);
  abel_chunk *chunk = next_bin_is_due(list, mine) ? NULL : queue_pop(&mine->shared);
  /* Asked again, because a thief may have emptied the queue since. */
  if (!chunk && next_bin_is_due(list, mine)) chunk = start_next_bin(list, mine, loop);
  if (!chunk) chunk = steal(list, loop->worker, UINT64_MAX);
  if (chunk && list->options.adaptive) adapt(list, mine, loop, chunk);
  return chunk;
}

static bool has_work(void *state, abel_loop *loop) {
  for (unsigned index = 0; index < victim_count(state, loop->worker); index++)
    if (queue_occupied(&victim_at(state, loop->worker, index)->shared)) return true;
  lane_at(state, loop->worker->rank)->first_far_victim += FAR_VICTIMS;
  return false;
}

static bool propose_round(void *state, abel_loop *loop, uint64_t *key) {
  const lane *mine = lane_at(state, loop->worker->rank);
  if (mine->bins.count) *key = abel_bins_least(&mine->bins);
  return mine->bins.count > 0;
}

static void start_round(void *state, abel_loop *loop, const abel_round *round) {
  const obim *list = state;
  lane *mine = lane_at(list, loop->worker->rank);
  if (list->options.adaptive && mine->in_window) {
    uint64_t items = round->previous_items;
    if (items < thin_for_team(loop) && mine->team_shift < WIDEST_SHIFT) mine->team_shift++;
    for (; items > CROWDED_FACTOR * thin_for_team(loop) && mine->team_shift > list->options.shift;
         items /= 2)
      mine->team_shift--;
    set_shift(mine, loop, mine->team_shift);
  }
  open_window(mine, round->key);
}

abel_worklist abel_obim(const abel_obim_options *options) {
  static const abel_policy free_running = {.create = create,
                                           .destroy = destroy,
                                           .attach = attach,
                                           .room = room,
                                           .take = take,
                                           .has_work = has_work,
                                           .allows_stand_ins = with_any_options};
  static const abel_policy in_rounds = {.create = create,
                                        .destroy = destroy,
                                        .attach = attach,
                                        .room = room,
                                        .take = take,
                                        .has_work = has_work,
                                        .allows_stand_ins = with_any_options,
                                        .propose_round = propose_round,
                                        .start_round = start_round};
  _Static_assert(sizeof *options == 2 * sizeof(uint32_t) + 4 * sizeof(bool), "it has no padding");
  return abel_worklist_with(options && options->barrier ? &in_rounds : &free_running, options,
                            sizeof *options);
}

bool abel_order_of_obim(abel_order *order, abel_worklist list) {
  if (list.policy->create != create || list.policy->take != take) return false;
  const abel_obim_options options =
      list.options ? *(const abel_obim_options *)list.options : (abel_obim_options){0};
  *order = (abel_order){true, options.adaptive, options.shift, .barrier = options.barrier};
  return !options.descending && options.shift <= WIDEST_SHIFT &&
         options.chunk_size <= ABEL_MAX_CHUNK_SIZE;
}
