/* Time passes in epochs. In the open part of one, values and parents are constant: clients classify
 * their updates against them, and apply the safe ones under the locks of the two edge sets. At the
 * turn, one caller has the engine to itself and works off the queue.
 *
 * A client announces itself in a flag of its own and then looks for a turn; the turner does the
 * reverse. Both are sequentially consistent, so at least one sees the other. */
#include "engines/incremental/engine.h"
#include "runtime/status.h"

#include <abel/memory.h>
#include <abel/scheduler.h>
#include <abel/stats.h>

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#define DEFAULT_LATENCY 0.02
#define DEFAULT_PERCENTILE 0.999
#define MARGIN 0.8         /* of the latency target, and of the share that may miss it */
#define QUIET_SECONDS 4e-6 /* without a safe update, after which waiting gains nothing */
#define LONGEST_QUEUE 1e6

struct abel_client {
  ABEL_CACHE_ALIGNED atomic_bool active;
  atomic_bool held; /* release and acquire pass the outcome below */
  bool applied;
  abel_status status;
  uint64_t safe_updates;
  abel_scheduler *scheduler;
  abel_client *next_client;
  abel_client *next_queued;
  abel_update update;
  double queued_at;
  char message[ABEL_MESSAGE_SIZE];
};

struct abel_scheduler {
  ABEL_CACHE_ALIGNED abel_incremental *engine;
  abel_scheduler_options goal;
  atomic_bool turning;
  atomic_bool stirred; /* by a safe update, since a waiter last looked; relaxed, as only a hint */

  ABEL_CACHE_ALIGNED abel_spinlock queue_lock;
  abel_client *first_queued;
  abel_client **queue_end;
  uint64_t queued;
  double threshold; /* of the queue's length; written at a turn */

  ABEL_CACHE_ALIGNED pthread_mutex_t turn_lock; /* guards the rest */
  abel_client *clients;
  double updates; /* lately, with older ones fading */
  double misses;
};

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
  abel_scheduler *made = *scheduler =
      abel_alloc(engine->graph->runtime, 1, sizeof *made, ABEL_LOCAL);
  if (!made) return ABEL_ERROR_MEMORY;
  *made = (abel_scheduler){engine, goal, .queue_end = &made->first_queued,
                           .threshold = abel_thread_count(engine->graph->runtime),
                           .turn_lock = PTHREAD_MUTEX_INITIALIZER};
  return ABEL_OK;
}

void abel_scheduler_destroy(abel_scheduler *scheduler) { abel_free(scheduler); }

static abel_runtime *runtime_of(const abel_scheduler *scheduler) {
  return scheduler->engine->graph->runtime;
}

static void leave(abel_client *client) {
  /* Release: publishes the client's updates to the turner. */
  atomic_store_explicit(&client->active, false, memory_order_release);
}

static void enter(abel_client *client) {
  abel_scheduler *scheduler = client->scheduler;
  for (atomic_store(&client->active, true); atomic_load(&scheduler->turning);
       atomic_store(&client->active, true)) {
    leave(client);
    for (abel_backoff backoff = {0}; atomic_load(&scheduler->turning);)
      abel_back_off(&backoff, runtime_of(scheduler));
  }
}

/* A longer queue means fewer turns, so the threshold rises for as long as the target is met. */
static void adapt(abel_scheduler *scheduler, uint64_t updates, uint64_t misses) {
  const double fading = 0.9;
  scheduler->updates = fading * scheduler->updates + (double)updates;
  scheduler->misses = fading * scheduler->misses + (double)misses;
  bool met = scheduler->misses <= MARGIN * (1 - scheduler->goal.percentile) * scheduler->updates;
  double threshold = scheduler->threshold;
  scheduler->threshold =
      met ? fmin(threshold + fmax(4, threshold / 100), LONGEST_QUEUE) : fmax(fading * threshold, 1);
}

static void work_off_queue(abel_scheduler *scheduler) {
  uint64_t updates = 0;
  uint64_t misses = 0;
  atomic_store(&scheduler->turning, true);
  for (abel_client *client = scheduler->clients; client; client = client->next_client) {
    for (abel_backoff backoff = {0}; atomic_load(&client->active);)
      abel_back_off(&backoff, runtime_of(scheduler));
    updates += client->safe_updates;
    client->safe_updates = 0;
  }
  abel_lock(&scheduler->queue_lock);
  abel_client *next = scheduler->first_queued;
  scheduler->first_queued = NULL;
  scheduler->queue_end = &scheduler->first_queued;
  scheduler->queued = 0;
  abel_unlock(&scheduler->queue_lock);
  for (abel_client *client; (client = next); updates++) {
    next = client->next_queued;
    client->status =
        abel_incremental_apply(scheduler->engine, &client->update, 1, &client->applied);
    if (client->status) snprintf(client->message, sizeof client->message, "%s", abel_error());
    misses += abel_seconds() - client->queued_at > scheduler->goal.latency;
    atomic_store_explicit(&client->held, false, memory_order_release);
  }
  adapt(scheduler, updates, misses);
  atomic_store(&scheduler->turning, false);
}

