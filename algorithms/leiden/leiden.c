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
  MOST_PASSES = 32,
  LEAST_TEAM = 4, /* that gains from adding by atomics */
  WORK_A_THREAD = 1 << 14
};

typedef struct run {
  leiden job;
  const abel_csr *csr;
  level first;
  abel_node *homes; /* each first node's node on this level */
  abel_node *spare;
  double volume; /* of all nodes, before it is scaled to 1 */
  double inner;  /* the weight within communities */
  double modularity;
  uint32_t count; /* of communities */
  uint32_t levels;
} run;

static abel_status scan(run *self, uint64_t count, abel_block_fn *body) {
  return abel_do_all_blocks(self->job.runtime, count, body, self, NULL);
}

static void weigh_nodes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const run *self = context;
  const abel_csr csr = *self->csr;
  for (uint64_t node = begin; node < end; node++) {
    double volume = 0;
    for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++)
      volume += abel_value_f64(csr.weights, edge) * (csr.neighbours[edge] == node ? 2 : 1);
    self->first.volumes[node] = volume;
  }
  meter_task(worker, end - begin + csr.offsets[end] - csr.offsets[begin]);
}

static void add_volumes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  run *self = context;
  double volume = 0;
  for (uint64_t node = begin; node < end; node++) volume += self->first.volumes[node];
  abel_atomic_add_f64(&self->volume, volume);
  meter_task(worker, end - begin);
}

static void scale_volumes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const run *self = context;
  for (uint64_t node = begin; node < end; node++) self->first.volumes[node] *= self->first.unit;
  meter_task(worker, end - begin);
}

static void number_nodes(const abel_worker *worker, uint64_t begin, uint64_t end, void *labels) {
  for (uint64_t node = begin; node < end; node++) ((abel_node *)labels)[node] = (abel_node)node;
  meter_task(worker, end - begin);
}

static abel_status make_singletons(const run *self, abel_node *labels) {
  return abel_do_all_blocks(self->job.runtime, self->first.nodes, number_nodes, labels, NULL);
}

typedef struct copying {
  abel_node *to;
  const abel_node *from;
} copying;

static void copy_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const copying *copy = context;
  memcpy(copy->to + begin, copy->from + begin, (end - begin) * sizeof(abel_node));
  meter_task(worker, end - begin);
}

static abel_status copy_labels(const run *self, copying copy) {
  return abel_do_all_blocks(self->job.runtime, self->first.nodes, copy_block, &copy, NULL);
}

static abel_status make_first_level(run *self) {
  const abel_csr *csr = self->csr;
  abel_status status = scan(self, csr->nodes, weigh_nodes);
  if (!status) status = scan_in_any_order(&self->job, csr->nodes, add_volumes, self);
  if (status) return status;
  const double total = self->volume;
  self->first = (level){csr->nodes,         csr->offsets, csr->offsets + 1,
                        csr->neighbours,    csr->weights, total > 0 ? 1 / total : 0,
                        self->first.volumes};
  if (isinf(total) || isinf(self->first.unit))
    return abel_fail(ABEL_ERROR_INPUT, "the sum of the weights is beyond what a double can divide");
  status = scan(self, csr->nodes, scale_volumes);
  return status ? status : make_singletons(self, self->job.communities);
}

static void follow_parts(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const run *self = context;
  const bool is_first = self->job.graph.nodes == self->first.nodes;
  for (uint64_t node = begin; node < end; node++)
    self->homes[node] = self->job.parts[is_first ? node : self->homes[node]];
  meter_task(worker, end - begin);
}

static void name_communities(const abel_worker *worker, uint64_t begin, uint64_t end,
                             void *context) {
  const run *self = context;
  for (uint64_t node = begin; node < end; node++)
    ABEL_STORE(&self->spare[self->job.communities[node]], self->job.parts[node]);
  meter_task(worker, end - begin);
}

/* The totals are free to hold the names, on which all the members of a part agree. */
static void tell_parts(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const run *self = context;
  for (uint64_t node = begin; node < end; node++) {
    double name = self->spare[self->job.communities[node]];
    __atomic_store(&self->job.totals[self->job.parts[node]], &name, __ATOMIC_RELAXED);
  }
  meter_task(worker, end - begin);
}

