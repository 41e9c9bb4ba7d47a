#include "graphs/dynamic/dynamic.h"

#include "graphs/io/mapping.h"
#include "runtime/do_all.h"
#include "runtime/progress.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/for_each.h>
#include <abel/memory.h>

#include <stdlib.h>

enum { LEAST_PARALLEL_BATCH = 256, LOOKAHEAD = 12, NODES_PER_SHARED_BLOCK = 64 };

void abel_dynamic_destroy(abel_dynamic *dynamic) {
  if (!dynamic) return;
  if (dynamic->keeper) dynamic->keeper->release(dynamic);
  for (edge_side side = OUT; side <= IN; side++) {
    for (abel_node node = 0; node < dynamic->nodes; node++)
      abel_set_release(&dynamic->sets[side][node]);
    abel_free(dynamic->sets[side]);
  }
  abel_free(dynamic->first_slots);
  free(dynamic);
}

uint32_t abel_dynamic_nodes(const abel_dynamic *dynamic) { return dynamic->nodes; }

abel_status abel_add_nodes(abel_dynamic *dynamic, uint32_t nodes) {
  if (nodes > dynamic->capacity) {
    uint64_t capacity = clamp_u64(dynamic->capacity * UINT64_C(3) / 2, nodes, UINT32_MAX);
    abel_status status = abel_require_memory(capacity, 4 * sizeof(abel_edge_set));
    for (edge_side side = OUT; side <= IN && !status; side++)
      status = abel_grow_array(&dynamic->sets[side], dynamic->runtime, dynamic->nodes, capacity,
                               sizeof(abel_edge_set));
    if (status) return status;
    dynamic->capacity = (uint32_t)capacity;
  }
  if (nodes > dynamic->nodes) dynamic->nodes = nodes;
  return ABEL_OK;
}

abel_status abel_dynamic_grow(abel_dynamic *dynamic, uint32_t nodes) {
  return (dynamic->keeper ? dynamic->keeper->grow : abel_add_nodes)(dynamic, nodes);
}

abel_status abel_check_update(const abel_update *update, uint32_t *nodes) {
  if (update->kind > ABEL_REMOVE_NODE)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no kind of update", (int)update->kind);
  uint64_t needed =
      max_u64(update->source, update->kind == ABEL_REMOVE_NODE ? 0 : update->destination) + 1;
  if (needed > UINT32_MAX) return abel_fail(ABEL_ERROR_ARGUMENT, "an update names ABEL_NO_NODE");
  if (update->kind == ABEL_INSERT && needed > *nodes) *nodes = (uint32_t)needed;
  return ABEL_OK;
}

ABEL_INLINE bool apply_side(const abel_dynamic *dynamic, const abel_update *update,
                            edge_side side) {
  abel_edge_set *set = set_for(dynamic, update, side);
  return update->kind == ABEL_INSERT ? abel_set_insert(set, far_end(update, side), update->weight)
                                     : abel_set_delete(set, far_end(update, side), update->weight,
                                                       update->kind == ABEL_DELETE_LIGHTEST);
}

abel_status abel_dynamic_apply_one(abel_dynamic *dynamic, const abel_update *update,
                                   bool *applied) {
  set_prefetch(set_for(dynamic, update, OUT), update->destination);
  set_prefetch(set_for(dynamic, update, IN), update->source);
  *applied = apply_side(dynamic, update, OUT);
  if (*applied && !apply_side(dynamic, update, IN))
    *applied =
        !abel_set_delete(set_for(dynamic, update, OUT), update->destination, update->weight, false);
  return *applied || update->kind != ABEL_INSERT ? ABEL_OK : abel_out_of_memory();
}

unsigned abel_share_count(const abel_runtime *runtime) {
  return (unsigned)round_up(abel_thread_count(runtime), 2);
}

abel_share abel_share_at(const abel_runtime *runtime, uint64_t task) {
  return (abel_share){(edge_side)(task % 2), (unsigned)task / 2, abel_share_count(runtime) / 2};
}

