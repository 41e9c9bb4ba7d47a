/* Brandes' betweenness from one source: count shortest paths level by level, then go back. */
#include "bench/users/users.h"

#define MOST_PATHS 1e280 /* a node passes on no more, as on a grid the counts overflow a double */

typedef struct vertex {
  double paths;
  double shares; /* the sum of (1 + dependency) / paths over its successors */
  uint32_t depth;
} vertex;

static double passed_on(const vertex *self) {
  return self->paths < MOST_PATHS ? self->paths : MOST_PATHS;
}
static double dependency(const vertex *self) { return passed_on(self) * self->shares; }
static double share(const vertex *self) { return (1 + dependency(self)) / self->paths; }

static void reset(const problem *given) {
  vertex *vertices = given->values;
  for (abel_node node = 0; node < given->out->nodes; node++)
    vertices[node] = (vertex){.depth = UNREACHED};
  vertices[given->source] = (vertex){.paths = 1};
}

/* Level d is order[starts[d]] to order[starts[d + 1] - 1], where order is the first list. */
static size_t *first_level(const problem *given) {
  size_t *starts = given->spare;
  given->lists[0][0] = given->source;
  starts[0] = 0;
  starts[1] = 1;
  return starts;
}

static double send_paths(vertex *self) { return passed_on(self); }
static bool is_counted(vertex self, abel_site site) { return self.depth <= site.round; }

static bool add_paths(vertex *self, double paths, abel_site site) {
  if (is_counted(*self, site)) return false;
  self->depth = (uint32_t)site.round + 1;
  self->paths += paths;
  return true;
}
ABEL_DEFINE_EDGE_OPERATOR(count_paths, vertex, double, .send = send_paths, .receive_at = add_paths,
                          .done_at = is_counted)

static double send_share(vertex *self) { return share(self); }

static bool is_elsewhere(vertex self, abel_site site) {
  return self.depth != *(const uint32_t *)site.context;
}

static bool add_share(vertex *self, double amount, abel_site site) {
  if (!is_elsewhere(*self, site)) self->shares += amount;
  return false;
}
ABEL_DEFINE_EDGE_OPERATOR(go_back, vertex, double, .send = send_share, .receive_at = add_share,
                          .done_at = is_elsewhere)

static void with_abel(const problem *given) {
  abel_node *order = given->lists[0];
  size_t *starts = first_level(given);
  uint32_t depth = 0;
  abel_frontier *level;
  require(abel_frontier_create(&level, given->runtime, given->graph,
                               count_paths(given->values, NULL), NULL));
  require(abel_frontier_set(level, abel_node_list(order, 1)));
  for (;; depth++) {
    require(abel_frontier_advance(level, 1));
    const size_t count = abel_frontier_count(level);
    if (count == 0) break;
    const abel_node *nodes = abel_frontier_nodes(level);
    if (nodes)
      memcpy(order + starts[depth + 1], nodes, count * sizeof *order);
    else
      require(ABEL_ERROR_MEMORY);
    starts[depth + 2] = starts[depth + 1] + count;
  }
  abel_frontier_destroy(level);

  require(abel_frontier_create(&level, given->runtime, given->graph, go_back(given->values, &depth),
                               &(abel_frontier_options){.direction = ABEL_BACKWARD}));
  while (depth-- > 0) {
    require(abel_frontier_set(
        level, abel_node_list(order + starts[depth + 1], starts[depth + 2] - starts[depth + 1])));
    require(abel_frontier_advance(level, 1));
  }
  abel_frontier_destroy(level);
}

static void with_openmp(const problem *given) {
  const abel_csr out = *given->out;
  vertex *vertices = given->values;
  abel_node *order = given->lists[0];
  size_t *starts = first_level(given);
  uint32_t depth = 0;
  for (; starts[depth] < starts[depth + 1]; depth++) {
    starts[depth + 2] = starts[depth + 1];
#pragma omp parallel
    {
      appender next;
      start_appending(&next, order, &starts[depth + 2]);
#pragma omp for schedule(dynamic, 64) nowait
      for (size_t i = starts[depth]; i < starts[depth + 1]; i++) {
        const double paths = passed_on(&vertices[order[i]]);
        for (uint64_t edge = out.offsets[order[i]]; edge < out.offsets[order[i] + 1]; edge++) {
          vertex *to = &vertices[out.neighbours[edge]];
          if (ABEL_LOAD(&to->depth) <= depth) continue;
          if (abel_atomic_min_u32(&to->depth, depth + 1) == UNREACHED)
            append(&next, out.neighbours[edge]);
#pragma omp atomic
          to->paths += paths;
        }
      }
      flush(&next);
    }
  }
  while (depth-- > 0) {
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t i = starts[depth]; i < starts[depth + 1]; i++) {
      double shares = 0;
      for (uint64_t edge = out.offsets[order[i]]; edge < out.offsets[order[i] + 1]; edge++) {
        const vertex *to = &vertices[out.neighbours[edge]];
        if (to->depth == depth + 1) shares += share(to);
      }
      vertices[order[i]].shares = shares;
    }
  }
}

static double result(const void *values, abel_node node) {
  return dependency((const vertex *)values + node);
}

const algorithm betweenness = {"betweenness", sizeof(vertex), reset,
                               with_abel,     with_openmp,    result};
