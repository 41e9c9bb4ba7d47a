/* Each thread holds its unclaimed blocks as a range in one atomic word. It claims from the front,
 * and a thief takes the back half. The word says all there is to know, so a compare-and-swap on it
 * is right whatever happened in between, and relaxed: it hands over indices, not data.
 *
 * The caller starts with all the blocks. The first helper to come deals out what is left, an even
 * part for each rank, and the parts of those that never come get stolen. */
#include "runtime/do_all.h"

#include "runtime/stats.h"
#include "runtime/team.h"
#include "runtime/trace.h"
#include "runtime/util.h"

#include <abel/stats.h>

enum { BLOCKS_PER_THREAD = 64, LARGEST_DEFAULT_BLOCK = 4096, LONGEST_CLAIM = BLOCKS_PER_THREAD };

typedef enum dealing { UNDEALT, BEING_DEALT, DEALT } dealing;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the order keeps writers apart. */
typedef struct do_all_job {
  abel_block_fn *body;
  void *context;
  uint64_t count;
  uint64_t block_size;
  uint64_t blocks_per_claim; /* 1 unless there are too many blocks to number in 32 bits */
  uint64_t claims;
  bool counted;
  bool has_own_blocks; /* whose size the caller has chosen */
  _Atomic(dealing) dealing;
  atomic_uint_least64_t iterations;
  abel_load load;
  const char *task; /* NULL if no one watches */
  atomic_uint_least64_t reported;
  ABEL_CACHE_ALIGNED atomic_uint_least64_t callers_range;
} do_all_job;

static uint64_t pack(uint64_t begin, uint64_t end) { return end << 32 | begin; }
static uint32_t begin_of(uint64_t range) { return (uint32_t)range; }
static uint32_t end_of(uint64_t range) { return (uint32_t)(range >> 32); }

static bool try_replace(atomic_uint_least64_t *range, uint64_t *seen, uint64_t replacement) {
  return atomic_compare_exchange_weak_explicit(range, seen, replacement, memory_order_relaxed,
                                               memory_order_relaxed);
}

static atomic_uint_least64_t *range_of(const abel_worker *worker, do_all_job *job, unsigned rank) {
  return rank ? abel_slot(worker->runtime->block_ranges, rank) : &job->callers_range;
}

/* Returns the claimed range, which is empty at the end. */
static uint64_t claim_front(atomic_uint_least64_t *range, uint32_t most) {
  uint64_t seen = atomic_load_explicit(range, memory_order_relaxed);
  uint64_t count;
  do count = min_u64(most, end_of(seen) - begin_of(seen));
  while (count && !try_replace(range, &seen, seen + count));
  return count ? pack(begin_of(seen), begin_of(seen) + count) : 0;
}

/* Acquire, and release below: the ranges hold what an earlier loop has left until they are dealt.
 */
static void await_deal(const abel_worker *worker, do_all_job *job) {
  for (abel_backoff backoff = {0};
       atomic_load_explicit(&job->dealing, memory_order_acquire) == BEING_DEALT;)
    abel_back_off(&backoff, worker->runtime);
}

static void deal(const abel_worker *worker, do_all_job *job) {
  dealing found = UNDEALT;
  if (!atomic_compare_exchange_strong(&job->dealing, &found, BEING_DEALT)) {
    await_deal(worker, job);
    return;
  }
  const uint64_t first_end = divide_up(job->claims, worker->team_size);
  uint64_t seen = atomic_load_explicit(&job->callers_range, memory_order_relaxed);
  uint64_t begin;
  do begin = max_u64(first_end, begin_of(seen));
  while (!try_replace(&job->callers_range, &seen, pack(begin_of(seen), begin)));
  for (unsigned rank = 1; rank < worker->team_size; rank++) {
    const uint64_t end = max_u64(begin, divide_up(job->claims * (rank + 1), worker->team_size));
    atomic_store_explicit(range_of(worker, job, rank), pack(begin, end), memory_order_relaxed);
    begin = end;
  }
  atomic_store_explicit(&job->dealing, DEALT, memory_order_release);
}

