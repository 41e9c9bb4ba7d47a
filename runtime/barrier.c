/* Every node is left empty, so the next team may be of another size. */
#include "runtime/barrier.h"

#include "runtime/status.h"
#include "runtime/team.h"
#include "runtime/trace.h"
#include "runtime/util.h"

#include <stdlib.h>
#include <string.h>

enum { FAN_IN = 4, HAS_LEFT = 1 /* a flag of the tally */ };

/* The levels of the tree lie one after another, leaves first. */
struct ABEL_CACHE_ALIGNED abel_barrier_node {
  atomic_uint arrived;
  abel_tally brought[FAN_IN];
};

abel_status abel_barrier_init(abel_barrier_tree *tree, unsigned threads) {
  /* A tree has fewer inner nodes than leaves. */
  tree->nodes = aligned_alloc(ABEL_CACHE_LINE, threads * sizeof *tree->nodes);
  if (!tree->nodes) return abel_out_of_memory();
  abel_barrier_clear(tree, threads);
  return ABEL_OK;
}

void abel_barrier_clear(abel_barrier_tree *tree, unsigned team_size) {
  memset(tree->nodes, 0, team_size * sizeof *tree->nodes);
}

void abel_barrier_free(abel_barrier_tree *tree) { free(tree->nodes); }

static abel_tally combine(const abel_tally *tallies, unsigned count) {
  abel_tally all = tallies[0];
  for (unsigned i = 1; i < count; i++) {
    all.least = min_u64(all.least, tallies[i].least);
    all.sum += tallies[i].sum;
    all.flags |= tallies[i].flags;
  }
  return all;
}

void abel_barrier_arrive(abel_barrier_tree *tree, unsigned rank, unsigned team_size,
                         abel_tally tally) {
  struct abel_barrier_node *level = tree->nodes;
  for (unsigned width = team_size, place = rank; width > 1; place /= FAN_IN) {
    struct abel_barrier_node *node = &level[place / FAN_IN];
    unsigned expected = (unsigned)min_u64(FAN_IN, width - place / FAN_IN * FAN_IN);
    node->brought[place % FAN_IN] = tally;
    /* Each arrival releases its writes, and the last acquires them all and carries them up. */
    if (atomic_fetch_add_explicit(&node->arrived, 1, memory_order_acq_rel) + 1 < expected) return;
    /* Relaxed: nobody comes again before the gate opens. */
    atomic_store_explicit(&node->arrived, 0, memory_order_relaxed);
    tally = combine(node->brought, expected);
    width = (unsigned)divide_up(width, FAN_IN);
    level += width;
  }
  tree->release.tally = tally;
  abel_gate_open(&tree->release.gate);
}

static abel_tally meet(const abel_worker *worker, abel_tally tally) {
  if (worker->team_size == 1) return tally;
  abel_barrier_tree *tree = &worker->runtime->barrier;
  unsigned seen = abel_gate_generation(&tree->release.gate);
  abel_barrier_arrive(tree, worker->rank, worker->team_size, tally);
  abel_gate_wait(&tree->release.gate, seen, worker->runtime);
  return tree->release.tally; /* stable until this thread arrives again */
}

void abel_barrier_leave(const abel_worker *worker) {
  trace_activity(worker, ABEL_IS_IDLE);
  /* Relaxed: each thread that has to see it has set it. */
  if (atomic_load_explicit(&worker->team->broken, memory_order_relaxed)) return;
  const abel_tally left = {.flags = HAS_LEFT};
  if (worker->rank == 0)
    meet(worker, left);
  else
    abel_barrier_arrive(&worker->runtime->barrier, worker->rank, worker->team_size, left);
}

void abel_barrier(const abel_worker *worker) {
  struct abel_team *team = worker->team;
  if (team->kind != ABEL_MEETING_TEAM) {
    abel_stop(worker, abel_fail(ABEL_ERROR_ARGUMENT,
                                "abel_barrier is only for abel_on_each: in do_all and for_each, "
                                "the threads do not all come to it"));
    return;
  }
  /* Relaxed: each thread that has to see it has set it. */
  if (atomic_load_explicit(&team->broken, memory_order_relaxed)) return;
  trace_activity(worker, ABEL_IS_IDLE);
  const abel_tally met = meet(worker, (abel_tally){0});
  trace_activity(worker, ABEL_IS_BUSY);
  if (!(met.flags & HAS_LEFT)) return;
  atomic_store_explicit(&team->broken, true, memory_order_relaxed);
  abel_stop(worker, abel_fail(ABEL_ERROR_ARGUMENT,
                              "a thread returned while others waited at abel_barrier; all must "
                              "call it equally often"));
}
