/* Brandes' algorithm by weight: Dijkstra's search counts the shortest paths, and the nodes then
 * pass their dependencies back in the reverse order. Threads take a source each, as many as memory
 * allows. */
#include "algorithms/betweenness/source.h"
#include "algorithms/common/length.h"
#include "algorithms/common/radix_heap.h"
#include "runtime/status.h"

#include <abel/abel.h>

typedef struct reached {
  long double paths; /* once it has passed on its dependency, what each of its paths gets */
  uint64_t length;
  uint32_t order; /* from 1 when it is settled */
  bool seen;
} reached;

typedef struct weighing {
  const abel_csr *csr;
  const abel_betweenness_options *options;
  double *scores;
  uint64_t next_source;
} weighing;

typedef struct lane {
  reached *nodes;
  abel_node *settled;
  uint32_t count;
  abel_radix_heap heap;
} lane;

static abel_status count_paths(lane *own, const abel_csr *csr, abel_node source) {
  own->nodes[source] = (reached){1, 0, 0, true};
  abel_radix_clear(&own->heap);
  radix_push(&own->heap, (radix_entry){0, source});
  while (abel_radix_refill(&own->heap)) {
    const abel_node node = radix_pop(&own->heap).node;
    reached *from = &own->nodes[node];
    if (from->order) continue;
    own->settled[own->count] = node;
    from->order = ++own->count;
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
      reached *to = &own->nodes[csr->neighbours[edge]];
      const uint64_t length = extend_length(from->length, csr->weights, edge);
      if (to->order || (to->seen && length > to->length)) continue;
      if (length == infinite_length(csr->weights.type))
        return abel_fail(ABEL_ERROR_INPUT, "a distance is too large to hold");
      if (!to->seen || length < to->length) {
        *to = (reached){0, length, 0, true};
        radix_push(&own->heap, (radix_entry){length, csr->neighbours[edge]});
      }
      to->paths += from->paths;
    }
  }
  return own->heap.failed ? abel_out_of_memory() : ABEL_OK;
}

static void pass_back(lane *own, const weighing *job) {
  const abel_csr *csr = job->csr;
  for (uint32_t place = own->count; place-- > 1;) {
    const abel_node node = own->settled[place];
    reached *from = &own->nodes[node];
    long double each = 0;
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
      const reached *to = &own->nodes[csr->neighbours[edge]];
      if (to->order > from->order && to->length == extend_length(from->length, csr->weights, edge))
        each += to->paths;
    }
    if (each > 0) abel_atomic_add_f64(&job->scores[node], (double)(each * from->paths));
    from->paths = each + 1 / from->paths;
  }
  while (own->count) own->nodes[own->settled[--own->count]] = (reached){0};
}

static void run_lane(const abel_worker *worker, uint64_t number, void *context) {
  (void)number;
  weighing *job = context;
  const abel_betweenness_options *options = job->options;
  const uint64_t count = options->sources ? options->source_count : job->csr->nodes;
  lane own = {abel_alloc(worker->runtime, job->csr->nodes, sizeof(reached), ABEL_LOCAL),
              abel_alloc(worker->runtime, job->csr->nodes, sizeof(abel_node), ABEL_LOCAL)};
  abel_status status = own.nodes && own.settled ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (uint64_t index; !status && !abel_stopped(worker) &&
                       (index = abel_atomic_add_u64(&job->next_source, 1)) < count;) {
    status =
        count_paths(&own, job->csr, options->sources ? options->sources[index] : (abel_node)index);
    if (!status) pass_back(&own, job);
    if (!status) status = abel_report_progress(worker->runtime, SOURCES_TASK, index + 1, count);
  }
  if (status) abel_stop(worker, status);
  abel_radix_release(&own.heap);
  abel_free(own.nodes);
  abel_free(own.settled);
}

abel_status abel_add_weighted_dependencies(double *scores, abel_runtime *runtime,
                                           const abel_graph *graph,
                                           const abel_betweenness_options *options) {
  const abel_csr *csr = abel_out_edges(graph);
  uint64_t lanes = clamp_u64(max_u64(MOST_OUTER_NODES / 2, csr->edges / 4) / max_u64(csr->nodes, 1),
                             1, abel_thread_count(runtime));
  return abel_do_all(runtime, lanes, run_lane, &(weighing){csr, options, scores},
                     &(abel_do_all_options){.block_size = 1});
}
