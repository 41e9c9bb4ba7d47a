#include "engines/incremental/live.h"

#include "engines/incremental/history.h"
#include "engines/journal/journal.h"
#include "runtime/growable.h"
#include "runtime/team.h"

#include <abel/memory.h>
#include <abel/versions.h>

#include <stdlib.h>

abel_status abel_require_whole_engine(const abel_incremental *engine) {
  return engine->broken ? abel_fail(ABEL_ERROR_ARGUMENT, "this engine failed in an earlier update")
                        : ABEL_OK;
}

bool abel_live_is_broken(const abel_live *live) {
  bool broken = live->graph->broken;
  for (const abel_incremental *engine = live->engines; engine; engine = engine->next)
    broken |= engine->broken;
  return broken;
}

static abel_status require_ready(const abel_live *live) {
  if (live->reporting)
    return abel_fail(ABEL_ERROR_ARGUMENT, "a watcher may read values, but not change the graph");
  abel_status status = ABEL_OK;
  for (const abel_incremental *engine = live->engines; engine && !status; engine = engine->next)
    status = abel_require_whole_engine(engine);
  return status ? status : abel_require_whole_graph(live->graph);
}

static abel_status grow(abel_dynamic *graph, uint32_t nodes) {
  const abel_live *live = live_of(graph);
  abel_status status = require_ready(live);
  if (status || nodes <= graph->nodes) return status;
  status = abel_add_nodes(graph, nodes);
  if (status) return status;
  for (abel_incremental *engine = live->engines; engine; engine = engine->next)
    if (abel_incremental_fit(engine)) status = ABEL_ERROR_MEMORY;
  return status;
}

/* Followers that outlive the graph can still be destroyed. */
static void release(abel_dynamic *graph) {
  abel_live *live = live_of(graph);
  for (abel_incremental *engine = live->engines; engine; engine = engine->next)
    engine->graph = NULL;
  abel_dismiss_readers(live);
  if (live->journal) abel_journal_leave(live->journal);
  abel_free(live->applied);
  free(live);
}

abel_status abel_live_open(abel_live **live, abel_dynamic *graph) {
  *live = live_of(graph);
  if (*live && (*live)->reporting) return require_ready(*live);
  if (*live) return ABEL_OK;
  if (!(*live = malloc(sizeof **live))) return abel_out_of_memory();
  **live = (abel_live){{abel_live_apply, grow, release},
                       graph,
                       graph->runtime,
                       .history_lock = PTHREAD_MUTEX_INITIALIZER};
  graph->keeper = &(*live)->keeper;
  return ABEL_OK;
}

abel_status abel_live_attach(abel_incremental *engine) {
  abel_live *live;
  abel_status status = abel_live_open(&live, engine->graph);
  if (!status && live->readers) status = abel_history_start(engine, live);
  if (status) return status;
  abel_incremental **end = &live->engines;
  while (*end) end = &(*end)->next;
  *end = engine;
  return ABEL_OK;
}

void abel_live_detach(abel_incremental *engine) {
  if (!engine->graph || !live_of(engine->graph)) return;
  abel_incremental **link = &live_of(engine->graph)->engines;
  while (*link && *link != engine) link = &(*link)->next;
  if (*link) *link = engine->next;
}

static abel_status admit(const abel_live *live, const abel_update *update, uint32_t *nodes) {
  if (update->kind == ABEL_INSERT && !(update->weight >= 0))
    for (const abel_incremental *engine = live->engines; engine; engine = engine->next)
      if (engine->rule.no_negative_weights)
        return abel_fail(ABEL_ERROR_INPUT,
                         "the weight is %g, but this algorithm needs zero or more", update->weight);
  return abel_check_update(update, nodes);
}

abel_status abel_live_admit(const abel_live *live, const abel_update *update) {
  return admit(live, update, &(uint32_t){0});
}

bool abel_live_is_safe(const abel_live *live, const abel_update *update) {
  if (!is_edge_within(update, live->graph->nodes) || live->graph->broken) return false;
  __builtin_prefetch(set_for(live->graph, update, OUT), 1);
  __builtin_prefetch(set_for(live->graph, update, IN), 1);
  for (const abel_incremental *engine = live->engines; engine; engine = engine->next)
    if (engine->broken || !engine->solver->is_safe(engine, update)) return false;
  return true;
}

void abel_live_prefetch(const abel_live *live, const abel_update *update) {
  for (edge_side side = OUT; side <= IN; side++) {
    __builtin_prefetch(set_for(live->graph, update, side), 1);
    for (const abel_incremental *engine = live->engines; engine; engine = engine->next)
      __builtin_prefetch(engine->states + near_end(update, side) * engine->state_size);
  }
}

/* A set's header says where its slots are, so those are fetched half way. */
void abel_live_expect(abel_live *live, const abel_update *update) {
  if (!is_edge_within(update, live->graph->nodes)) return;
  abel_live_prefetch(live, update);
  abel_update *earlier = &live->expected[live->next_expected++ % COUNT_OF(live->expected)];
  for (edge_side side = OUT; side <= IN; side++)
    set_prefetch(set_for(live->graph, earlier, side), far_end(earlier, side));
  *earlier = *update;
}

