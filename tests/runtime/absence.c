/* Loops finish without threads that never start. Those are held in a signal handler meanwhile. */
#include "runtime/team.h"
#include "tests/runtime/fixture.h"
#include "tests/support/await.h"

#include <signal.h>

enum { ITEMS = 1 << 17 };

static uint64_t held;
static uint64_t released;

static void hold(int signal) {
  (void)signal;
  abel_atomic_add_u64(&held, 1);
  while (!ABEL_LOAD(&released)) usleep(1000);
}

static void do_nothing(const abel_worker *worker, void *context) { (void)worker, (void)context; }

/* Holds the threads whose bits are set, runs the check, and sees that they serve again. */
static void without_threads(unsigned threads, unsigned absent, void (*check)(abel_runtime *)) {
  abel_runtime *runtime = runtime_of(threads);
  runtime->fine_grained = true;
  /* A thread that is held while it starts may have the allocator's lock. */
  ASSERT_OK(abel_on_each(runtime, do_nothing, NULL));
  held = released = 0;
  cr_assert_eq(sigaction(SIGPROF, &(struct sigaction){.sa_handler = hold}, NULL), 0);
  for (unsigned thread = 1; thread < threads; thread++)
    if (absent >> thread & 1) pthread_kill(runtime->threads[thread].handle, SIGPROF);
  cr_assert(await_count(&held, (uint64_t)__builtin_popcount(absent)));
  check(runtime);
  ABEL_STORE(&released, 1);
  check(runtime);
  abel_runtime_destroy(runtime);
}

static void in_every_absence(void (*check)(abel_runtime *)) {
  without_threads(2, 0x02, check);
  without_threads(8, 0xfe, check);
  without_threads(8, 0x2a, check);
}

static void visit(const abel_worker *worker, uint64_t index, void *visits) {
  (void)worker;
  ((uint32_t *)visits)[index]++;
}

static void check_do_all(abel_runtime *runtime) {
  uint32_t *visits = zeroed(runtime, ITEMS, sizeof *visits);
  ASSERT_OK(abel_do_all(runtime, ITEMS, visit, visits, NULL));
  assert_all_equal(visits, ITEMS, 1);
  abel_free(visits);
}

Test(absence, do_all) { in_every_absence(check_do_all); }

/* Item i makes 2i + 1 by pushing and 2i + 2 by sending, or by pushing too. */
typedef struct tree {
  uint32_t *visits;
  bool sends;
} tree;

static unsigned owner_of(const abel_loop *loop, uint32_t item) {
  return item / 2 % loop->worker->team_size;
}

static void branch(abel_loop *loop, uint32_t item, void *context) {
  const tree *job = context;
  const abel_worker *worker = loop->worker;
  const bool is_astray =
      job->sends && item && item % 2 == 0 && worker->rank != owner_of(loop, item);
  job->visits[item] += !is_astray && worker->thread == worker->rank;
  for (uint32_t child = 2 * item + 1; child <= 2 * item + 2 && child < ITEMS; child++)
    if (job->sends && child % 2 == 0)
      abel_send(loop, owner_of(loop, child), &child, sizeof child);
    else
      abel_push_at(loop, bit_width(child), &child, sizeof child);
}
ABEL_DEFINE_FOR_EACH(walk_tree, uint32_t, branch)

static void check_for_each(abel_runtime *runtime) {
  const abel_worklist by_bucket = abel_obim(&(abel_obim_options){.barrier = true});
  const abel_worklist lists[] = {
      abel_fifo(NULL),
      abel_lifo(&(abel_chunked_options){.no_stealing = true}),
      abel_bulk_synchronous(NULL),
      by_bucket,
      abel_owner_computes(&(abel_owner_options){.chunk_size = 1}), /* mailboxes overflow */
      abel_owner_computes(&(abel_owner_options){.pushes = by_bucket})};
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    tree job = {zeroed(runtime, ITEMS, sizeof(uint32_t)), lists[i].policy->outbox != NULL};
    ASSERT_OK(walk_tree(runtime, lists[i], (abel_work){.range = true, .count = 1}, &job));
    assert_all_equal(job.visits, ITEMS, 1);
    abel_free(job.visits);
  }
}

Test(absence, for_each) { in_every_absence(check_for_each); }

static void check_edge_loops(abel_runtime *runtime) {
  abel_graph *graph;
  ASSERT_OK(abel_graph_generate(&graph, runtime, ABEL_KRONECKER, 11, NULL));
  abel_values distances;
  ASSERT_OK(abel_sssp(&distances, runtime, graph, 0, NULL));
  ASSERT_OK(abel_sssp_check(runtime, graph, 0, distances));
  for (abel_round_mode mode = ABEL_ROUND_AUTO; mode <= ABEL_ROUND_BINS; mode++) {
    abel_fill(runtime, (uint32_t *)distances.data + 1, 0xff,
              (abel_out_edges(graph)->nodes - 1) * sizeof(uint32_t));
    abel_frontier *frontier;
    ASSERT_OK(abel_frontier_create(&frontier, runtime, graph,
                                   abel_algebra(ABEL_KEEP_MIN, ABEL_ADD_WEIGHT, distances),
                                   &(abel_frontier_options){.mode = mode}));
    ASSERT_OK(abel_frontier_set(frontier, abel_node_list(&(abel_node){0}, 1)));
    ASSERT_OK(abel_frontier_advance(frontier, ABEL_UNTIL_EMPTY));
    ASSERT_OK(abel_sssp_check(runtime, graph, 0, distances));
    abel_frontier_destroy(frontier);
  }
  abel_free(distances.data);
  abel_graph_destroy(graph);
}

Test(absence, edge_loops) { in_every_absence(check_edge_loops); }

static void count_thread(const abel_worker *worker, void *count) {
  (void)worker;
  abel_atomic_add_u64(count, 1);
}

static void await_the_other(const abel_worker *worker, uint64_t index, void *count) {
  (void)index;
  abel_atomic_add_u64(count, 1);
  if (!await_count(count, 2)) abel_stop(worker, abel_fail(ABEL_ERROR_CHECK, "none came"));
}

Test(absence, a_thread_that_rests_still_comes_where_it_is_needed) {
  abel_runtime *runtime = runtime_of(2);
  uint64_t counts[2] = {0};
  abel_send_to_rest(runtime, 1);
  ASSERT_OK(abel_on_each(runtime, count_thread, &counts[0]));
  cr_assert_eq(counts[0], 2);
  abel_send_to_rest(runtime, 1);
  ASSERT_OK(abel_do_all(runtime, 2, await_the_other, &counts[1], NULL));
  abel_send_to_rest(runtime, 1);
  check_for_each(runtime);
  abel_runtime_destroy(runtime);
}