/* Moves another's blocks to this thread's range. */
static bool steal(const abel_worker *worker, do_all_job *job) {
  if (atomic_load_explicit(&job->dealing, memory_order_relaxed) == UNDEALT) return false;
  await_deal(worker, job);
  trace_activity(worker, ABEL_IS_STEALING);
  for (unsigned step = 1; step < worker->team_size; step++) {
    atomic_uint_least64_t *victim = range_of(worker, job, abel_nearest_rank(worker, step));
    uint64_t seen = atomic_load_explicit(victim, memory_order_relaxed);
    while (begin_of(seen) < end_of(seen)) {
      uint32_t middle = begin_of(seen) + (end_of(seen) - begin_of(seen)) / 2;
      if (!try_replace(victim, &seen, pack(begin_of(seen), middle))) continue;
      atomic_store_explicit(range_of(worker, job, worker->rank), pack(middle, end_of(seen)),
                            memory_order_relaxed);
      return true;
    }
  }
  return false;
}

/* Only whole thousandths are passed on, so that small blocks do not queue to report. */
static void report_block(const abel_worker *worker, do_all_job *job, uint64_t size) {
  uint64_t step = job->count / 1000 + 1;
  /* Relaxed: it is only shown. */
  uint64_t before = atomic_fetch_add_explicit(&job->reported, size, memory_order_relaxed);
  if (before / step != (before + size) / step || before + size == job->count)
    (void)abel_report_progress(worker->runtime, job->task, before + size, job->count);
}

/* Returns how many indices it ran. */
static uint64_t run_blocks(const abel_worker *worker, do_all_job *job, uint64_t first,
                           uint64_t blocks) {
  uint64_t start = first * job->block_size;
  uint64_t begin = start;
  /* To the operator, a loop that is shared at all has the whole pool, of which some take no block.
   */
  abel_worker shown = *worker;
  if (shown.team_size > 1) shown.team_size = worker->runtime->topology.threads;
  /* Blocks of the default size may be run as one, up to the largest default. */
  const bool merges = !job->has_own_blocks && blocks <= LONGEST_CLAIM &&
                      blocks * job->block_size <= LARGEST_DEFAULT_BLOCK;
  const uint64_t merged = merges ? blocks : 1;
  for (; blocks > 0 && begin < job->count && !abel_team_stopped(worker); blocks -= merged) {
    uint64_t end = begin + min_u64(merged * job->block_size, job->count - begin);
    job->body(&shown, begin, end, job->context);
    if (job->task) report_block(worker, job, end - begin);
    begin = end;
  }
  return begin - start;
}

/* While no helper would join yet, the blocks have proved tiny, and are claimed several at a time.
 */
static uint64_t run_and_steal(const abel_worker *worker, do_all_job *job) {
  if (worker->rank > 0) deal(worker, job);
  atomic_uint_least64_t *mine = range_of(worker, job, worker->rank);
  uint64_t done = 0;
  uint32_t length = 1;
  do {
    trace_activity(worker, ABEL_IS_BUSY);
    for (uint64_t claim; !abel_team_stopped(worker) && (claim = claim_front(mine, length));) {
      done += run_blocks(worker, job, begin_of(claim) * job->blocks_per_claim,
                         (end_of(claim) - begin_of(claim)) * job->blocks_per_claim);
      if (length > 1 && end_of(claim) == job->claims) break; /* it has ended young */
      const bool is_young = worker->rank == 0 && abel_call_helpers_when_due(worker->runtime);
      length = is_young && !job->has_own_blocks
                   ? (uint32_t)min_u64(8 * (uint64_t)length, LONGEST_CLAIM)
                   : 1;
    }
  } while (!abel_team_stopped(worker) && steal(worker, job));
  trace_activity(worker, ABEL_IS_IDLE);
  return done;
}

static void run_thread(const abel_worker *worker, void *argument) {
  do_all_job *job = argument;
  double start = job->counted ? abel_seconds() : 0;
  uint64_t done =
      worker->team_size > 1 ? run_and_steal(worker, job) : run_blocks(worker, job, 0, UINT64_MAX);
  if (!job->counted) return;
  /* Relaxed: read after the team has joined. */
  atomic_fetch_add_explicit(&job->iterations, done, memory_order_relaxed);
  abel_add_busy_time(&job->load, abel_seconds() - start);
}

