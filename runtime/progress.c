#include "runtime/progress.h"

#include "runtime/pool.h"

#include <abel/stats.h>

#define SECONDS_BETWEEN_REPORTS 0.1

/* Relaxed, here and wherever it is read: the flag publishes nothing. It is free of locks, and so
 * safe in a signal handler. */
void abel_cancel(abel_runtime *runtime) {
  atomic_store_explicit(&runtime->cancelled, true, memory_order_relaxed);
}

void abel_resume(abel_runtime *runtime) {
  atomic_store_explicit(&runtime->cancelled, false, memory_order_relaxed);
}

static _Thread_local unsigned whole_depth;

void abel_begin_whole(void) { whole_depth++; }
void abel_end_whole(void) { whole_depth--; }
bool abel_runs_whole(void) { return whole_depth > 0; }

abel_status abel_fail_cancelled(void) {
  abel_fail(ABEL_ERROR_CANCELLED, "cancelled");
  return ABEL_ERROR_CANCELLED;
}

abel_status abel_heed_cancel(const abel_runtime *runtime) {
  bool cancelled = atomic_load_explicit(&runtime->cancelled, memory_order_relaxed);
  return cancelled && !abel_runs_whole() ? abel_fail_cancelled() : ABEL_OK;
}

void abel_watch_progress(abel_runtime *runtime, abel_progress_fn *watcher, void *context) {
  runtime->watch = (abel_watch){watcher, context};
}

/* Threads may report out of order, so only 0 starts the same task anew. */
static void tell(abel_watch *watch, const char *task, uint64_t done, uint64_t total) {
  double now = abel_seconds();
  if (task != watch->task || total != watch->total || (done == 0 && watch->latest_done > 0)) {
    watch->task = task;
    watch->total = total;
    watch->first_done = done;
    watch->began = now;
  } else if (done <= watch->latest_done ||
             (done != total && now - watch->told < SECONDS_BETWEEN_REPORTS)) {
    return;
  }
  watch->latest_done = done;
  watch->told = now;
  double left = -1;
  if (done <= total && done > watch->first_done)
    left = (now - watch->began) * (double)(total - done) / (double)(done - watch->first_done);
  watch->watcher(&(abel_progress){task, done, total, left}, watch->context);
}

abel_status abel_report_progress(abel_runtime *runtime, const char *task, uint64_t done,
                                 uint64_t total) {
  abel_watch *watch = &runtime->watch;
  if (watch->watcher) {
    (void)abel_recover_from_fork(runtime);
    abel_lock(&watch->lock);
    tell(watch, task, done, total);
    abel_unlock(&watch->lock);
  }
  return abel_heed_cancel(runtime);
}
