#include "algorithms/betweenness/source.h"
#include "algorithms/common/views.h"
#include "graphs/graph.h"
#include "runtime/util.h"

#include <abel/do_all.h>
#include <abel/memory.h>
#include <abel/progress.h>

enum { SOURCES_PER_THREAD = 2 };

typedef struct outer_job {
  const abel_graph *graph;
  const abel_node *sources;
  size_t nodes;
  double *partial; /* scores for each thread */
  double *scores;
} outer_job;

static void add_source(const abel_worker *worker, uint64_t index, void *context) {
  const outer_job *job = context;
  abel_status status =
      abel_add_dependencies(job->partial + worker->thread * job->nodes, worker->runtime, job->graph,
                            job->sources ? job->sources[index] : (abel_node)index);
  if (status) abel_stop(worker, status);
}

static void add_partials(const abel_worker *worker, uint64_t node, void *context) {
  const outer_job *job = context;
  for (size_t thread = 0; thread < abel_thread_count(worker->runtime); thread++)
    job->scores[node] += job->partial[thread * job->nodes + node];
}

static abel_status solve(double *scores, abel_runtime *runtime, const abel_graph *graph,
                         abel_betweenness_options options) {
  size_t nodes = abel_out_edges(graph)->nodes;
  size_t threads = abel_thread_count(runtime);
  size_t count = options.sources ? options.source_count : nodes;
  bool outer = options.algorithm == ABEL_BETWEENNESS_AUTO
                   ? count >= SOURCES_PER_THREAD * threads && nodes * threads <= MOST_OUTER_NODES
                   : options.algorithm == ABEL_BETWEENNESS_OUTER;
  const abel_csr *in;
  abel_status status = abel_in_edges(&in, runtime, graph);
  for (size_t i = 0; !outer && i <= count && !status; i++) {
    status = abel_report_progress(runtime, SOURCES_TASK, i, count);
    if (!status && i < count)
      status = abel_add_dependencies(scores, runtime, graph,
                                     options.sources ? options.sources[i] : (abel_node)i);
  }
  if (status || !outer) return status;
  outer_job job = {graph, options.sources, nodes,
                   abel_alloc(runtime, threads, nodes * sizeof(double), ABEL_BLOCKED), scores};
  status = job.partial ? abel_do_all(runtime, count, add_source, &job,
                                     &(abel_do_all_options){.block_size = 1, .task = SOURCES_TASK})
                       : ABEL_ERROR_MEMORY;
  if (!status) status = abel_do_all(runtime, nodes, add_partials, &job, NULL);
  abel_free(job.partial);
  return status;
}

abel_status abel_choose_sources(chosen_sources *chosen, abel_runtime *runtime,
                                const abel_graph *graph, const abel_betweenness_options *given) {
  const abel_betweenness_options options = given ? *given : (abel_betweenness_options){0};
  *chosen = (chosen_sources){options, NULL, 1};
  chosen->options.samples = 0;
  for (size_t i = 0; options.sources && i < options.source_count; i++)
    if (abel_require_node(graph, options.sources[i], "source")) return ABEL_ERROR_ARGUMENT;
  const size_t count = options.sources ? options.source_count : abel_out_edges(graph)->nodes;
  if (!options.samples || options.samples >= count) return ABEL_OK;
  if (!(chosen->drawn = abel_alloc(runtime, options.samples, sizeof(abel_node), ABEL_LOCAL)))
    return ABEL_ERROR_MEMORY;
  /* Each is taken with the chance that those still wanted have among those still to come. */
  for (size_t i = 0, taken = 0; i < count && taken < options.samples; i++)
    if (scramble(scramble(options.seed) + i) % (count - i) < options.samples - taken)
      chosen->drawn[taken++] = options.sources ? options.sources[i] : (abel_node)i;
  chosen->options.sources = chosen->drawn;
  chosen->options.source_count = options.samples;
  chosen->scale = (double)count / (double)options.samples;
  return ABEL_OK;
}

static abel_status add_all(double *scores, abel_runtime *runtime, const abel_graph *graph,
                           const abel_betweenness_options *options) {
  if (options->algorithm > ABEL_BETWEENNESS_OUTER)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no algorithm for betweenness",
                     (int)options->algorithm);
  const bool weighs = options->weighted && abel_out_edges(graph)->weights.type;
  abel_view view = {0};
  abel_status status =
      weighs ? abel_require_weights(runtime, graph, ABEL_ABOVE_ZERO, "counts of shortest paths")
             : ABEL_OK;
  if (!status)
    status = (weighs ? abel_view_with_weights : abel_view_as)(&view, runtime, graph, ABEL_SORTED);
  if (!status)
    status = weighs ? abel_add_weighted_dependencies(scores, runtime, view.graph, options)
                    : solve(scores, runtime, view.graph, *options);
  abel_view_release(&view);
  return status;
}

abel_status abel_betweenness(abel_values *scores, abel_runtime *runtime, const abel_graph *graph,
                             const abel_betweenness_options *options) {
  chosen_sources chosen = {0};
  abel_status status = abel_result_create(scores, runtime, graph, ABEL_F64);
  if (!status) status = abel_choose_sources(&chosen, runtime, graph, options);
  if (!status) status = add_all(scores->data, runtime, graph, &chosen.options);
  for (abel_node node = 0; !status && chosen.drawn && node < abel_out_edges(graph)->nodes; node++)
    ((double *)scores->data)[node] *= chosen.scale;
  abel_free(chosen.drawn);
  return abel_result_settle(scores, status);
}
