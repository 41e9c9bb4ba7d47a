#include "runtime/contention.h"

#include "runtime/pool.h"

#include <abel/stats.h>

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* In seconds. */
#define BETWEEN_LOOKS 1e-3
#define LEAST_DELAY 1.5e-3 /* the kernel's own chores take less */
#define SHORTEST_REST 0.05
#define LONGEST_REST 1.0

#define TOLERATED_SHARE 0.1 /* of a thread's time, that it may be kept waiting */

/* How long this thread has been ready to run without a CPU, or below zero if Linux does not say. */
static double seconds_delayed(void) {
  char text[64] = {0};
  const int file = open("/proc/thread-self/schedstat", O_RDONLY | O_CLOEXEC);
  if (file < 0) return -1;
  const bool is_read = read(file, text, sizeof text - 1) > 0;
  close(file);
  char *second_field;
  (void)strtoull(text, &second_field, 10);
  return is_read ? 1e-9 * (double)strtoull(second_field, NULL, 10) : -1;
}

static bool has_waited_much(double now) {
  static _Thread_local struct {
    double looked;
    long preemptions;
    double delayed;
    double excess; /* of the delays over what is tolerated */
  } last;
  if (now - last.looked < BETWEEN_LOOKS) return false;
  const bool is_first = last.looked == 0;
  now = abel_seconds();
  /* Being preempted is much cheaper to ask about. */
  struct rusage usage = {0};
  getrusage(RUSAGE_THREAD, &usage);
  double delayed = last.delayed;
  if (is_first || usage.ru_nivcsw != last.preemptions) delayed = seconds_delayed();
  const double more = delayed < 0 ? LEAST_DELAY * (double)(usage.ru_nivcsw - last.preemptions)
                                  : delayed - last.delayed;
  last.excess = is_first ? 0 : fmax(last.excess + more - TOLERATED_SHARE * (now - last.looked), 0);
  last.looked = now;
  last.preemptions = usage.ru_nivcsw;
  last.delayed = delayed;
  if (last.excess < LEAST_DELAY) return false;
  last.excess = 0;
  return true;
}

unsigned abel_resting_count(const abel_runtime *runtime) {
  /* A rest may end before it has been counted. */
  const unsigned count = atomic_load_explicit(&runtime->resting, memory_order_relaxed);
  return count < runtime->topology.threads ? count : 0;
}

bool abel_send_to_rest(abel_runtime *runtime, unsigned thread) {
  abel_pool_thread *helper = &runtime->threads[thread];
  if (atomic_exchange(&helper->rest.resting, true)) return false;
  atomic_fetch_add(&runtime->resting, 1);
  abel_gate_open(&helper->gate);
  return true;
}

void abel_watch_contention(abel_runtime *runtime, unsigned thread, double now) {
  if (!has_waited_much(now)) return;
  if (thread > 0)
    abel_send_to_rest(runtime, thread);
  else
    for (thread = 1; thread <= runtime->threads_started && !abel_send_to_rest(runtime, thread);)
      thread++;
}

bool abel_goes_on_resting(abel_runtime *runtime, abel_rest *rest) {
  if (!is_resting(rest)) return false;
  const double now = abel_seconds();
  if (rest->ends == 0) {
    const bool again = now - rest->ended < rest->length;
    rest->length = again ? fmin(4 * rest->length, LONGEST_REST) : SHORTEST_REST;
    rest->ends = now + rest->length;
  }
  if (now < rest->ends) return true;
  rest->ends = 0;
  rest->ended = now;
  atomic_fetch_sub(&runtime->resting, 1);
  atomic_store(&rest->resting, false);
  return false;
}
