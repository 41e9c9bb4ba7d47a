/* Deterministic rounds (Nguyen, Lenharth and Pingali, 2014; Blelloch and others, 2012).
 *
 * A round takes a window from the front of one queue. Each item bids for its guards with a mark
 * that follows from its place alone, and the highest bid stays, whatever the timing. Items that
 * hold all their guards then run; the one with the highest mark always does. The others go back to
 * the front, and pushes to the back, both in the order of the window, whose size follows only from
 * the outcomes.
 *
 * An item can lose for as long as new rivals come. If it bids for very many guards each time, as a
 * hub does, that would be most of the work, so in the end it gets the highest mark. */
#include "runtime/do_all.h"
#include "runtime/iteration.h"
#include "runtime/stats.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/stats.h>

enum {
  LEAST_WINDOW = 16,
  MOST_WINDOW = 1 << 16,
  BLOCK = 64,
  MANY_GUARDS = 1024,
  MOST_COSTLY_LOSSES = 16
};

/* Parts of a thread's buffers. */
typedef struct span {
  unsigned thread;
  size_t begin;
  size_t end;
} span;

typedef struct contender {
  span guards;
  span pushes;
  bool won;
} contender;

typedef struct rounds {
  abel_speculation job;
  char *queue;
  size_t head; /* these three in items */
  size_t tail;
  size_t capacity;
  contender *window;
  uint64_t first_serial; /* of the window */
  size_t costly_place;   /* of an item that has lost with many guards, so many times in a row: */
  unsigned costly_losses;
  size_t swapped[2]; /* places that have each other's marks in this round */
  uint64_t commits;
  uint64_t pushes;
} rounds;

static char *item_at(const rounds *run, size_t place) {
  return run->queue + place * run->job.work.item_size;
}
static abel_iteration *iteration_of(const rounds *run, unsigned thread) {
  return abel_slot(run->job.iterations, thread);
}

static abel_status append(rounds *run, const void *items, size_t count) {
  size_t size = run->job.work.item_size;
  if (run->tail + count > run->capacity) {
    size_t waiting = run->tail - run->head;
    char *grown = abel_alloc(run->job.runtime, 2 * (waiting + count), size, ABEL_INTERLEAVED);
    if (!grown) return ABEL_ERROR_MEMORY;
    if (waiting) memcpy(grown, item_at(run, run->head), waiting * size);
    abel_free(run->queue);
    run->queue = grown;
    run->head = 0;
    run->tail = waiting;
    run->capacity = 2 * (waiting + count);
  }
  memcpy(item_at(run, run->tail), items, count * size);
  run->tail += count;
  return ABEL_OK;
}

static void collect_chunk(abel_loop *loop, const abel_chunk *chunk, void *run) {
  abel_status status = chunk->count ? append(run, abel_chunk_items(chunk), chunk->count) : ABEL_OK;
  if (status) abel_stop(loop->worker, status);
}

/* On one thread, a work list has only one order to give. */
static void collect_first_work(const abel_worker *worker, void *run) {
  abel_status status = abel_run_seeded(run, NULL, collect_chunk);
  if (status) abel_stop(worker, status);
}

/* Distinct and not zero. Scattered, so that a row of neighbours does not leave a single winner. */
static uint32_t mark_of(uint64_t place) { return (uint32_t)(place + 1) * 0x9e3779b9U; }

static uint32_t mark_in_round(const rounds *run, uint64_t place) {
  return mark_of(place == run->swapped[0]   ? run->swapped[1]
                 : place == run->swapped[1] ? run->swapped[0]
                                            : place);
}

bool abel_is_bid(uint32_t mark) {
  const uint32_t inverse = 0x144cbc89U; /* of that factor, modulo 2^32 */
  return mark * inverse - 1 < MOST_WINDOW;
}

static abel_iteration *begin_iteration(const rounds *run, const abel_worker *worker, acquiring mode,
                                       uint64_t place) {
  abel_iteration *iteration = iteration_of(run, worker->thread);
  iteration->worker = worker;
  iteration->mode = mode;
  iteration->mark = mark_in_round(run, place);
  iteration->serial = run->first_serial + place;
  return iteration;
}

static void inspect(const abel_worker *worker, uint64_t place, void *context) {
  const rounds *run = context;
  abel_iteration *iteration = begin_iteration(run, worker, INSPECTING, place);
  size_t begin = iteration->guards.size;
  abel_run_iteration(iteration, &run->job, item_at(run, run->head + place));
  iteration->pushes.size = 0;
  run->window[place] = (contender){.guards = {worker->thread, begin, iteration->guards.size}};
}

static void replay(const abel_worker *worker, uint64_t place, void *context) {
  rounds *run = context;
  contender *self = &run->window[place];
  const uint32_t mark = mark_in_round(run, place);
  const char *guards = iteration_of(run, self->guards.thread)->guards.data;
  for (size_t at = self->guards.begin; at < self->guards.end; at += sizeof(abel_guard *))
    if ((*(abel_guard *const *)(guards + at))->holder != mark) return;
  abel_iteration *iteration = begin_iteration(run, worker, REPLAYING, place);
  size_t begin = iteration->pushes.size;
  abel_run_iteration(iteration, &run->job, item_at(run, run->head + place));
  self->pushes = (span){worker->thread, begin, iteration->pushes.size};
  self->won = true;
}

