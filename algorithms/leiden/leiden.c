/* The passes and levels. Moves on the last level may leave a community in pieces, so in the end
 * each is split into its components, which can only raise the modularity. */
#include "algorithms/common/union_find.h"
#include "algorithms/common/views.h"
#include "algorithms/leiden/level.h"

#include <abel/abel.h>

#include <math.h>
#include <string.h>

#define FIRST_GAIN 1e-2 /* that a sweep must make for another; later levels are cheaper */

enum {
  MOST_LEVELS = 32,
  SMALL_GRAPH = 1 << 22 /* edges, of all passes together */,
  MOST_PASSES = 32
};

typedef struct run {
  leiden job;
  const abel_csr *csr;
  level first;
  abel_node *homes; /* each first node's node on this level */
  abel_node *spare;
  double inner; /* the weight within communities */
  uint32_t levels;
} run;

static void weigh_node(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const run *self = context;
  const abel_csr csr = *self->csr;
  double volume = 0;
  for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
    volume += abel_value_f64(csr.weights, edge) * (csr.neighbours[edge] == node ? 2 : 1);
  self->first.volumes[node] = volume;
}
ABEL_DEFINE_DO_ALL(weigh_nodes, weigh_node)

static abel_status make_first_level(run *self) {
  const abel_csr *csr = self->csr;
  abel_status status = weigh_nodes(self->job.runtime, csr->nodes, self, NULL);
  double total = 0;
  for (abel_node node = 0; node < csr->nodes; node++) total += self->first.volumes[node];
  self->first = (level){csr->nodes,         csr->offsets, csr->offsets + 1,
                        csr->neighbours,    csr->weights, total > 0 ? 1 / total : 0,
                        self->first.volumes};
  if (isinf(total) || isinf(self->first.unit))
    return abel_fail(ABEL_ERROR_INPUT, "the sum of the weights is beyond what a double can divide");
  for (abel_node node = 0; node < csr->nodes; node++) {
    self->first.volumes[node] *= self->first.unit;
    self->job.communities[node] = node;
  }
  return status;
}

static void follow_part(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const run *self = context;
  self->homes[node] =
      self->job.parts[self->job.graph.nodes == self->first.nodes ? node : self->homes[node]];
}
ABEL_DEFINE_DO_ALL(follow_parts, follow_part)

/* On the next level a community goes by the number of one of its parts. */
static abel_status descend(run *self, uint32_t parts) {
  leiden *job = &self->job;
  level next = {0};
  abel_status status = follow_parts(job->runtime, self->first.nodes, self, NULL);
  if (!status) status = abel_aggregate_parts(&next, job, parts);
  for (abel_node node = 0; node < job->graph.nodes; node++)
    self->spare[job->communities[node]] = job->parts[node];
  for (abel_node node = 0; node < job->graph.nodes; node++)
    job->totals[job->parts[node]] = self->spare[job->communities[node]];
  for (abel_node part = 0; part < parts; part++)
    job->communities[part] = (abel_node)job->totals[part];
  if (job->graph.volumes != self->first.volumes) abel_level_release(&job->graph);
  job->graph = next;
  return status;
}

/* It starts from the first nodes' communities, and leaves their new ones there. */
static abel_status run_pass(run *self, bool thorough) {
  leiden *job = &self->job;
  job->graph = self->first;
  abel_status status = ABEL_OK;
  double least_gain = thorough ? FIRST_GAIN / 1000 : FIRST_GAIN;
  for (int depth = 1; !status; depth++) {
    status = abel_report_progress(job->runtime, "moving nodes", ++self->levels, 0);
    if (!status) status = abel_move_nodes(job, least_gain);
    if (!status) status = abel_refine_communities(job);
    const uint32_t parts = status ? 0 : abel_number_parts(job, self->spare);
    if (status || parts == job->graph.nodes || depth == MOST_LEVELS) break;
    status = descend(self, parts);
    least_gain /= 10;
  }
  if (job->graph.volumes == self->first.volumes) return status;
  abel_level_release(&job->graph);
  for (abel_node node = 0; node < self->first.nodes && !status; node++)
    self->homes[node] = job->communities[self->homes[node]];
  memcpy(job->communities, self->homes, self->first.nodes * sizeof(abel_node));
  return status;
}

static void unite_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  run *self = context;
  const abel_csr csr = *self->csr;
  const abel_node *communities = self->job.communities;
  double inner = 0;
  for (abel_node node = (abel_node)begin; node < end; node++)
    for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + (size_t)1]; edge++) {
      const abel_node next = csr.neighbours[edge];
      if (next > node || communities[next] != communities[node]) continue;
      inner += 2 * abel_value_f64(csr.weights, edge);
      if (ABEL_LOAD(&self->spare[next]) != ABEL_LOAD(&self->spare[node]))
        unite(self->spare, node, next);
    }
  abel_atomic_add_f64(&self->inner, inner);
}

