#include "algorithms/common/views.h"
#include "graphs/graph.h"
#include "runtime/util.h"
#include "runtime/wait.h"

#include <abel/atomics.h>
#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/mis.h>
#include <abel/speculate.h>
#include <abel/worklists.h>

typedef enum standing { UNDECIDED, MEMBER, LEFT_OUT } standing;

enum { BLOCK = 256, LOOKAHEAD = 32, STEP = 4, FEW_THREADS = 4, REGION = 1 << 18 };

typedef struct choosing {
  abel_csr csr;
  uint8_t *standings; /* with one more place, to look ahead to */
  abel_guard *guards;
  uint32_t *members;
  uint64_t next; /* node to hand out */
} choosing;

/* Lists go in steps, so that a short one takes no branch. The node itself stands in past the end.
 */
ABEL_INLINE abel_node neighbour_or_self(const abel_csr *csr, abel_node node, uint64_t edge) {
  abel_node past = 0 - (abel_node)(edge >= csr->offsets[node + 1]);
  return (csr->neighbours[edge] & ~past) | (node & past);
}

ABEL_INLINE bool stays_within(const abel_csr *csr, abel_node node, uint64_t begin, uint64_t end) {
  bool within = true;
  uint64_t edge = csr->offsets[node];
  do
    for (size_t i = 0; i < STEP; i++)
      within &= neighbour_or_self(csr, node, edge++) - begin < end - begin;
  while (edge < csr->offsets[node + 1]);
  return within;
}

ABEL_INLINE void join(const choosing *job, abel_node node) {
  uint64_t edge = job->csr.offsets[node];
  uint64_t last = job->csr.offsets[node + 1];
  do {
    abel_node others[STEP];
    for (size_t i = 0; i < STEP; i++) others[i] = neighbour_or_self(&job->csr, node, edge++);
    for (size_t i = 0; i < STEP; i++) job->standings[others[i]] = LEFT_OUT;
  } while (edge < last);
  job->standings[node] = MEMBER;
}

/* It reads only the members' edges, which is hard to beat with few threads. */
static void choose_serially(const choosing *given) {
  const choosing job = *given;
  for (abel_node node = 0; node < job.csr.nodes; node++) {
    uint64_t soon = min_u64(node + (uint64_t)LOOKAHEAD, job.csr.nodes);
    __builtin_prefetch(&job.csr.neighbours[job.standings[soon] ? 0 : job.csr.offsets[soon]]);
    if (!job.standings[node]) join(&job, node);
  }
}

/* The same within a region, for the nodes that have no edge out of it. */
static void choose_in_region(const abel_worker *worker, uint64_t begin, uint64_t end,
                             void *context) {
  (void)worker;
  const choosing job = *(const choosing *)context;
  for (abel_node node = (abel_node)begin; node < end; node++)
    if (!job.standings[node] && stays_within(&job.csr, node, begin, end)) join(&job, node);
}

static abel_status choose_by_regions(abel_runtime *runtime, choosing *job) {
  abel_status status = abel_do_all_blocks(runtime, job->csr.nodes, choose_in_region, job,
                                          &(abel_do_all_options){.block_size = REGION});
  const uint8_t *end = job->standings + job->csr.nodes;
  for (const uint8_t *at = job->standings;
       !status && (at = memchr(at, UNDECIDED, (size_t)(end - at))); at++)
    join(job, (abel_node)(at - job->standings));
  return status;
}

/* Blocks are handed out in order, so the lowest that is under way never waits. Relaxed: a standing
 * publishes only itself. */
static void choose_in_order(const abel_worker *worker, void *context) {
  choosing *job = context;
  const abel_csr csr = job->csr;
  for (uint64_t first; (first = abel_atomic_add_u64(&job->next, BLOCK)) < csr.nodes;)
    for (uint64_t node = first; node < min_u64(first + BLOCK, csr.nodes); node++) {
      uint8_t seen = LEFT_OUT;
      for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1] && seen != MEMBER;
           edge++)
        for (abel_backoff backoff = {0};
             csr.neighbours[edge] < node &&
             !(seen = ABEL_LOAD(&job->standings[csr.neighbours[edge]]));)
          abel_back_off(&backoff, worker->runtime);
      ABEL_STORE(&job->standings[node], (uint8_t)(seen == MEMBER ? LEFT_OUT : MEMBER));
    }
}

