/* The turns of a scheduler. */
#include "engines/incremental/scheduler.h"

#include "engines/journal/journal.h"
#include "runtime/pool.h"

#include <abel/memory.h>
#include <abel/stats.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_LATENCY 0.02
#define DEFAULT_PERCENTILE 0.999
#define LONGEST_QUEUE 1e6

/* A watcher under one scheduler may be a client of another. */
typedef struct turn {
  const abel_scheduler *scheduler;
  const struct turn *outer;
} turn;

static _Thread_local const turn *own_turns;

abel_status abel_scheduler_create(abel_scheduler **scheduler, abel_incremental *engine,
                                  const abel_scheduler_options *options) {
  *scheduler = NULL;
  abel_scheduler_options goal = {
      options && options->latency != 0 ? options->latency : DEFAULT_LATENCY,
      options && options->percentile != 0 ? options->percentile : DEFAULT_PERCENTILE};
  if (!(goal.latency > 0))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the latency is %g, but must be above 0", goal.latency);
  if (!(goal.percentile > 0 && goal.percentile <= 1))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the percentile is %g, but must be a share such as 0.999",
                     goal.percentile);
  abel_live *live = live_of(engine->graph);
  abel_scheduler *made = abel_alloc(live->runtime, 1, sizeof *made, ABEL_LOCAL);
  if (!made) return ABEL_ERROR_MEMORY;
  abel_runtime_options own = live->runtime->options;
  own.threads = abel_thread_count(live->runtime);
  own.no_pinning = true;
  *made = (abel_scheduler){engine,
                           live,
                           .goal = goal,
                           .queue_end = &made->first_queued,
                           .threshold = own.threads,
                           .turn_lock = PTHREAD_MUTEX_INITIALIZER};
  abel_status status = abel_runtime_create(&made->own_runtime, &own);
  own.threads = 1; /* will do, where no more can be started */
  if (status) status = abel_runtime_create(&made->own_runtime, &own);
  if (status) {
    abel_free(made);
    return status;
  }
  made->own_runtime->fine_grained = live->runtime->fine_grained;
  *scheduler = made;
  return ABEL_OK;
}

void abel_scheduler_destroy(abel_scheduler *scheduler) {
  if (!scheduler) return;
  abel_runtime_destroy(scheduler->own_runtime);
  free(scheduler->batch.data);
  abel_free(scheduler);
}

bool abel_is_own_turn(const abel_scheduler *scheduler) {
  const turn *found = own_turns;
  while (found && found->scheduler != scheduler) found = found->outer;
  return found;
}

bool abel_enqueue(abel_client *client, const abel_update *update, double submitted_at) {
  abel_scheduler *scheduler = client->scheduler;
  client->update = *update;
  client->submitted_at = submitted_at;
  client->next_queued = NULL;
  atomic_store_explicit(&client->held, true,
                        memory_order_relaxed); /* the queue's lock publishes it */
  abel_lock(&scheduler->queue_lock);
  *scheduler->queue_end = client;
  scheduler->queue_end = &client->next_queued;
  if (scheduler->queued == 0)
    atomic_store_explicit(&scheduler->due_at,
                          submitted_at + LATENCY_MARGIN * scheduler->goal.latency,
                          memory_order_relaxed);
  bool due = (double)++scheduler->queued >= scheduler->threshold;
  abel_unlock(&scheduler->queue_lock);
  return due;
}

/* A longer queue means fewer turns, so the threshold rises for as long as the target is met. */
static void adapt(abel_scheduler *scheduler, uint64_t updates, uint64_t misses) {
  const double fading = 0.9;
  scheduler->updates = fading * scheduler->updates + (double)updates;
  scheduler->misses = fading * scheduler->misses + (double)misses;
  bool met =
      scheduler->misses <= LATENCY_MARGIN * (1 - scheduler->goal.percentile) * scheduler->updates;
  double threshold = scheduler->threshold;
  scheduler->threshold =
      met ? fmin(threshold + fmax(4, threshold / 100), LONGEST_QUEUE) : fmax(fading * threshold, 1);
}

/* A write that fails here fails again for the next update, which reports it. */
static void journal_safe_updates(const abel_scheduler *scheduler) {
  abel_journal *journal = scheduler->live->journal;
  for (size_t kind = 0; kind < 2; kind++)
    for (abel_client *client = scheduler->clients; client; client = client->next_client) {
      safe_entries *entries = &client->entries[kind];
      if (entries->count) abel_journal_take(journal, &entries->text, entries->count);
      entries->count = 0;
    }
  abel_journal_prepare(journal, 0);
}

/* A watcher is told the cause of each change, which a batch does not have. */
static bool is_watched(const abel_live *live) {
  const abel_incremental *engine = live->engines;
  while (engine && !engine->watcher) engine = engine->next;
  return engine;
}

/* Gives each update's outcome, or NULL. `fatal` gets a failure that came after the graph had
 * changed. */