static abel_status run_loop(abel_runtime *runtime, uint64_t count, abel_block_fn *body,
                            void *context, const abel_do_all_options *options,
                            abel_team_plan plan) {
  if (!body) return abel_fail(ABEL_ERROR_ARGUMENT, "do_all needs an operator");
  const char *name = options ? options->name : NULL;
  do_all_job job = {.body = body, .context = context, .count = count, .counted = name != NULL};
  job.has_own_blocks = options && options->block_size;
  job.block_size = job.has_own_blocks
                       ? options->block_size
                       : clamp_u64(count / BLOCKS_PER_THREAD / abel_thread_count(runtime), 1,
                                   LARGEST_DEFAULT_BLOCK);
  const uint64_t blocks = job.block_size == 1 ? count : divide_up(count, job.block_size);
  job.blocks_per_claim = blocks / UINT32_MAX + 1;
  job.claims = job.blocks_per_claim == 1 ? blocks : divide_up(blocks, job.blocks_per_claim);
  atomic_init(&job.callers_range, pack(0, job.claims));

  /* Others take the partitions of threads that rest. */
  const uint64_t threads =
      max_u64(blocks, 1) + (plan.is_large && blocks > 1 ? abel_resting_count(runtime) : 0);
  const unsigned most = abel_next_team_size(runtime);
  plan.size = (unsigned)min_u64(threads, plan.size && plan.size < most ? plan.size : most);
  if (!plan.name) plan.name = name ? name : "do_all";
  double start = name ? abel_seconds() : 0;
  if (options && runtime->watch.watcher) job.task = options->task;
  if (job.task) (void)abel_report_progress(runtime, job.task, 0, count);
  abel_status status = abel_run_team(runtime, plan, run_thread, &job);
  if (status || !name) return status;
  status = abel_stat_add(runtime, name, "Iterations", atomic_load(&job.iterations));
  double seconds = abel_seconds() - start;
  if (!status) status = abel_stat_time(runtime, name, "Time", seconds);
  return status ? status : abel_report_load(runtime, name, job.load, plan.size, seconds);
}

abel_status abel_do_all_blocks(abel_runtime *runtime, uint64_t count, abel_block_fn *body,
                               void *context, const abel_do_all_options *options) {
  return run_loop(runtime, count, body, context, options, (abel_team_plan){0});
}

typedef struct index_operator {
  abel_index_fn *body;
  void *context;
} index_operator;

static void call_for_each_index(const abel_worker *worker, uint64_t begin, uint64_t end,
                                void *argument) {
  const index_operator *wrapped = argument;
  abel_run_block(worker, begin, end, wrapped->body, wrapped->context);
}

abel_status abel_do_all(abel_runtime *runtime, uint64_t count, abel_index_fn *body, void *context,
                        const abel_do_all_options *options) {
  return abel_do_all_blocks(runtime, count, body ? call_for_each_index : NULL,
                            &(index_operator){body, context}, options);
}

abel_status abel_do_blocks_on(abel_runtime *runtime, unsigned threads, uint64_t count,
                              abel_block_fn *body, void *context, uint64_t block_size) {
  return run_loop(runtime, count, body, context, &(abel_do_all_options){.block_size = block_size},
                  (abel_team_plan){.size = threads});
}

abel_status abel_do_shared_blocks(abel_runtime *runtime, unsigned team, uint64_t count,
                                  abel_block_fn *body, void *context, uint64_t block_size) {
  return run_loop(
      runtime, count, body, context, &(abel_do_all_options){.block_size = block_size},
      (abel_team_plan){.size = team + abel_resting_count(runtime), .is_large = team > 1});
}

abel_status abel_do_partitions(abel_runtime *runtime, const char *name, unsigned count,
                               abel_index_fn *body, void *context) {
  return run_loop(runtime, count, call_for_each_index, &(index_operator){body, context},
                  &(abel_do_all_options){.block_size = 1},
                  (abel_team_plan){name, .size = runtime->meters ? 1 : 0, .is_large = true});
}

void abel_do_whole_blocks(abel_runtime *runtime, uint64_t count, abel_block_fn *body, void *context,
                          const abel_do_all_options *options) {
  (void)run_loop(runtime, count, body, context, options, (abel_team_plan){.kind = ABEL_WHOLE_TEAM});
}

void abel_do_whole(abel_runtime *runtime, uint64_t count, abel_index_fn *body, void *context,
                   const abel_do_all_options *options) {
  abel_do_whole_blocks(runtime, count, call_for_each_index, &(index_operator){body, context},
                       options);
}