static unsigned share_of(const abel_update *update, edge_side side, unsigned shares) {
  return abel_owner_of(near_end(update, side) / NODES_PER_SHARED_BLOCK, shares);
}

size_t abel_share_select(uint16_t *chosen, const abel_dynamic *dynamic, abel_share share,
                         const abel_update *updates, size_t count) {
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    chosen[found] = (uint16_t)i;
    found += (unsigned)joins_nodes(dynamic, &updates[i]) &
             (share_of(&updates[i], share.side, share.count) == share.index);
  }
  return found;
}

/* Applies one side of the chosen updates. Returns false if memory ran out. */
static bool apply_chosen(const abel_dynamic *dynamic, abel_share share, const abel_update *updates,
                         const uint16_t *chosen, size_t found, bool *applied) {
  for (size_t i = 0; i < found; i++) {
    const abel_update *soon = &updates[chosen[min_u64(i + LOOKAHEAD, found - 1)]];
    __builtin_prefetch(
        set_for(dynamic, &updates[chosen[min_u64(i + 2 * LOOKAHEAD, found - 1)]], share.side), 1);
    set_prefetch(set_for(dynamic, soon, share.side), far_end(soon, share.side));
    const abel_update *update = &updates[chosen[i]];
    bool changed = apply_side(dynamic, update, share.side);
    if (!changed && update->kind == ABEL_INSERT) return false;
    if (applied && share.side == OUT) applied[chosen[i]] = changed;
  }
  return true;
}

/* The updates are first sorted by share, block by block and for each side, so that a task reads
 * only its own. */
typedef struct batch {
  const abel_dynamic *dynamic;
  const abel_update *updates;
  size_t count;
  bool *applied;
  unsigned shares;  /* of a side */
  uint16_t *sorted; /* for each block and side: where each share starts, the end, and the places */
} batch;

static uint16_t *sorted_block(const batch *job, uint64_t block, edge_side side) {
  return job->sorted + (2 * block + side) * (job->shares + 1 + ABEL_SHARE_BLOCK);
}

static void sort_block(const abel_worker *worker, uint64_t task, void *context) {
  (void)worker;
  const batch *job = context;
  const edge_side side = (edge_side)(task % 2);
  const abel_update *updates = job->updates + task / 2 * ABEL_SHARE_BLOCK;
  const size_t count = min_u64(ABEL_SHARE_BLOCK, job->count - task / 2 * ABEL_SHARE_BLOCK);
  uint16_t *starts = sorted_block(job, task / 2, side);
  uint16_t *places = starts + job->shares + 1;
  if (job->shares == 1) {
    starts[1] =
        (uint16_t)abel_share_select(places, job->dynamic, (abel_share){side, 0, 1}, updates, count);
    return;
  }
  uint16_t owners[ABEL_SHARE_BLOCK];
  for (size_t i = 0; i < count; i++) {
    owners[i] =
        (uint16_t)(joins_nodes(job->dynamic, &updates[i]) ? share_of(&updates[i], side, job->shares)
                                                          : job->shares);
    starts[owners[i]]++;
  }
  for (unsigned share = 1; share <= job->shares; share++) starts[share] += starts[share - 1];
  for (size_t i = count; i-- > 0;) places[--starts[owners[i]]] = (uint16_t)i;
}

/* Both sides see the same updates of an edge in the same order, so they agree on each outcome. */
static void apply_share(const abel_worker *worker, uint64_t task, void *context) {
  const batch *job = context;
  abel_share share = abel_share_at(worker->runtime, task);
  for (size_t first = 0; first < job->count; first += ABEL_SHARE_BLOCK) {
    const uint16_t *starts = sorted_block(job, first / ABEL_SHARE_BLOCK, share.side);
    if (apply_chosen(job->dynamic, share, job->updates + first,
                     starts + job->shares + 1 + starts[share.index],
                     (size_t)starts[share.index + 1] - starts[share.index],
                     job->applied ? job->applied + first : NULL))
      continue;
    abel_stop(worker, abel_out_of_memory());
    return;
  }
}