static const bool *apply_as_batch(abel_scheduler *scheduler, abel_status *fatal) {
  const size_t count = scheduler->queued;
  if (count < 2 || is_watched(scheduler->live) || abel_heed_cancel(scheduler->live->runtime) ||
      !abel_text_reserve(&scheduler->batch, count * (sizeof(abel_update) + sizeof(bool))))
    return NULL;
  abel_update *updates = (abel_update *)scheduler->batch.data;
  bool *applied = (bool *)(updates + count);
  size_t at = 0;
  for (const abel_client *client = scheduler->first_queued; client; client = client->next_queued)
    updates[at++] = client->update;
  abel_status status = abel_live_apply(scheduler->live->graph, updates, count, applied);
  if (abel_live_is_broken(scheduler->live)) *fatal = status;
  return status ? NULL : applied;
}

/* Where the batch was refused, each update gets a verdict of its own. Returns how many were late.
 */
static uint64_t work_off_queue(abel_scheduler *scheduler) {
  abel_status fatal = ABEL_OK;
  const bool *applied = apply_as_batch(scheduler, &fatal);
  uint64_t misses = 0;
  double now = abel_seconds();
  for (abel_client *client, *next = scheduler->first_queued; (client = next);) {
    next = client->next_queued;
    client->applied = applied && *applied++;
    client->status = applied || fatal ? fatal : abel_heed_cancel(scheduler->live->runtime);
    if (!applied && !client->status) {
      client->status =
          abel_live_apply(scheduler->live->graph, &client->update, 1, &client->applied);
      now = abel_seconds();
    }
    if (client->status) snprintf(client->message, sizeof client->message, "%s", abel_error());
    misses += now - client->submitted_at > scheduler->goal.latency;
    atomic_store_explicit(&client->held, false, memory_order_release);
  }
  scheduler->first_queued = NULL;
  scheduler->queue_end = &scheduler->first_queued;
  scheduler->queued = 0;
  atomic_store_explicit(&scheduler->due_at, 0, memory_order_relaxed);
  return misses;
}

static void remove_client(abel_scheduler *scheduler, abel_client **link) {
  abel_client *client = *link;
  *link = client->next_client;
  for (size_t kind = 0; kind < 2; kind++) free(client->entries[kind].text.data);
  abel_free(client);
  if (!scheduler->clients) scheduler->live->scheduler = NULL;
}

static void remove_abandoned(abel_scheduler *scheduler) {
  for (abel_client **link = &scheduler->clients; *link;)
    if ((*link)->abandoned)
      remove_client(scheduler, link);
    else
      link = &(*link)->next_client;
  scheduler->has_abandoned = false;
}

/* It releases the turn's lock, which the caller has taken. Only active clients touch the queue, so
 * once none is, that needs no lock. */
static abel_status run_turn(abel_scheduler *scheduler, abel_status (*body)(void *), void *context) {
  abel_live *live = scheduler->live;
  uint64_t updates = 0;
  uint64_t misses = 0;
  atomic_store(&scheduler->turning, true);
  for (abel_client *client = scheduler->clients; client; client = client->next_client)
    for (abel_backoff backoff = {0}; atomic_load(&client->active);)
      abel_back_off(&backoff, live->runtime);
  /* Only now, as one active client may submit for others. */
  for (abel_client *client = scheduler->clients; client; client = client->next_client) {
    updates += client->safe_updates;
    misses += client->late_updates;
    client->safe_updates = client->late_updates = 0;
  }
  const turn mine = {scheduler, own_turns};
  own_turns = &mine;
  live->graph->runtime = scheduler->own_runtime;
  if (live->journal) journal_safe_updates(scheduler);
  updates += scheduler->queued;
  adapt(scheduler, updates, misses + work_off_queue(scheduler));
  abel_status status = body ? body(context) : ABEL_OK;
  live->graph->runtime = live->runtime;
  own_turns = mine.outer;
  if (scheduler->has_abandoned) remove_abandoned(scheduler);
  atomic_store(&scheduler->turning, false);
  pthread_mutex_unlock(&scheduler->turn_lock);
  return status;
}

void abel_try_turn(abel_scheduler *scheduler) {
  if (pthread_mutex_trylock(&scheduler->turn_lock) == 0) run_turn(scheduler, NULL, NULL);
}

abel_status abel_take_turn(abel_scheduler *scheduler, abel_status (*body)(void *), void *context) {
  pthread_mutex_lock(&scheduler->turn_lock);
  return run_turn(scheduler, body, context);
}

void abel_dismiss_client(abel_client *client) {
  abel_scheduler *scheduler = client->scheduler;
  const bool within_turn = abel_is_own_turn(scheduler);
  if (!within_turn) pthread_mutex_lock(&scheduler->turn_lock);
  if (within_turn || client->entries[0].count || client->entries[1].count) {
    client->abandoned = scheduler->has_abandoned = true;
    if (!within_turn) run_turn(scheduler, NULL, NULL);
    return;
  }
  abel_client **link = &scheduler->clients;
  while (*link != client) link = &(*link)->next_client;
  remove_client(scheduler, link);
  pthread_mutex_unlock(&scheduler->turn_lock);
}
