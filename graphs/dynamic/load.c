/* Bulk loading: one pass counts each set's edges, so that all get their room in one array, a
 * second lists them there, and then each set is hashed within the cache. */
#include "graphs/dynamic/dynamic.h"
#include "graphs/edge_walk.h"
#include "runtime/growable.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/memory.h>

#include <math.h>
#include <stdlib.h>

typedef struct loading {
  abel_dynamic *dynamic;
  const abel_dynamic_source *source;
} loading;

static abel_status count_block(const loading *job, abel_share share, const abel_update *edges,
                               size_t count) {
  uint16_t chosen[ABEL_SHARE_BLOCK];
  size_t found = abel_share_select(chosen, job->dynamic, share, edges, count);
  bool integers = !abel_type_is_float(job->source->weight_type);
  for (size_t i = 0; i < found; i++)
    __builtin_prefetch(set_for(job->dynamic, &edges[chosen[i]], share.side), 1);
  for (size_t i = 0; i < found; i++) {
    const abel_update *edge = &edges[chosen[i]];
    abel_edge_set *set = set_for(job->dynamic, edge, share.side);
    set->used += set->used < UINT32_MAX;
    set->layout = max_u64(set->layout, layout_for(edge->weight)) & 7;
    if (integers && fabs(edge->weight) >= 0x1p53)
      return abel_fail(ABEL_ERROR_INPUT,
                       "the weight %.0f is beyond 2^53, the limit for a graph that changes",
                       edge->weight);
  }
  return ABEL_OK;
}

static abel_status list_block(const loading *job, abel_share share, const abel_update *edges,
                              size_t count) {
  enum { AHEAD = 16 };
  uint16_t chosen[ABEL_SHARE_BLOCK];
  const abel_dynamic dynamic = *job->dynamic;
  size_t found = abel_share_select(chosen, &dynamic, share, edges, count);
  for (size_t i = 0; i < found; i++) {
    __builtin_prefetch(
        set_for(&dynamic, &edges[chosen[min_u64(i + 2 * AHEAD, found - 1)]], share.side), 1);
    const abel_edge_set *soon =
        set_for(&dynamic, &edges[chosen[min_u64(i + AHEAD, found - 1)]], share.side);
    __builtin_prefetch(set_slot(soon, soon->used), 1);
    const abel_update *edge = &edges[chosen[i]];
    abel_edge_set *set = set_for(&dynamic, edge, share.side);
    if (set->used + UINT64_C(1) >= set_capacity(set))
      return abel_fail(ABEL_ERROR_INPUT, "node %u has too many edges for a graph that changes",
                       near_end(edge, share.side));
    slot_fill(set, set_slot(set, set->used++), far_end(edge, share.side), edge->weight, 1);
  }
  return ABEL_OK;
}

/* Indices are the nodes of one side and then of the other. */
static void settle_sets(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const abel_dynamic *dynamic = context;
  uint32_t *copy = NULL;
  size_t room = 0;
  for (uint64_t index = begin; index < end; index++) {
    abel_edge_set *set = index < dynamic->nodes ? &dynamic->sets[OUT][index]
                                                : &dynamic->sets[IN][index - dynamic->nodes];
    size_t words = (size_t)set->used * set->layout;
    if (reserve_array(&copy, &room, words + 1, sizeof *copy) && abel_set_settle(set, copy))
      continue;
    abel_stop(worker, abel_out_of_memory());
    break;
  }
  free(copy);
}

/* The first pass counts; the second, when the sets have their slots, lists. */
static void pass_over_edges(const abel_worker *worker, uint64_t task, void *context) {
  const loading *job = context;
  const abel_dynamic_source *source = job->source;
  abel_share share = abel_share_at(worker->runtime, task);
  abel_update edges[ABEL_SHARE_BLOCK];
  abel_status status = ABEL_OK;
  for (uint64_t first = 0; first < source->edges && !status; first += ABEL_SHARE_BLOCK) {
    size_t count = min_u64(ABEL_SHARE_BLOCK, source->edges - first);
    source->fetch(edges, first, count, source->context);
    status = (job->dynamic->first_slots ? list_block : count_block)(job, share, edges, count);
  }
  if (status) abel_stop(worker, status);
}

static abel_status deal_out_slots(abel_dynamic *dynamic) {
  size_t words = 0;
  for (edge_side side = OUT; side <= IN; side++)
    for (abel_node node = 0; node < dynamic->nodes; node++)
      words += abel_set_plan(&dynamic->sets[side][node], dynamic->sets[side][node].used);
  abel_status status = abel_require_memory(words, sizeof(uint32_t));
  if (status) return status;
  uint32_t *next = dynamic->first_slots =
      abel_alloc(dynamic->runtime, words, sizeof *next, ABEL_INTERLEAVED);
  if (!next) return ABEL_ERROR_MEMORY;
  for (edge_side side = OUT; side <= IN; side++)
    for (abel_node node = 0; node < dynamic->nodes; node++) {
      abel_edge_set *set = &dynamic->sets[side][node];
      set->slots = next;
      set->used = 0;
      next += set_capacity(set) * set->layout;
    }
  return ABEL_OK;
}

abel_status abel_dynamic_load(abel_dynamic **dynamic, abel_runtime *runtime,
                              const abel_dynamic_source *source) {
  loading job = { *dynamic = calloc(1, sizeof **dynamic), source};
  if (!job.dynamic) return abel_out_of_memory();
  job.dynamic->runtime = runtime;
  job.dynamic->weight_type = source->weight_type;
  const abel_do_all_options singly = {.block_size = 1};
  abel_status status = abel_dynamic_grow(job.dynamic, source->nodes);
  if (!status)
    status = abel_do_all(runtime, abel_share_count(runtime), pass_over_edges, &job, &singly);
  if (!status) status = deal_out_slots(job.dynamic);
  if (!status)
    status = abel_do_all(runtime, abel_share_count(runtime), pass_over_edges, &job, &singly);
  if (!status)
    status =
        abel_do_all_blocks(runtime, 2 * (uint64_t)source->nodes, settle_sets, job.dynamic, NULL);
  if (status) {
    abel_dynamic_destroy(job.dynamic);
    *dynamic = NULL;
  }
  return status;
}

void abel_fetch_from_csr(abel_update *edges, uint64_t begin, size_t count, const void *context) {
  const abel_csr *csr = context;
  for (edge_walk at = walk_from(csr, begin); at.edge < begin + count; walk_on(csr, &at))
    *edges++ = (abel_update){ABEL_INSERT, at.source, csr->neighbours[at.edge],
                             abel_value_f64(csr->weights, at.edge)};
}

abel_status abel_dynamic_create(abel_dynamic **dynamic, abel_runtime *runtime,
                                const abel_graph *graph) {
  const abel_csr *csr = graph ? abel_out_edges(graph) : &(abel_csr){0};
  return abel_dynamic_load(
      dynamic, runtime,
      &(abel_dynamic_source){csr->nodes, csr->edges, csr->weights.type, abel_fetch_from_csr, csr});
}
