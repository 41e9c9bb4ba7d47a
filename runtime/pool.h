/* The inside of a runtime. */
#ifndef ABEL_RUNTIME_POOL_H
#define ABEL_RUNTIME_POOL_H

#include "runtime/barrier.h"
#include "runtime/contention.h"
#include "runtime/membership.h"
#include "runtime/progress.h"
#include "runtime/status.h"
#include "runtime/topology.h"

#include <abel/memory.h>

#include <pthread.h>

/* Each thread waits on a line of its own, so that a small team does not disturb the others. */
typedef struct ABEL_CACHE_ALIGNED abel_pool_thread {
  abel_gate gate;
  abel_rest rest;
  abel_runtime *runtime;
  pthread_t handle;
} abel_pool_thread;

/* The loop that is running, on one line. The caller writes the plain fields before it opens the
 * loop, and only members read them. */
typedef struct ABEL_CACHE_ALIGNED abel_posted_loop {
  abel_membership membership;
  abel_gate emptied;
  abel_thread_fn *body;
  void *context;
  struct abel_team *team;
  unsigned size;
  int caller_cpu;
  atomic_uint next_to_call;
} abel_posted_loop;

/* What only the caller of a loop uses, in seconds of abel_seconds. */
typedef struct abel_caller_clock {
  double began;
  double latest;   /* look at the clock */
  double unshared; /* in the latest loops, which helpers would have joined had they been awake */
} abel_caller_clock;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order keeps writers apart. */
struct abel_runtime {
  pthread_mutex_t turn; /* held while a loop runs */
  abel_caller_clock clock;
  pthread_mutex_t stats_lock;
  struct abel_stat *stats;
  abel_watch watch;
  abel_posted_loop posted;
  abel_barrier_tree barrier; /* its alignment keeps those off the lines of what is only read: */
  abel_runtime_options options;
  atomic_bool cancelled;
  atomic_bool ending;
  atomic_uint resting; /* threads; see runtime/contention.h */
  atomic_uint forks;   /* that led to the process in which its threads were started */
  abel_topology topology;
  abel_pool_thread *threads;
  unsigned threads_started;
  struct abel_trace *trace; /* NULL unless one is being taken */
  abel_slots *meters;       /* likewise; see runtime/meter.h */
  bool fine_grained;        /* for tests: little work earns many threads, and at once */
  bool as_if_huge;          /* for tests: takes the paths that are meant for very large graphs */
  abel_slots *block_ranges; /* by thread, for do_all */
  abel_slots *spare_slabs;  /* by socket, for the chunk pool */
};

/* A fork leaves the child no threads. This starts them anew in a runtime that was inherited. */
abel_status abel_recover_from_fork(abel_runtime *runtime);

abel_slots *abel_slots_create(abel_runtime *runtime, unsigned count, size_t size);

#endif
