/* The runtime: a pool of threads laid out over the machine, on which every loop runs.
 *
 * The thread that starts a loop takes part in it as thread 0. The others join if and when they get
 * to run, and the loop ends without those that do not; only abel_on_each waits for all. Several
 * threads may share a runtime; their loops run one after another. A loop started inside a loop runs
 * inline, as a team of one.
 *
 * A loop holds its runtime like a lock, so threads that nest loops of different runtimes must all
 * nest them in the same order. In the child of a fork, the first loop starts the threads anew. A
 * child that is forked inside an operator must not return from it, but call exec or _exit.
 *
 * In C++, an exception that leaves an operator ends the program by std::terminate, on whichever
 * thread, as in the standard's parallel algorithms. Catch it there, and call abel_stop. */
#ifndef ABEL_RUNTIME_H
#define ABEL_RUNTIME_H

#include <abel/status.h>

ABEL_BEGIN_DECLS

#define ABEL_MAX_THREADS 4096
#define ABEL_LEAST_STACK_SIZE (512 << 10)

typedef struct abel_runtime abel_runtime;

typedef struct abel_runtime_options {
  /* 0: ABEL_THREADS, or else as many as the affinity mask, the cgroup CPU quota and OMP_NUM_THREADS
   * allow. A caller that OpenMP has bound to a place counts as having all the places. */
  unsigned threads;
  bool no_pinning;
  bool no_numa;
  bool no_huge_pages;
  bool no_sync;      /* for scratch work: written files need not outlast a power loss */
  size_t stack_size; /* in bytes, of each thread but the caller; 0: `ulimit -s`, and 8 MB or more */
} abel_runtime_options;

/* `options` may be NULL, here and wherever a call takes options. */
ABEL_API abel_status abel_runtime_create(abel_runtime **runtime,
                                         const abel_runtime_options *options);
/* Accepts NULL, like every other destructor. */
ABEL_API void abel_runtime_destroy(abel_runtime *runtime);

ABEL_API unsigned abel_thread_count(const abel_runtime *runtime);
/* A socket is a group of cores that share a last-level cache. Only those in use are counted. */
ABEL_API unsigned abel_socket_count(const abel_runtime *runtime);

/* One thread's place in a running loop. In for_each, a thread may stand in for one that is absent,
 * and then has all of that one's numbers. No two threads have the same numbers at the same time. */
typedef struct abel_worker {
  abel_runtime *runtime;
  unsigned thread;    /* index into per-thread storage */
  unsigned socket;    /* index into per-socket storage */
  unsigned rank;      /* position in the team: `thread`, or 0 in an inline loop */
  unsigned team_size; /* the thread count or abel_work's limit; 1 in an inline loop */
  struct abel_team *team;
} abel_worker;

/* Runs `body` once on every thread. There is nothing to inline: it is one call a thread. */
typedef void abel_thread_fn(const abel_worker *worker, void *context);
ABEL_API abel_status abel_on_each(abel_runtime *runtime, abel_thread_fn *body, void *context);

/* Waits for the whole team, and makes what each wrote before it visible to all. It is only for
 * abel_on_each, where every thread must make the same number of calls, also after abel_stop. Any
 * other use ends the loop with an error. */
ABEL_API void abel_barrier(const abel_worker *worker);

/* Ends the loop early: each thread finishes the block or chunk that it holds and takes no other.
 * With ABEL_OK this is a plain break. Otherwise the loop returns the first such status, with the
 * message that this thread has now: abel_stop(worker, abel_fail(...)). */
ABEL_API void abel_stop(const abel_worker *worker, abel_status status);
/* Also true once the runtime is cancelled. */
ABEL_API bool abel_stopped(const abel_worker *worker);

/* The team's ranks, and the runtime's sockets, by distance from this worker; step 0 is its own. */
ABEL_API unsigned abel_nearest_rank(const abel_worker *worker, unsigned step);
ABEL_API unsigned abel_nearest_socket(const abel_worker *worker, unsigned step);

/* Where part `part` begins when [0, count) is cut into `parts` even parts. */
ABEL_INLINE uint64_t abel_part_begin(uint64_t count, uint64_t parts, uint64_t part) {
  return count / parts * part + count % parts * part / parts;
}

ABEL_END_DECLS
#endif