static void adopt_names(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const run *self = context;
  for (uint64_t part = begin; part < end; part++)
    self->job.communities[part] = (abel_node)self->job.totals[part];
  meter_task(worker, end - begin);
}

/* On the next level a community goes by the number of one of its parts. */
static abel_status descend(run *self, uint32_t parts) {
  leiden *job = &self->job;
  level next = {0};
  abel_status status = scan(self, self->first.nodes, follow_parts);
  if (!status) status = abel_aggregate_parts(&next, job, parts);
  if (!status) status = scan_in_any_order(job, job->graph.nodes, name_communities, self);
  if (!status) status = scan_in_any_order(job, job->graph.nodes, tell_parts, self);
  if (!status) status = scan(self, parts, adopt_names);
  if (job->graph.volumes != self->first.volumes) abel_level_release(&job->graph);
  job->graph = next;
  return status;
}

static void follow_communities(const abel_worker *worker, uint64_t begin, uint64_t end,
                               void *context) {
  const run *self = context;
  for (uint64_t node = begin; node < end; node++)
    self->homes[node] = self->job.communities[self->homes[node]];
  meter_task(worker, end - begin);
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
    uint32_t parts = 0;
    if (!status) status = abel_number_parts(&parts, job, self->spare);
    if (status || parts == job->graph.nodes || depth == MOST_LEVELS) break;
    status = descend(self, parts);
    least_gain /= 10;
  }
  if (job->graph.volumes == self->first.volumes) return status;
  abel_level_release(&job->graph);
  job->graph = self->first;
  if (!status) status = scan(self, self->first.nodes, follow_communities);
  return status ? status : copy_labels(self, (copying){job->communities, self->homes});
}

static void unite_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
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
  meter_task(worker, end - begin + csr.offsets[end] - csr.offsets[begin]);
}

static void label_components(const abel_worker *worker, uint64_t begin, uint64_t end,
                             void *context) {
  const run *self = context;
  for (uint64_t node = begin; node < end; node++)
    self->job.communities[node] = find_root(self->spare, (abel_node)node);
  meter_task(worker, end - begin);
}

static void score_communities(const abel_worker *worker, uint64_t begin, uint64_t end,
                              void *context) {
  run *self = context;
  const leiden *job = &self->job;
  double modularity = begin == 0 ? self->inner * self->first.unit : 0;
  uint32_t count = 0;
  for (uint64_t node = begin; node < end; node++) {
    if (job->communities[node] != node) continue;
    modularity -= job->resolution * job->totals[node] * job->totals[node];
    count++;
  }
  abel_atomic_add_f64(&self->modularity, modularity);
  abel_atomic_add_u32(&self->count, count);
  meter_task(worker, end - begin);
}

/* Labels the communities' components, and keeps them if they are the best so far. */
static abel_status conclude_pass(run *self, abel_communities *best) {
  leiden *job = &self->job;
  const uint32_t nodes = self->first.nodes;
  self->inner = self->modularity = 0;
  self->count = 0;
  abel_status status = make_singletons(self, self->spare);
  if (!status)
    status = abel_do_all_blocks(job->runtime, nodes, unite_block, self,
                                &(abel_do_all_options){.block_size = job->repeatable ? nodes : 0});
  if (!status) status = scan(self, nodes, label_components);
  if (!status) status = abel_sum_volumes(job);
  if (!status) status = scan_in_any_order(job, nodes, score_communities, self);
  if (status || self->modularity <= best->modularity) return status;
  *best = (abel_communities){best->labels, self->count, self->modularity};
  return copy_labels(self, (copying){best->labels.data, job->communities});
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
    if (pass && pass % PASSES_A_START == 0 && !options->passes)
      status = make_singletons(self, self->job.communities);
    self->job.shuffle =
        options->seed || pass ? (uint32_t)scramble(scramble(options->seed) + pass) : 0;
    if (!status) status = run_pass(self, passes > 1);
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
    const unsigned team = abel_team_for(runtime, view.csr->edges + nodes, WORK_A_THREAD);
    run self = {{runtime, .resolution = options.resolution > 0 ? options.resolution : 1,
                 .repeatable = options.repeatable,
                 .in_order = options.repeatable || team < LEAST_TEAM, .communities = numbers,
                 .parts = numbers + nodes, .totals = volumes,
                 .states = (uint8_t *)(numbers + 4 * (size_t)nodes), .maps = maps},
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