/* If another caller is at it, that will do. */
static void turn(abel_scheduler *scheduler) {
  if (pthread_mutex_trylock(&scheduler->turn_lock)) return;
  work_off_queue(scheduler);
  pthread_mutex_unlock(&scheduler->turn_lock);
}

/* Returns whether the queue is now long enough for a turn. */
static bool enqueue(abel_client *client, const abel_update *update) {
  abel_scheduler *scheduler = client->scheduler;
  client->update = *update;
  client->queued_at = abel_seconds();
  client->next_queued = NULL;
  atomic_store_explicit(&client->held, true,
                        memory_order_relaxed); /* the queue's lock publishes it */
  abel_lock(&scheduler->queue_lock);
  *scheduler->queue_end = client;
  scheduler->queue_end = &client->next_queued;
  bool due = (double)++scheduler->queued >= scheduler->threshold;
  abel_unlock(&scheduler->queue_lock);
  return due;
}

static bool is_held(const abel_client *client) {
  return atomic_load_explicit(&client->held, memory_order_acquire);
}

static bool is_overdue(const abel_client *client, double now) {
  return now - client->queued_at > MARGIN * client->scheduler->goal.latency;
}

bool abel_client_is_held(abel_client *client) {
  if (is_held(client) && is_overdue(client, abel_seconds())) turn(client->scheduler);
  return is_held(client);
}

static void await_turn(abel_client *client) {
  abel_scheduler *scheduler = client->scheduler;
  for (abel_backoff backoff = {0}; is_held(client);) {
    if (atomic_load(&scheduler->turning)) {
      abel_back_off(&backoff, runtime_of(scheduler));
      continue;
    }
    atomic_store_explicit(&scheduler->stirred, false, memory_order_relaxed);
    double start = abel_seconds();
    double now;
    do sched_yield();
    while ((now = abel_seconds()) < start + QUIET_SECONDS && is_held(client));
    if (is_held(client) && (is_overdue(client, now) ||
                            !atomic_load_explicit(&scheduler->stirred, memory_order_relaxed)))
      turn(scheduler);
  }
}

abel_status abel_client_wait(abel_client *client, bool *applied) {
  await_turn(client);
  if (applied) *applied = client->applied;
  abel_status status = client->status;
  client->status = ABEL_OK;
  return status ? abel_fail(status, "%s", client->message) : ABEL_OK;
}

/* Out-sets are locked before in-sets, so no two clients can wait for each other. */
static abel_status apply_safe(abel_client *client, const abel_update *update) {
  abel_scheduler *scheduler = client->scheduler;
  abel_dynamic *graph = scheduler->engine->graph;
  abel_lock(&set_for(graph, update, OUT)->lock);
  abel_lock(&set_for(graph, update, IN)->lock);
  abel_status status = abel_dynamic_apply_one(graph, update, &client->applied);
  abel_unlock(&set_for(graph, update, IN)->lock);
  abel_unlock(&set_for(graph, update, OUT)->lock);
  client->safe_updates++;
  if (!atomic_load_explicit(&scheduler->stirred, memory_order_relaxed))
    atomic_store_explicit(&scheduler->stirred, true, memory_order_relaxed);
  return status;
}

abel_status abel_client_submit(abel_client *client, const abel_update *update) {
  abel_incremental *engine = client->scheduler->engine;
  abel_status status = abel_client_wait(client, NULL);
  if (!status) status = abel_incremental_admit(engine, update);
  if (status) return status;
  enter(client);
  bool due = false;
  if (!engine->broken && abel_incremental_is_safe(engine, update))
    status = apply_safe(client, update);
  else
    due = enqueue(client, update);
  leave(client);
  if (due) turn(client->scheduler);
  return status;
}

double abel_client_value(abel_client *client, abel_node node) {
  await_turn(client);
  enter(client);
  double value = abel_incremental_value(client->scheduler->engine, node);
  leave(client);
  return value;
}

abel_status abel_client_create(abel_client **client, abel_scheduler *scheduler) {
  abel_client *made = *client = abel_alloc(runtime_of(scheduler), 1, sizeof *made, ABEL_LOCAL);
  if (!made) return ABEL_ERROR_MEMORY;
  made->scheduler = scheduler;
  pthread_mutex_lock(&scheduler->turn_lock);
  made->next_client = scheduler->clients;
  scheduler->clients = made;
  pthread_mutex_unlock(&scheduler->turn_lock);
  return ABEL_OK;
}

void abel_client_destroy(abel_client *client) {
  if (!client) return;
  await_turn(client);
  abel_scheduler *scheduler = client->scheduler;
  pthread_mutex_lock(&scheduler->turn_lock);
  abel_client **link = &scheduler->clients;
  while (*link != client) link = &(*link)->next_client;
  *link = client->next_client;
  pthread_mutex_unlock(&scheduler->turn_lock);
  abel_free(client);
}