static void seed_node(abel_loop *loop, uint64_t node, void *context) {
  (void)context;
  abel_push(loop, &(abel_node){(abel_node)node}, sizeof(abel_node));
}

static void try_to_join(abel_iteration *iteration, const void *item, void *context) {
  const choosing *job = context;
  abel_node node = *(const abel_node *)item;
  const abel_node *first = job->csr.neighbours + job->csr.offsets[node];
  const abel_node *end = job->csr.neighbours + job->csr.offsets[node + 1];
  if (!abel_acquire(iteration, &job->guards[node]) || job->standings[node] != UNDECIDED) return;
  for (const abel_node *at = first; at < end; at++)
    if (!abel_acquire(iteration, &job->guards[*at])) return;
  if (!abel_commit(iteration)) return;
  for (const abel_node *at = first; at < end; at++) job->standings[*at] = LEFT_OUT;
  job->standings[node] = MEMBER;
}

static void list_member(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const choosing job = *(const choosing *)context;
  for (uint64_t node = begin; node < end; node++) job.members[node] = job.standings[node] == MEMBER;
}

static abel_status choose(abel_runtime *runtime, choosing *job, abel_mis_algorithm algorithm) {
  if (algorithm == ABEL_MIS_AUTO && job->csr.nodes > REGION && !abel_is_scattered(&job->csr))
    return choose_by_regions(runtime, job);
  if (algorithm == ABEL_MIS_AUTO)
    algorithm = abel_thread_count(runtime) <= FEW_THREADS ? ABEL_MIS_SERIAL : ABEL_MIS_ORDERED;
  if (algorithm == ABEL_MIS_ORDERED) return abel_on_each(runtime, choose_in_order, job);
  if (algorithm == ABEL_MIS_SERIAL) {
    choose_serially(job);
    return ABEL_OK;
  }
  job->guards = abel_alloc(runtime, job->csr.nodes, sizeof *job->guards, ABEL_INTERLEAVED);
  if (!job->guards) return ABEL_ERROR_MEMORY;
  abel_status status = abel_speculate(
      runtime, abel_fifo(NULL),
      (abel_work){sizeof(abel_node), NULL, job->csr.nodes, seed_node, "IndependentSet"},
      try_to_join, job,
      &(abel_speculate_options){.deterministic = algorithm == ABEL_MIS_DETERMINISTIC});
  abel_free(job->guards);
  return status;
}

abel_status abel_mis(abel_values *members, abel_runtime *runtime, const abel_graph *graph,
                     const abel_mis_options *options) {
  abel_mis_algorithm algorithm = options ? options->algorithm : ABEL_MIS_AUTO;
  abel_view view = {0};
  abel_status status = abel_result_create(members, runtime, graph, ABEL_U32);
  if (algorithm > ABEL_MIS_DETERMINISTIC)
    status =
        abel_fail(ABEL_ERROR_ARGUMENT, "%d is no algorithm for an independent set", (int)algorithm);
  if (!status) status = abel_view_as(&view, runtime, graph, ABEL_UNDIRECTED);
  if (!status) {
    choosing job = {*view.csr,
                    abel_alloc(runtime, view.csr->nodes + (size_t)1, 1, ABEL_INTERLEAVED),
                    .members = members->data};
    status = job.standings ? choose(runtime, &job, algorithm) : ABEL_ERROR_MEMORY;
    if (!status) status = abel_do_all_blocks(runtime, job.csr.nodes, list_member, &job, NULL);
    abel_free(job.standings);
  }
  abel_view_release(&view);
  return abel_result_settle(members, status);
}