static void withdraw_bids(const abel_worker *worker, uint64_t thread, void *context) {
  (void)worker;
  abel_buffer *guards = &iteration_of(context, (unsigned)thread)->guards;
  for (size_t at = 0; at < guards->size; at += sizeof(abel_guard *))
    ABEL_STORE(&(*(abel_guard **)(guards->data + at))->holder, 0);
  guards->size = 0;
}

/* Whether a guard that is acquired twice gets listed twice depends on timing, so each counts once.
 */
static bool lost_dearly(const rounds *run, size_t place) {
  const span listed = run->window[place].guards;
  if (run->window[place].won || listed.end - listed.begin < MANY_GUARDS * sizeof(abel_guard *))
    return false;
  const char *guards = iteration_of(run, listed.thread)->guards.data;
  enum { SLOTS = 2 * MANY_GUARDS };
  const abel_guard *seen[SLOTS] = {0};
  size_t count = 0;
  for (size_t at = listed.begin; at < listed.end && count < MANY_GUARDS;
       at += sizeof(abel_guard *)) {
    const abel_guard *guard = *(abel_guard *const *)(guards + at);
    size_t slot = scramble((uintptr_t)guard) % SLOTS;
    while (seen[slot] && seen[slot] != guard) slot = (slot + 1) % SLOTS;
    count += !seen[slot];
    seen[slot] = guard;
  }
  return count == MANY_GUARDS;
}

/* Follows one such item to its place in the next round. */
static void follow_costly_loser(rounds *run, size_t count) {
  size_t place = run->costly_place;
  if (run->costly_losses == 0 || place >= count || !lost_dearly(run, place)) {
    run->costly_losses = 0;
    for (place = 0; place < count && !lost_dearly(run, place);) place++;
    if (place == count) return;
  }
  run->costly_losses++;
  run->costly_place = 0;
  while (place--) run->costly_place += !run->window[place].won;
}

static void favour_costly_loser(rounds *run, size_t count) {
  run->swapped[0] = run->swapped[1] = 0;
  if (run->costly_losses < MOST_COSTLY_LOSSES || run->costly_place >= count) return;
  run->swapped[0] = run->costly_place;
  for (size_t place = 1; place < count; place++)
    if (mark_of(place) > mark_of(run->swapped[1])) run->swapped[1] = place;
}

static abel_status requeue(rounds *run, size_t count) {
  follow_costly_loser(run, count);
  size_t front = run->head + count;
  for (size_t place = count; place-- > 0;)
    if (!run->window[place].won)
      memmove(item_at(run, --front), item_at(run, run->head + place), run->job.work.item_size);
  run->commits += front - run->head;
  iteration_of(run, 0)->conflicts += count - (front - run->head);
  run->head = front;
  abel_status status = ABEL_OK;
  for (const contender *self = run->window; self < run->window + count; self++) {
    const abel_iteration *pusher = iteration_of(run, self->pushes.thread);
    for (size_t at = self->pushes.begin; at < self->pushes.end && !status;
         at += push_size(pusher), run->pushes++)
      status = append(run, pusher->pushes.data + at + sizeof(uint64_t), 1);
  }
  for (unsigned thread = 0; thread < run->job.iterations->count; thread++)
    iteration_of(run, thread)->pushes.size = 0;
  return status;
}

typedef struct phase {
  rounds *run;
  abel_index_fn *step;
  bool stopped;
} phase;

static void run_step(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  phase *now = context;
  abel_run_block(worker, begin, end, now->step, now->run);
  if (abel_team_stopped(worker)) ABEL_STORE(&now->stopped, true);
}

static abel_status run_rounds(rounds *run) {
  abel_runtime *runtime = run->job.runtime;
  phase now = {run};
  abel_status status = ABEL_OK;
  for (size_t window = LEAST_WINDOW; run->head < run->tail && !status && !now.stopped &&
                                     run->commits <= run->job.most_commits - 1;) {
    size_t count = min_u64(window, run->tail - run->head);
    uint64_t before = run->commits;
    run->first_serial = abel_take_serials(count);
    favour_costly_loser(run, count);
    now.step = inspect;
    status = abel_do_blocks_on(runtime, run->job.work.threads, count, run_step, &now, BLOCK);
    now.step = replay;
    if (!status && !now.stopped)
      status = abel_do_blocks_on(runtime, run->job.work.threads, count, run_step, &now, BLOCK);
    abel_do_whole(runtime, run->job.iterations->count, withdraw_bids, run,
                  &(abel_do_all_options){.block_size = count > BLOCK ? 1 : ABEL_MAX_THREADS});
    if (!status && !now.stopped) status = requeue(run, count);
    /* It settles where about half of the window commits, or at the least if few ever can. */
    window = clamp_u64(2 * (run->commits - before), LEAST_WINDOW, MOST_WINDOW);
  }
  return status;
}

abel_status abel_speculate_in_rounds(const abel_speculation *job) {
  double start = abel_seconds();
  rounds run = {
      *job, .window = abel_alloc(job->runtime, MOST_WINDOW, sizeof(contender), ABEL_INTERLEAVED)};
  abel_status status = run.window
                           ? abel_run_alone(job->runtime, "first work", collect_first_work, &run)
                           : ABEL_ERROR_MEMORY;
  if (!status) status = run_rounds(&run);
  abel_free(run.queue);
  abel_free(run.window);
  if (status || !job->work.name) return status;
  return abel_report_loop(job->runtime, job->work.name, run.commits, run.pushes,
                          abel_seconds() - start);
}
