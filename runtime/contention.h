/* Sharing the CPUs with other programs.
 *
 * A thread that loses its CPU while it holds work stalls its whole team for a time slice. So each
 * member of a team watches how long the kernel has kept it waiting. One that waits much "rests": it
 * keeps out of short loops for a while, and for longer each time that it finds the same again. The
 * caller cannot rest, so it has the nearest helper do so, and the kernel can move it to that CPU.
 */
#ifndef ABEL_RUNTIME_CONTENTION_H
#define ABEL_RUNTIME_CONTENTION_H

#include <abel/runtime.h>

#include <stdatomic.h>

#define ABEL_LONGEST_STALL 8e-3 /* seconds: about two time slices */

/* One helper's. Only the flag is shared, and it is relaxed, as it only steers. */
typedef struct abel_rest {
  atomic_bool resting;
  double ends; /* in abel_seconds; 0: it has yet to notice the flag */
  double ended;
  double length;
} abel_rest;

static inline bool is_resting(const abel_rest *rest) {
  return atomic_load_explicit(&rest->resting, memory_order_relaxed);
}

unsigned abel_resting_count(const abel_runtime *runtime);

/* For a thread that has worked with others. `now` need only be recent. */
void abel_watch_contention(abel_runtime *runtime, unsigned thread, double now);

/* Starts a helper's rest. Returns false if it rests already. */
bool abel_send_to_rest(abel_runtime *runtime, unsigned thread);

/* For the helper itself. It ends the rest when that is due. */
bool abel_goes_on_resting(abel_runtime *runtime, abel_rest *rest);

#endif
