/* The filter of bounds, whatever its scale and vectors: it never drops a node's best message,
 * unless that is under the floor and the node is then flagged. */
#include "engines/edges/bounds.h"
#include "tests/support/support.h"

enum { NODES = 300, BATCHES = 6 };

/* Around the base, at the end of the scale, and anywhere. */
static uint64_t draw_priority(const edge_bounds *bounds, uint64_t seed) {
  uint64_t bits = scramble(seed);
  uint64_t near = (bits >> 8) % (UINT64_C(7) << bounds->shift) - (UINT64_C(3) << bounds->shift);
  if (bits % 8 == 0) return bits;
  return bounds->base + near + (bits % 2 ? (uint64_t)BEST_GRADE << bounds->shift : 0);
}

/* Returns how many messages it dropped. */
static size_t assert_best_pass(edge_scratch *scratch, const edge_bounds *bounds) {
  uint64_t best[2][NODES]; /* that were sent, and that passed */
  memset(best, 0xff, sizeof best);
  abel_edge_batch *batch = &scratch->in_flight;
  uint64_t *messages = batch->messages;
  size_t dropped = 0;
  for (uint64_t round = 0; round < BATCHES; round++) {
    size_t count = batch->count = BATCH / 2 - 7 * round;
    for (size_t i = 0; i < count; i++) {
      abel_node node = batch->nodes[i] = (abel_node)(scramble(~(round * BATCH + i)) % NODES);
      messages[i] = batch->priorities[i] = draw_priority(bounds, round * BATCH + i);
      best[0][node] = min_u64(best[0][node], messages[i]);
    }
    abel_filter_messages(bounds, scratch, 0, 1);
    for (size_t i = 0; i < batch->count; i++)
      best[1][batch->nodes[i]] = min_u64(best[1][batch->nodes[i]], messages[i]);
    dropped += count - batch->count;
  }
  uint8_t is_late[NODES];
  abel_flag_below_floor(is_late, bounds, 0, NODES);
  for (size_t node = 0; node < NODES; node++)
    cr_assert(best[0][node] == best[1][node] || is_late[node]);
  return dropped;
}

static void try_scales(const abel_worker *worker, void *context) {
  edge_job *job = context;
  const edge_scales scales[] = {{0, 0, 0},
                                {0, 40, 100},
                                {0, 1000, 1000},
                                {0, 5000, 9000},
                                {0, UINT64_C(1) << 63, UINT64_MAX}};
  for (job->vectors = ABEL_SCALAR; job->vectors <= abel_usable_vectors(); job->vectors++)
    for (size_t i = 0; i < 2 * COUNT_OF(scales); i++) {
      edge_bounds bounds = {0};
      ASSERT_OK(abel_bounds_create(&bounds, job, scales[i / 2]));
      if (i % 2) abel_bounds_set_floor(&bounds, bounds.base, UINT64_MAX);
      cr_assert_gt(assert_best_pass(scratch_of(job, worker, 0), &bounds), 0);
      abel_free(bounds.rows);
    }
}

Test(edge_bounds, the_best_message_always_passes) {
  abel_runtime *runtime = team_runtime(0);
  abel_graph *graph = graph_of(runtime, EDGES(NODES, ABEL_NONE, {0, 1, 1}));
  const abel_values values = {ABEL_U64, (uint64_t[NODES]){0}};
  edge_job job;
  ASSERT_OK(abel_edge_job_init(&job, runtime, graph, abel_algebra(ABEL_KEEP_MIN, 0, values),
                               ABEL_FORWARD, 0));
  ASSERT_OK(abel_on_each(runtime, try_scales, &job));
  abel_edge_job_release(&job);
  abel_graph_destroy(graph);
}
