/* The checker: Brandes' algorithm as in the textbook, in long doubles. It takes the depths from a
 * queue, or the distances from abel_sssp, and goes through the nodes in their order. */
#include "algorithms/betweenness/source.h"
#include "algorithms/common/length.h"
#include "algorithms/common/views.h"
#include "runtime/util.h"

#include <abel/abel.h>

#include <stdlib.h>

typedef struct visited {
  long double paths;
  double dependency;
  uint64_t length; /* plus one; 0: not reached */
} visited;

typedef struct recount {
  const abel_graph *graph;
  abel_csr csr; /* with weights only if they count */
  const abel_node *sources;
  double *scores;
} recount;

static size_t order_by_depth(visited *all, abel_node *order, const abel_csr *csr) {
  size_t count = 1;
  for (size_t done = 0; done < count; done++)
    for (uint64_t node = order[done], edge = csr->offsets[node]; edge < csr->offsets[node + 1];
         edge++) {
      if (all[csr->neighbours[edge]].length) continue;
      all[order[count++] = csr->neighbours[edge]].length = all[node].length + 1;
    }
  return count;
}

static int compare_lengths(const void *left, const void *right, void *all) {
  const uint64_t one = ((const visited *)all)[*(const abel_node *)left].length;
  const uint64_t other = ((const visited *)all)[*(const abel_node *)right].length;
  return (one > other) - (one < other);
}

/* Returns 0 after a failure. */
static size_t order_by_distance(const abel_worker *worker, visited *all, abel_node *order,
                                const recount *job) {
  abel_values distances;
  abel_status status = abel_sssp(&distances, worker->runtime, job->graph, order[0], NULL);
  if (status) {
    abel_stop(worker, status);
    return 0;
  }
  size_t count = 0;
  for (abel_node node = 0; node < job->csr.nodes; node++)
    if (!abel_value_is_infinite(distances, node))
      all[order[count++] = node].length = length_at(distances, node) + 1;
  abel_free(distances.data);
  qsort_r(order, count, sizeof *order, compare_lengths, all);
  return count;
}

static visited *successor(visited *all, const abel_csr *csr, abel_node node, uint64_t edge) {
  visited *next = &all[csr->neighbours[edge]];
  return next->length > all[node].length &&
                 next->length == extend_length(all[node].length - 1, csr->weights, edge) + 1
             ? next
             : NULL;
}

static void add_up(visited *all, const abel_node *order, size_t count, const recount *job) {
  const abel_csr *csr = &job->csr;
  for (size_t place = 0; place < count; place++)
    for (uint64_t node = order[place], edge = csr->offsets[node]; edge < csr->offsets[node + 1];
         edge++) {
      visited *next = successor(all, csr, (abel_node)node, edge);
      if (next) next->paths += all[node].paths;
    }
  while (count-- > 1) {
    const abel_node node = order[count];
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
      const visited *next = successor(all, csr, node, edge);
      if (next)
        all[node].dependency += (double)(all[node].paths / next->paths) * (1 + next->dependency);
    }
    if (all[node].dependency > 0) abel_atomic_add_f64(&job->scores[node], all[node].dependency);
  }
}

static void recount_source(const abel_worker *worker, uint64_t index, void *context) {
  const recount *job = context;
  visited *all = abel_alloc(worker->runtime, job->csr.nodes, sizeof *all, ABEL_LOCAL);
  abel_node *order = abel_alloc(worker->runtime, job->csr.nodes, sizeof *order, ABEL_LOCAL);
  if (all && order) {
    all[order[0] = job->sources ? job->sources[index] : (abel_node)index] = (visited){1, 0, 1};
    add_up(all, order,
           job->csr.weights.type ? order_by_distance(worker, all, order, job)
                                 : order_by_depth(all, order, &job->csr),
           job);
  } else {
    abel_stop(worker, ABEL_ERROR_MEMORY);
  }
  abel_free(all);
  abel_free(order);
}

static abel_status recount_all(double *expected, abel_runtime *runtime, const abel_graph *graph,
                               const abel_betweenness_options *options) {
  abel_view view;
  abel_status status = (options->weighted ? abel_view_with_weights
                                          : abel_view_as)(&view, runtime, graph, ABEL_SORTED);
  recount job = {view.graph, *view.csr, options->sources, expected};
  if (!options->weighted) job.csr.weights = (abel_values){0};
  const uint64_t count = options->sources ? options->source_count : job.csr.nodes;
  const uint64_t lanes =
      max_u64(MOST_OUTER_NODES / max_u64(job.csr.nodes, 1), 1); /* that memory allows */
  if (!status)
    status = abel_do_all(runtime, count, recount_source, &job,
                         &(abel_do_all_options){.block_size = lanes < abel_thread_count(runtime)
                                                                  ? divide_up(count, lanes)
                                                                  : 1,
                                                .task = "checking"});
  abel_view_release(&view);
  return status;
}

static abel_status refute(abel_node node, double score, const char *relation, double expected) {
  return abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has %.9g, %s %.9g", node, score,
                   relation, expected);
}

abel_status abel_betweenness_check(abel_runtime *runtime, const abel_graph *graph,
                                   abel_values scores, const abel_betweenness_options *options) {
  if (abel_require_result(scores, ABEL_F64)) return ABEL_ERROR_ARGUMENT;
  const uint32_t nodes = abel_out_edges(graph)->nodes;
  chosen_sources chosen;
  abel_status status = abel_choose_sources(&chosen, runtime, graph, options);
  double *expected = abel_alloc(runtime, nodes, sizeof *expected, ABEL_INTERLEAVED);
  if (!status)
    status = expected ? recount_all(expected, runtime, graph, &chosen.options) : ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < nodes && !status; node++)
    if (!(fabs(abel_value_f64(scores, node) / chosen.scale - expected[node]) <=
          1e-9 * (1 + expected[node])))
      status = refute(node, abel_value_f64(scores, node), "not", expected[node] * chosen.scale);
  abel_free(chosen.drawn);
  abel_free(expected);
  return status;
}

abel_status abel_betweenness_spot_check(abel_runtime *runtime, const abel_graph *graph,
                                        abel_values scores,
                                        const abel_betweenness_options *options) {
  if (abel_require_result(scores, ABEL_F64)) return ABEL_ERROR_ARGUMENT;
  const uint32_t nodes = abel_out_edges(graph)->nodes;
  chosen_sources all;
  abel_values part = {0};
  abel_status status = abel_choose_sources(&all, runtime, graph, options);
  const size_t count = all.options.sources ? all.options.source_count : nodes;
  abel_betweenness_options few = all.options;
  few.samples = divide_up(count, 32);
  if (!status) status = abel_betweenness(&part, runtime, graph, &few);
  if (!status) status = abel_betweenness_check(runtime, graph, part, &few);
  for (abel_node node = 0; node < nodes && !status; node++) {
    const double least =
        count ? abel_value_f64(part, node) * (double)few.samples / (double)count * all.scale : 0;
    if (!(abel_value_f64(scores, node) >= least * (1 - 1e-9)))
      status = refute(node, abel_value_f64(scores, node), "but some of the sources give", least);
  }
  abel_free(all.drawn);
  abel_free(part.data);
  return status;
}
