/* Dijkstra's search from both ends. The side that has done less work goes next, so a hub holds its
 * side back. The search ends when the two frontiers together are as far as the best meeting. */
#include "algorithms/common/length.h"
#include "algorithms/common/radix_heap.h"
#include "algorithms/common/views.h"
#include "graphs/graph.h"
#include "graphs/io/text_output.h"
#include "runtime/progress.h"
#include "runtime/status.h"

#include <abel/routes.h>

#include <stdlib.h>

enum { FORWARD, BACKWARD, TURN = 1 << 14 /* edges */ };

/* Lengths are kept inverted, so that memory that was never touched says "not reached". */
typedef struct reach {
  uint64_t inverted[2];
  abel_node parents[2];
} reach;

struct abel_router {
  abel_runtime *runtime;
  const abel_graph *graph;
  abel_csr sides[2];
  reach *reached;
  abel_node *touched;
  size_t touched_count;
  abel_radix_heap heaps[2];
  uint64_t best;
  abel_node meeting[2]; /* the ends of an edge, on the two sides */
  bool overflowed;
  abel_text path;
};

/* Where degrees are low, lengths within about a typical weight are taken in any order. A few nodes
 * are then scanned twice, but there are many at a time, whose cache misses can overlap. */
static unsigned ignored_bits(const abel_csr *csr) {
  enum { SAMPLES = 63 };
  if (!csr->edges || csr->edges >= UINT64_C(8) * csr->nodes ||
      abel_type_is_float(csr->weights.type))
    return 0;
  uint64_t widths = 0;
  for (uint64_t i = 0; i < SAMPLES; i++)
    widths += bit_width(abel_value_u64(csr->weights, scramble(i) % csr->edges));
  return (unsigned)min_u64(widths / SAMPLES, 62);
}

abel_status abel_router_create(abel_router **router, abel_runtime *runtime,
                               const abel_graph *graph) {
  *router = NULL;
  const abel_csr *in;
  abel_status status = abel_require_weights(runtime, graph, ABEL_ZERO_OR_MORE, "shortest paths");
  if (!status) status = abel_in_edges(&in, runtime, graph);
  if (status) return status;
  abel_router *made = malloc(sizeof *made);
  if (!made) return abel_out_of_memory();
  *made = (abel_router){runtime,
                        graph,
                        {*abel_out_edges(graph), *in},
                        abel_alloc(runtime, in->nodes, sizeof(reach), ABEL_LOCAL),
                        abel_alloc(runtime, in->nodes, sizeof(abel_node), ABEL_LOCAL)};
  made->heaps[FORWARD].shift = made->heaps[BACKWARD].shift = ignored_bits(in);
  if (made->reached && made->touched)
    *router = made;
  else
    abel_router_destroy(made);
  return *router ? ABEL_OK : ABEL_ERROR_MEMORY;
}

void abel_router_destroy(abel_router *router) {
  if (!router) return;
  for (size_t side = FORWARD; side <= BACKWARD; side++) abel_radix_release(&router->heaps[side]);
  abel_free(router->reached);
  abel_free(router->touched);
  free(router->path.data);
  free(router);
}

ABEL_INLINE uint64_t join_lengths(abel_type type, uint64_t one, uint64_t other) {
  if (abel_type_is_float(type)) return bits_of_double(double_of_bits(one) + double_of_bits(other));
  return one + other < one ? UINT64_MAX : one + other;
}

ABEL_INLINE void reach_node(abel_router *job, size_t side, abel_node node, abel_node parent,
                            uint64_t length) {
  reach *state = &job->reached[node];
  if (!(state->inverted[FORWARD] | state->inverted[BACKWARD]))
    job->touched[job->touched_count++] = node;
  state->inverted[side] = ~length;
  job->reached[node].parents[side] = parent;
}

/* A path on through the neighbour is no shorter than its length and the other side's frontier,
 * unless that side has been there. */
ABEL_INLINE void scan(abel_router *job, abel_type type, size_t side, radix_entry from) {
  enum { AHEAD = 32 };
  const abel_csr csr = job->sides[side];
  const abel_values weights = {type, csr.weights.data};
  const uint64_t beyond = job->heaps[!side].least;
  for (uint64_t edge = csr.offsets[from.node], end = csr.offsets[from.node + (size_t)1]; edge < end;
       edge++) {
    const uint64_t length = extend_length(from.key, weights, edge);
    if (edge + AHEAD < end) { /* most of a hub's edges are too long to matter */
      const bool matters = extend_length(from.key, weights, edge + AHEAD) < job->best;
      __builtin_prefetch(&job->reached[csr.neighbours[edge + AHEAD] & (0U - matters)]);
    }
    if (length >= job->best) {
      job->overflowed |= length == infinite_length(type) && !isinf(abel_value_f64(weights, edge));
      continue;
    }
    const abel_node next = csr.neighbours[edge];
    const reach state = job->reached[next];
    const uint64_t whole =
        state.inverted[!side] ? join_lengths(type, length, ~state.inverted[!side]) : UINT64_MAX;
    job->overflowed |= state.inverted[!side] != 0;
    if (whole < job->best) {
      job->best = whole;
      job->meeting[side] = from.node;
      job->meeting[!side] = next;
    }
    if (length >= ~state.inverted[side] ||
        (job->best != infinite_length(type) && join_lengths(type, length, beyond) >= job->best))
      continue;
    reach_node(job, side, next, from.node, length);
    radix_push(&job->heaps[side], (radix_entry){length, next});
  }
}

