/* What the engine's two solvers, for monotone rules and for PageRank, have in common. */
#ifndef ABEL_ENGINES_INCREMENTAL_ENGINE_H
#define ABEL_ENGINES_INCREMENTAL_ENGINE_H

#include "graphs/dynamic/dynamic.h"

#include <abel/atomics.h>
#include <abel/incremental.h>

typedef struct abel_solver {
  /* Makes room for the graph's capacity, and starts the nodes from engine->nodes on. */
  abel_status (*grow)(abel_incremental *engine);
  /* The graph has had these updates. */
  abel_status (*repair)(abel_incremental *engine, const abel_update *updates, size_t count,
                        const bool *applied);
  /* For an update between nodes that exist. It reads only what repairs write. */
  bool (*is_safe)(const abel_incremental *engine, const abel_update *update);
  double (*value)(const abel_incremental *engine, abel_node node);
  abel_status (*check)(const abel_incremental *engine, const abel_graph *snapshot);
  void (*release)(abel_incremental *engine);
} abel_solver;

/* The values that a repair has touched, as they were. Kept only while someone watches. */
typedef struct change_log {
  abel_change_fn *changed;
  void *context;
  bool *touched;
  double *before;
  uint64_t *nodes;
  uint64_t count;
} change_log;

/* The first member of each solver's own state. */
struct abel_incremental {
  const abel_solver *solver;
  abel_dynamic *graph;
  uint32_t nodes;
  uint32_t capacity;
  bool no_negative_weights;
  bool broken;
  change_log log;
  abel_update expected[ABEL_EXPECT_AHEAD / 2]; /* a ring */
  unsigned next_expected;
  const char *states; /* the solver's, by node, for prefetching */
  size_t state_size;
  bool *applied; /* for callers who pass no array */
  size_t applied_capacity;
};

/* Gives a new engine its arrays. */
abel_status abel_incremental_start(abel_incremental *engine);

/* Fails if the engine would refuse the update. */
abel_status abel_incremental_admit(const abel_incremental *engine, const abel_update *update);

/* Call it before a value changes. Threads may do so at once, for different nodes. */
ABEL_INLINE void log_change(abel_incremental *engine, abel_node node, double before) {
  change_log *log = &engine->log;
  if (!log->changed || log->touched[node]) return;
  log->touched[node] = true;
  log->before[node] = before;
  log->nodes[abel_atomic_add_u64(&log->count, 1)] = node;
}

#endif
