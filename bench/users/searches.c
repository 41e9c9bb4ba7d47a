/* 64 breadth-first searches at once, with a bit of one word for each. On a graph of high diameter
 * they seldom meet, so they stop after the round that brings the turns to four a node. */
#include "bench/users/users.h"
#include "runtime/util.h"

enum { SEARCHES = 64, TURNS_A_NODE = 4, PULL_FROM_ONE_IN = 16 };

typedef struct visits {
  uint64_t seen;
  uint64_t fresh; /* the searches that came in the last round */
} visits;

static void reset(const problem *given) {
  memset(given->values, 0, given->out->nodes * sizeof(visits));
  memset(given->spare, 0, given->out->nodes * sizeof(uint64_t));
}

/* Lists the distinct sources in the first list, and returns their number. */
static size_t start(const problem *given) {
  visits *nodes = given->values;
  size_t count = 0;
  for (uint64_t bit = 0; bit < SEARCHES; bit++) {
    const uint64_t edge = scramble((uint64_t)given->source * SEARCHES + bit) % given->in->edges;
    const abel_node source = given->in->neighbours[edge];
    if (!nodes[source].seen) given->lists[0][count++] = source;
    nodes[source].seen = nodes[source].fresh |= (uint64_t)1 << bit;
  }
  return count;
}

static bool goes_on(const problem *given, uint64_t *turns, size_t active) {
  const bool within_limit = *turns < (uint64_t)TURNS_A_NODE * given->out->nodes;
  *turns += active;
  return active > 0 && within_limit;
}

static uint64_t send_fresh(visits *self) {
  const uint64_t fresh = self->fresh;
  self->fresh = 0;
  return fresh;
}

static bool take_new(visits *self, uint64_t arrived) {
  const uint64_t fresh = arrived & ~self->seen;
  self->seen |= fresh;
  self->fresh |= fresh;
  return fresh != 0;
}

static bool has_all(visits self) { return self.seen == UINT64_MAX; }
static uint64_t either(uint64_t one, uint64_t other) { return one | other; }
ABEL_DEFINE_EDGE_OPERATOR(spread, visits, uint64_t, .send = send_fresh, .receive = take_new,
                          .done = has_all, .combine = either)

static void with_abel(const problem *given) {
  abel_frontier *active;
  require(abel_frontier_create(&active, given->runtime, given->graph, spread(given->values, NULL),
                               NULL));
  require(abel_frontier_set(active, abel_node_list(given->lists[0], start(given))));
  for (uint64_t turns = 0; goes_on(given, &turns, abel_frontier_count(active));)
    require(abel_frontier_advance(active, 1));
  abel_frontier_destroy(active);
}

static inline void push(const abel_csr *out, visits *nodes, abel_node from, uint64_t sent,
                        appender *next) {
  for (uint64_t edge = out->offsets[from]; edge < out->offsets[from + 1]; edge++) {
    visits *to = &nodes[out->neighbours[edge]];
    const uint64_t fresh = sent & ~ABEL_LOAD(&to->seen);
    if (!fresh) continue;
    __atomic_fetch_or(&to->seen, fresh, __ATOMIC_RELAXED);
    if (!__atomic_fetch_or(&to->fresh, fresh, __ATOMIC_RELAXED))
      append(next, out->neighbours[edge]);
  }
}

static inline bool pull(const abel_csr *in, visits *self, abel_node node, const uint64_t *sent) {
  if (has_all(*self)) return false;
  uint64_t arrived = 0;
  for (uint64_t edge = in->offsets[node]; edge < in->offsets[node + 1]; edge++)
    arrived |= sent[in->neighbours[edge]];
  return take_new(self, arrived);
}

/* What a node sent in an earlier round may stay in `sent`, as its neighbours have seen it. */
static void with_openmp(const problem *given) {
  const abel_csr out = *given->out;
  const abel_csr in = *given->in;
  visits *nodes = given->values;
  uint64_t *sent = given->spare;
  size_t count = start(given);
  for (uint64_t turns = 0, round = 0; goes_on(given, &turns, count); round++) {
    const abel_node *active = given->lists[round % 2];
    size_t found = 0;
#pragma omp parallel
    {
      appender next;
      start_appending(&next, given->lists[1 - round % 2], &found);
#pragma omp for
      for (size_t i = 0; i < count; i++) sent[active[i]] = send_fresh(&nodes[active[i]]);
      if (count < out.nodes / PULL_FROM_ONE_IN) {
#pragma omp for schedule(dynamic, 64) nowait
        for (size_t i = 0; i < count; i++) push(&out, nodes, active[i], sent[active[i]], &next);
      } else {
#pragma omp for schedule(dynamic, 1024) nowait
        for (abel_node node = 0; node < in.nodes; node++)
          if (pull(&in, &nodes[node], node, sent)) append(&next, node);
      }
      flush(&next);
    }
    count = found;
  }
}

static double result(const void *values, abel_node node) {
  return __builtin_popcountll(((const visits *)values)[node].seen);
}

const algorithm searches = {"searches", sizeof(visits), reset, with_abel, with_openmp, result};