/* Three steps, as each address depends on what the one before has fetched. */
ABEL_INLINE void prefetch_ahead(const abel_router *job, abel_type type, size_t side,
                                const radix_bucket *front, size_t at) {
  enum { AHEAD = 4 };
  const abel_csr *csr = &job->sides[side];
  if (at + 3 * AHEAD < front->count) {
    __builtin_prefetch(&csr->offsets[front->entries[at + 3 * AHEAD].node]);
    __builtin_prefetch(&job->reached[front->entries[at + 3 * AHEAD].node]);
  }
  if (at + 2 * AHEAD < front->count) {
    const uint64_t first = csr->offsets[front->entries[at + 2 * AHEAD].node];
    __builtin_prefetch(&csr->neighbours[first]);
    if (type) __builtin_prefetch((const char *)csr->weights.data + abel_type_size(type) * first);
  }
  if (at + AHEAD >= front->count) return;
  const abel_node *neighbours = csr->neighbours + csr->offsets[front->entries[at + AHEAD].node];
  for (size_t i = 0; i < 4; i++)
    __builtin_prefetch(&job->reached[neighbours[i]]); /* within the padding */
}

ABEL_INLINE abel_status search_as(abel_router *job, abel_type type) {
  uint64_t work[2] = {0, 0};
  size_t taken[2] = {0, 0}; /* of the first bucket, in the order of their coming */
  for (size_t side = FORWARD;; side = work[BACKWARD] < work[FORWARD]) {
    abel_radix_heap *heap = &job->heaps[side];
    radix_bucket *front = &heap->buckets[0];
    for (const uint64_t until = work[side] + min_u64(work[side] / 8 + 1, TURN); work[side] < until;
         work[side]++) {
      if (taken[side] == front->count) {
        front->count = taken[side] = 0;
        if (!abel_radix_refill(heap)) return ABEL_OK;
      }
      if (job->best != infinite_length(type) &&
          join_lengths(type, heap->least, job->heaps[!side].least) >= job->best)
        return ABEL_OK;
      prefetch_ahead(job, type, side, front, taken[side]);
      const radix_entry next = front->entries[taken[side]++];
      if (next.key != ~job->reached[next.node].inverted[side]) continue;
      scan(job, type, side, next);
      work[side] += abel_degree(&job->sides[side], next.node);
    }
    if (abel_heed_cancel(job->runtime)) return ABEL_ERROR_CANCELLED;
  }
}

static abel_status search(abel_router *job, abel_node source, abel_node target) {
  const abel_type type = job->sides[FORWARD].weights.type;
  for (; job->touched_count; job->touched_count--)
    job->reached[job->touched[job->touched_count - 1]] = (reach){0};
  job->best = source == target ? 0 : infinite_length(type);
  job->overflowed = false;
  for (size_t side = FORWARD; side <= BACKWARD; side++) {
    job->meeting[side] = side == FORWARD ? source : target;
    abel_radix_clear(&job->heaps[side]);
    reach_node(job, side, job->meeting[side], ABEL_NO_NODE, 0);
    radix_push(&job->heaps[side], (radix_entry){0, job->meeting[side]});
  }
  abel_status status = type == ABEL_U32 ? search_as(job, ABEL_U32) : search_as(job, type);
  return job->heaps[FORWARD].failed || job->heaps[BACKWARD].failed ? abel_out_of_memory() : status;
}

static abel_status trace(abel_route *route, abel_router *job) {
  size_t counts[2] = {0, 0};
  for (size_t side = FORWARD; side <= BACKWARD; side++)
    for (abel_node node = job->meeting[side]; node != ABEL_NO_NODE;
         node = job->reached[node].parents[side])
      counts[side]++;
  job->path.failed = false;
  if (!abel_text_reserve(&job->path, (counts[FORWARD] + counts[BACKWARD]) * sizeof(abel_node)))
    return abel_out_of_memory();
  abel_node *nodes = (abel_node *)job->path.data;
  size_t at = counts[FORWARD];
  for (abel_node node = job->meeting[FORWARD]; at > 0; node = job->reached[node].parents[FORWARD])
    nodes[--at] = node;
  at = counts[FORWARD] - (job->meeting[FORWARD] == job->meeting[BACKWARD]);
  for (abel_node node = job->meeting[BACKWARD]; node != ABEL_NO_NODE;
       node = job->reached[node].parents[BACKWARD])
    nodes[at++] = node;
  bool real = abel_type_is_float(job->sides[FORWARD].weights.type);
  *route = (abel_route){nodes, at, real ? double_of_bits(job->best) : (double)job->best,
                        real ? 0 : job->best};
  return ABEL_OK;
}

abel_status abel_router_find(abel_route *route, abel_router *router, abel_node source,
                             abel_node target) {
  *route = (abel_route){NULL, 0, INFINITY, UINT64_MAX};
  abel_status status = abel_require_node(router->graph, source, "source");
  if (!status) status = abel_require_node(router->graph, target, "target");
  if (!status) status = search(router, source, target);
  if (status) return status;
  if (router->best != infinite_length(router->sides[FORWARD].weights.type))
    return trace(route, router);
  return router->overflowed
             ? abel_fail(ABEL_ERROR_INPUT, "a distance on the way is too large to hold")
             : ABEL_OK;
}