static abel_status reserve_outcomes(abel_live *live, size_t count) {
  return reserve_placed(&live->applied, &live->applied_capacity, live->graph->runtime, 0, count,
                        sizeof(bool))
             ? ABEL_OK
             : ABEL_ERROR_MEMORY;
}

/* One engine's failure does not hold back the others. */
static abel_status repair_all(abel_live *live, const abel_update *edges, size_t count,
                              const bool *applied) {
  abel_status failure = ABEL_OK;
  for (abel_incremental *engine = live->engines; engine; engine = engine->next) {
    abel_status status =
        applied ? engine->solver->repair(engine, edges, count, applied) : ABEL_ERROR_MEMORY;
    if (!status && engine->log.count) status = abel_settle_changes(engine);
    engine->broken = status != ABEL_OK;
    if (status) failure = status;
  }
  return failure;
}

static abel_status repair_effects(abel_live *live, const abel_text *effects) {
  size_t count = effects->size / sizeof(abel_update);
  bool *all = abel_alloc(live->graph->runtime, count, sizeof *all, ABEL_LOCAL);
  if (all) memset(all, true, count);
  abel_status status = repair_all(live, (const abel_update *)effects->data, count, all);
  abel_free(all);
  return status;
}

static abel_status change_and_repair(abel_live *live, const abel_update *updates, size_t count,
                                     uint32_t nodes_before, bool *applied) {
  abel_text effects = {0};
  abel_status status =
      abel_change_edges(live->graph, updates, count, nodes_before, applied, &effects);
  if (status) { /* and some of the batch may be in the graph */
    for (abel_incremental *engine = live->engines; engine; engine = engine->next)
      engine->broken = true;
    if (live->journal) abel_journal_break(live->journal, status);
  } else {
    if (live->journal) abel_journal_add(live->journal, updates, count, applied);
    status =
        effects.data ? repair_effects(live, &effects) : repair_all(live, updates, count, applied);
  }
  free(effects.data);
  return status;
}

/* Only the one who updates writes it. */
static void publish_version(abel_live *live) {
  uint64_t last = atomic_load_explicit(&live->version, memory_order_relaxed);
  atomic_store_explicit(&live->version, last + 1, memory_order_release);
}

static void report_changes(abel_live *live, const abel_update *cause) {
  live->reporting = true;
  for (abel_incremental *engine = live->engines; engine; engine = engine->next) {
    for (uint64_t i = 0; engine->watcher && !engine->broken && i < engine->log.count; i++) {
      abel_node node = (abel_node)engine->log.nodes[i];
      engine->watcher(node, engine->solver->value(engine, node), cause, engine->watcher_context);
    }
    engine->log.count = 0;
  }
  live->reporting = false;
}

static abel_status apply_unsafe(abel_live *live, const abel_update *updates, size_t count,
                                uint32_t nodes_before, bool *applied) {
  abel_begin_whole();
  /* A runtime that a scheduler has lent is held by no loop of the user's. */
  void *loops = live->graph->runtime != live->runtime ? abel_step_out_of_loops() : NULL;
  abel_status status = change_and_repair(live, updates, count, nodes_before, applied);
  if (loops) abel_step_back_into_loops(loops);
  if (live->readers && abel_record_changes(live) && !status) status = ABEL_ERROR_MEMORY;
  publish_version(live);
  report_changes(live, count == 1 ? updates : NULL);
  abel_end_whole();
  return status;
}

static abel_status apply_safe(abel_live *live, const abel_update *update, bool *applied) {
  abel_status status = abel_dynamic_apply_one(live->graph, update, applied);
  if (status) return status;
  if (live->journal) abel_journal_add(live->journal, update, 1, applied);
  publish_version(live);
  return ABEL_OK;
}

abel_status abel_live_apply(abel_dynamic *graph, const abel_update *updates, size_t count,
                            bool *applied) {
  abel_live *live = live_of(graph);
  const uint32_t nodes_before = graph->nodes;
  uint32_t nodes = nodes_before;
  abel_status status = abel_heed_cancel(graph->runtime);
  for (size_t i = 0; i < count && !status; i++) status = admit(live, &updates[i], &nodes);
  if (!status) status = require_ready(live);
  if (!status && !applied) status = reserve_outcomes(live, count);
  if (!status && live->journal) status = abel_journal_prepare(live->journal, count);
  if (!status && nodes > graph->nodes) status = grow(graph, nodes);
  if (!applied) applied = live->applied;
  if (!status && count > 0)
    status = count == 1 && abel_live_is_safe(live, updates)
                 ? apply_safe(live, updates, applied)
                 : apply_unsafe(live, updates, count, nodes_before, applied);
  return status;
}

uint64_t abel_dynamic_version(const abel_dynamic *graph) {
  return live_of(graph) ? atomic_load_explicit(&live_of(graph)->version, memory_order_acquire) : 0;
}
