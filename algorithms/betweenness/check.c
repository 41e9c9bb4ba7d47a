/* The checker: Brandes' algorithm as in the textbook, in long doubles. It takes the depths from a
 * queue, or the distances from abel_sssp, and goes through the nodes in their order. */
#include "algorithms/betweenness/bounds.h"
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
  const abel_betweenness_options *options;
  double *scores;
  double *by_source; /* the sum of what each gives, or NULL */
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

/* Returns the sum of the dependencies. */
static double add_up(visited *all, const abel_node *order, size_t count, const recount *job) {
  const abel_csr *csr = &job->csr;
  for (size_t place = 0; place < count; place++)
    for (uint64_t node = order[place], edge = csr->offsets[node]; edge < csr->offsets[node + 1];
         edge++) {
      visited *next = successor(all, csr, (abel_node)node, edge);
      if (next) next->paths += all[node].paths;
    }
  long double total = 0;
  while (count-- > 1) {
    const abel_node node = order[count];
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + (size_t)1]; edge++) {
      const visited *next = successor(all, csr, node, edge);
      if (next)
        all[node].dependency += (double)(all[node].paths / next->paths) * (1 + next->dependency);
    }
    if (all[node].dependency > 0) abel_atomic_add_f64(&job->scores[node], all[node].dependency);
    total += all[node].dependency;
  }
  return (double)total;
}

static void recount_source(const abel_worker *worker, uint64_t index, void *context) {
  const recount *job = context;
  visited *all = abel_alloc(worker->runtime, job->csr.nodes, sizeof *all, ABEL_LOCAL);
  abel_node *order = abel_alloc(worker->runtime, job->csr.nodes, sizeof *order, ABEL_LOCAL);
  if (all && order) {
    all[order[0] = source_at(job->options, index)] = (visited){1, 0, 1};
    const double total = add_up(all, order,
                                job->csr.weights.type ? order_by_distance(worker, all, order, job)
                                                      : order_by_depth(all, order, &job->csr),
                                job);
    if (job->by_source) job->by_source[index] = total;
  } else {
    abel_stop(worker, ABEL_ERROR_MEMORY);
  }
  abel_free(all);
  abel_free(order);
}

static abel_status view_sorted(abel_view *view, abel_runtime *runtime, const abel_graph *graph,
                               const abel_betweenness_options *options) {
  return (options->weighted ? abel_view_with_weights : abel_view_as)(view, runtime, graph,
                                                                     ABEL_SORTED);
}

/* Fills `expected` and `by_source`, which start at zero, and holds the scores against the first. */
static abel_status recount_and_compare(double *expected, double *by_source, abel_runtime *runtime,
                                       const abel_view *view, const chosen_sources *chosen,
                                       const double *scores) {
  recount job = {view->graph, *view->csr, &chosen->options, expected, by_source};
  if (!job.options->weighted) job.csr.weights = (abel_values){0};
  const uint64_t count = count_sources(job.options, &job.csr);
  abel_status status =
      abel_do_all(runtime, count, recount_source, &job,
                  &(abel_do_all_options){.block_size = searches_per_block(runtime, &job.csr, count),
                                         .task = "checking"});
  for (abel_node node = 0; node < job.csr.nodes && !status; node++)
    if (!(fabs(scores[node] / chosen->scale - expected[node]) <= 1e-9 * (1 + expected[node])))
      status = abel_fail(ABEL_ERROR_CHECK, "verification failed: node %u has %.9g, not %.9g", node,
                         scores[node], expected[node] * chosen->scale);
  return status;
}

abel_status abel_betweenness_check(abel_runtime *runtime, const abel_graph *graph,
                                   abel_values scores, const abel_betweenness_options *options) {
  if (abel_require_result(scores, ABEL_F64)) return ABEL_ERROR_ARGUMENT;
  chosen_sources chosen;
  abel_view view = {0};
  abel_status status = abel_choose_sources(&chosen, runtime, graph, options);
  if (!status) status = view_sorted(&view, runtime, graph, &chosen.options);
  if (!status) {
    double *expected = abel_alloc(runtime, view.csr->nodes, sizeof *expected, ABEL_INTERLEAVED);
    status = expected ? recount_and_compare(expected, NULL, runtime, &view, &chosen, scores.data)
                      : ABEL_ERROR_MEMORY;
    abel_free(expected);
  }
  abel_view_release(&view);
  abel_free(chosen.drawn);
  return status;
}

static abel_status check_by_sample(abel_runtime *runtime, const abel_view *view,
                                   const double *scores, const chosen_sources *all) {
  enum { SOURCES_PER_SAMPLE = 32 };
  const size_t nodes = view->csr->nodes;
  abel_betweenness_options few = all->options;
  few.samples = divide_up(count_sources(&few, view->csr), SOURCES_PER_SAMPLE);
  double *expected = abel_alloc(runtime, nodes + few.samples, sizeof *expected, ABEL_INTERLEAVED);
  if (!expected) return ABEL_ERROR_MEMORY;
  chosen_sources sample;
  abel_values part = {0};
  abel_status status = abel_choose_sources(&sample, runtime, view->graph, &few);
  if (!status) status = abel_betweenness(&part, runtime, view->graph, &few);
  if (!status)
    status = recount_and_compare(expected, expected + nodes, runtime, view, &sample, part.data);
  abel_free(part.data);
  if (!status)
    status =
        abel_bound_betweenness(runtime, view->graph, scores, all,
                               &(recounted_sample){&sample.options, expected, expected + nodes});
  abel_free(sample.drawn);
  abel_free(expected);
  return status;
}

abel_status abel_betweenness_spot_check(abel_runtime *runtime, const abel_graph *graph,
                                        abel_values scores,
                                        const abel_betweenness_options *options) {
  if (abel_require_result(scores, ABEL_F64)) return ABEL_ERROR_ARGUMENT;
  chosen_sources all;
  abel_view view = {0};
  abel_status status = abel_choose_sources(&all, runtime, graph, options);
  if (!status) status = view_sorted(&view, runtime, graph, &all.options);
  if (!status) status = check_by_sample(runtime, &view, scores.data, &all);
  abel_view_release(&view);
  abel_free(all.drawn);
  return status;
}
