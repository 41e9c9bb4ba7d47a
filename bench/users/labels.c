/* Label propagation from all nodes, the first example of docs/edges.md: as it stands there, and
 * with the promise that a higher label is useless. */
#include "bench/users/users.h"

static void reset(const problem *given) {
  for (abel_node node = 0; node < given->out->nodes; node++)
    ((uint32_t *)given->values)[node] = node;
}

static bool keep_lower(uint32_t *label, uint32_t offer) {
  if (offer >= *label) return false;
  *label = offer;
  return true;
}

static uint64_t lowest_first(uint32_t label) { return label; }
ABEL_DEFINE_EDGE_OPERATOR(spread, uint32_t, uint32_t, .receive = keep_lower)
ABEL_DEFINE_EDGE_OPERATOR(spread_in_order, uint32_t, uint32_t, .receive = keep_lower,
                          .priority = lowest_first, .drop = ABEL_DROP_WORSE_OR_EQUAL)

static void run(const problem *given, abel_edge_operator op) {
  const abel_async_options options = {given->in == given->out ? ABEL_FORWARD : ABEL_BOTH_WAYS};
  require(abel_edges_async(given->runtime, given->graph, op, (abel_nodes){.all = true}, &options));
}

static void with_promise(const problem *given) { run(given, spread_in_order(given->values, NULL)); }
static void without_promise(const problem *given) { run(given, spread(given->values, NULL)); }

/* `listed` has the last round that put each node on a list. */
static inline void offer(const abel_csr *csr, abel_node from, uint32_t *values, uint32_t *listed,
                         uint32_t round, appender *next) {
  const uint32_t label = ABEL_LOAD(&values[from]);
  for (uint64_t edge = csr->offsets[from]; edge < csr->offsets[from + 1]; edge++) {
    const abel_node to = csr->neighbours[edge];
    if (abel_atomic_min_u32(&values[to], label) > label &&
        abel_atomic_max_u32(&listed[to], round) < round)
      append(next, to);
  }
}

static void with_openmp(const problem *given) {
  size_t count = given->out->nodes;
  memset(given->spare, 0, count * sizeof(uint32_t));
  for (uint32_t round = 1; count > 0; round++) {
    const abel_node *active = given->lists[round % 2];
    size_t found = 0;
#pragma omp parallel
    {
      appender next;
      start_appending(&next, given->lists[1 - round % 2], &found);
#pragma omp for schedule(dynamic, 1024) nowait
      for (size_t i = 0; i < count; i++) {
        const abel_node node = round == 1 ? (abel_node)i : active[i];
        offer(given->out, node, given->values, given->spare, round, &next);
        if (given->in != given->out)
          offer(given->in, node, given->values, given->spare, round, &next);
      }
      flush(&next);
    }
    count = found;
  }
}

static double result(const void *values, abel_node node) {
  return ((const uint32_t *)values)[node];
}

const algorithm labels = {"labels", sizeof(uint32_t), reset, with_promise, with_openmp, result};
const algorithm plain_labels = {"plain-labels",  sizeof(uint32_t), reset,
                                without_promise, with_openmp,      result};