/* Labels the communities' components, and keeps them if they are the best so far. */
static abel_status conclude_pass(run *self, abel_communities *best) {
  leiden *job = &self->job;
  const uint32_t nodes = self->first.nodes;
  for (abel_node node = 0; node < nodes; node++) self->spare[node] = node;
  self->inner = 0;
  abel_status status =
      abel_do_all_blocks(job->runtime, nodes, unite_block, self,
                         &(abel_do_all_options){.block_size = job->repeatable ? nodes : 0});
  if (status) return status;
  uint32_t count = 0;
  for (abel_node node = 0; node < nodes; node++) { /* a parent is lower, and so done */
    const abel_node label = job->communities[node] = self->spare[node] =
        self->spare[self->spare[node]];
    job->totals[label] = self->first.volumes[node] + (label == node ? 0 : job->totals[label]);
    count += label == node;
  }
  double modularity = self->inner * self->first.unit;
  for (abel_node node = 0; node < nodes; node++)
    if (job->communities[node] == node)
      modularity -= job->resolution * job->totals[node] * job->totals[node];
  if (modularity <= best->modularity) return ABEL_OK;
  memcpy(best->labels.data, job->communities, nodes * sizeof(abel_node));
  *best = (abel_communities){best->labels, count, modularity};
  return ABEL_OK;
}

/* Passes on one partition soon gain nothing more, so a small graph also gets fresh starts. */
static abel_status run_passes(run *self, abel_communities *best,
                              const abel_leiden_options *options) {
  enum { PASSES_A_START = 4 };
  const uint64_t passes =
      options->passes
          ? options->passes
          : clamp_u64(SMALL_GRAPH / (self->csr->edges + self->csr->nodes + 1), 1, MOST_PASSES);
  abel_status status = make_first_level(self);
  for (uint64_t pass = 0; pass < passes && !status; pass++) {
    for (abel_node node = 0;
         pass && pass % PASSES_A_START == 0 && !options->passes && node < self->first.nodes; node++)
      self->job.communities[node] = node;
    self->job.shuffle =
        options->seed || pass ? (uint32_t)scramble(scramble(options->seed) + pass) : 0;
    status = run_pass(self, passes > 1);
    if (!status) status = conclude_pass(self, best);
  }
  best->levels = self->levels;
  best->sweeps = self->job.sweeps;
  return status;
}

abel_status abel_leiden(abel_communities *communities, abel_runtime *runtime,
                        const abel_graph *graph, const abel_leiden_options *given) {
  const abel_leiden_options options = given ? *given : (abel_leiden_options){0};
  const uint32_t nodes = abel_out_edges(graph)->nodes;
  *communities = (abel_communities){.modularity = -INFINITY};
  if (!(options.resolution >= 0 && isfinite(options.resolution)))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the resolution is %g, but must be above 0",
                     options.resolution);
  abel_view view = {0};
  abel_status status = abel_require_weights(runtime, graph, ABEL_FINITE, "communities");
  if (!status) status = abel_view_with_weights(&view, runtime, graph, ABEL_UNDIRECTED);
  if (!status) status = abel_result_create(&communities->labels, runtime, graph, ABEL_U32);
  abel_node *numbers = abel_alloc(runtime, nodes, 4 * sizeof *numbers + 1, ABEL_INTERLEAVED);
  double *volumes = abel_alloc(runtime, nodes, 2 * sizeof *volumes, ABEL_INTERLEAVED);
  abel_slots *maps = abel_per_thread(runtime, sizeof(abel_weight_map));
  if (!status && numbers && volumes && maps) {
    run self = {{runtime, .resolution = options.resolution > 0 ? options.resolution : 1,
                 .repeatable = options.repeatable, .communities = numbers, .parts = numbers + nodes,
                 .totals = volumes, .states = (uint8_t *)(numbers + 4 * (size_t)nodes),
                 .maps = maps},
                view.csr,
                .first.volumes = volumes + nodes,
                .homes = numbers + 2 * (size_t)nodes,
                .spare = numbers + 3 * (size_t)nodes};
    status = run_passes(&self, communities, &options);
  } else if (!status) {
    status = ABEL_ERROR_MEMORY;
  }
  abel_free(numbers);
  abel_free(volumes);
  abel_weight_maps_destroy(maps);
  abel_view_release(&view);
  return abel_result_settle(&communities->labels, status);
}