static abel_status apply_in_parallel(abel_dynamic *dynamic, batch job) {
  const abel_do_all_options singly = {.block_size = 1};
  uint64_t blocks = 2 * divide_up(job.count, ABEL_SHARE_BLOCK);
  job.shares = abel_share_count(dynamic->runtime) / 2;
  job.sorted = abel_alloc(dynamic->runtime, blocks,
                          (job.shares + 1 + ABEL_SHARE_BLOCK) * sizeof(uint16_t), ABEL_INTERLEAVED);
  if (!job.sorted) return ABEL_ERROR_MEMORY; /* with nothing applied, the graph is whole */
  abel_do_whole(dynamic->runtime, blocks, sort_block, &job, &singly);
  abel_begin_whole();
  abel_status status =
      abel_do_all(dynamic->runtime, 2 * (uint64_t)job.shares, apply_share, &job, &singly);
  abel_end_whole();
  abel_free(job.sorted);
  dynamic->broken = status != ABEL_OK;
  return status;
}

/* A set's header says where its slots are, so those are fetched in a second step. */
static abel_status apply_serially(abel_dynamic *dynamic, const abel_update *updates, size_t count,
                                  bool *applied) {
  enum { AHEAD = 4 };
  abel_status status = ABEL_OK;
  for (size_t i = 0; i < count && !status; i++) {
    for (edge_side side = OUT; side <= IN; side++) {
      if (i + 2 * AHEAD < count && joins_nodes(dynamic, &updates[i + 2 * AHEAD]))
        __builtin_prefetch(set_for(dynamic, &updates[i + 2 * AHEAD], side), 1);
      if (i + AHEAD < count && joins_nodes(dynamic, &updates[i + AHEAD]))
        set_prefetch(set_for(dynamic, &updates[i + AHEAD], side),
                     far_end(&updates[i + AHEAD], side));
    }
    if (joins_nodes(dynamic, &updates[i]))
      status = abel_dynamic_apply_one(dynamic, &updates[i], applied ? &applied[i] : &(bool){false});
  }
  return status;
}

abel_status abel_change_edges(abel_dynamic *dynamic, const abel_update *updates, size_t count,
                              uint32_t nodes_before, bool *applied, abel_text *effects) {
  if (applied) memset(applied, false, count);
  for (size_t i = 0; i < count; i++)
    if (updates[i].kind == ABEL_REMOVE_NODE)
      return abel_change_with_removals(dynamic, updates, count, nodes_before, applied, effects);
  return count < LEAST_PARALLEL_BATCH
             ? apply_serially(dynamic, updates, count, applied)
             : apply_in_parallel(dynamic, (batch){dynamic, updates, count, applied});
}

abel_status abel_require_whole_graph(const abel_dynamic *dynamic) {
  return dynamic->broken
             ? abel_fail(ABEL_ERROR_MEMORY, "this graph ran out of memory in an earlier batch")
             : ABEL_OK;
}

abel_status abel_dynamic_apply(abel_dynamic *dynamic, const abel_update *updates, size_t count,
                               bool *applied) {
  if (dynamic->keeper) return dynamic->keeper->apply(dynamic, updates, count, applied);
  const uint32_t nodes_before = dynamic->nodes;
  uint32_t nodes = nodes_before;
  abel_status status = abel_require_whole_graph(dynamic);
  if (!status) status = abel_heed_cancel(dynamic->runtime);
  for (size_t i = 0; i < count && !status; i++) status = abel_check_update(&updates[i], &nodes);
  if (!status) status = abel_add_nodes(dynamic, nodes);
  abel_text effects = {0};
  if (!status) status = abel_change_edges(dynamic, updates, count, nodes_before, applied, &effects);
  free(effects.data);
  return status;
}
