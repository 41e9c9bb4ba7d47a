/* The little that the Python package cannot do through ctypes and the public calls. */
#include "graphs/graph.h"
#include "graphs/text/headings.h"

#include <abel/incremental.h>
#include <abel/progress.h>

#include <signal.h>

ABEL_API void abel_python_catch_interrupts(abel_runtime *runtime);
ABEL_API void abel_python_release_interrupts(void);
ABEL_API const abel_ids *abel_python_ids(const abel_graph *graph);
ABEL_API void abel_python_values(double *values, const abel_incremental *engine, uint32_t count);
ABEL_API const char *abel_python_end_words(int end);
ABEL_API const char *abel_python_version(void);

/* Only Python's main thread sets these. */
static _Atomic(abel_runtime *) interruptible;
static struct sigaction pythons_action;

/* Python's handler only notes the signal, and raises KeyboardInterrupt when the call returns. */
static void on_interrupt(int number) {
  abel_runtime *runtime = interruptible;
  if (runtime) abel_cancel(runtime);
  pythons_action.sa_handler(number);
}

void abel_python_catch_interrupts(abel_runtime *runtime) {
  if (interruptible) return;
  sigaction(SIGINT, NULL, &pythons_action);
  if (pythons_action.sa_flags & SA_SIGINFO || pythons_action.sa_handler == SIG_DFL ||
      pythons_action.sa_handler == SIG_IGN)
    return;
  struct sigaction ours = pythons_action;
  ours.sa_handler = on_interrupt;
  interruptible = runtime;
  sigaction(SIGINT, &ours, NULL);
}

void abel_python_release_interrupts(void) {
  abel_runtime *runtime = atomic_exchange(&interruptible, NULL);
  if (!runtime) return;
  sigaction(SIGINT, &pythons_action, NULL);
  abel_resume(runtime);
}

const abel_ids *abel_python_ids(const abel_graph *graph) { return &graph->ids; }

void abel_python_values(double *values, const abel_incremental *engine, uint32_t count) {
  for (abel_node node = 0; node < count; node++)
    values[node] = abel_incremental_value(engine, node);
}

const char *abel_python_end_words(int end) { return abel_plain_end_words[end]; }

const char *abel_python_version(void) { return ABEL_VERSION; }
