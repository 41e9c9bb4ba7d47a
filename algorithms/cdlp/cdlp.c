/* Synchronous label propagation between two arrays. In a symmetric graph each neighbour would count
 * twice, so one side is enough. */
#include "algorithms/common/views.h"
#include "algorithms/common/weight_map.h"

#include <abel/abel.h>

#include <string.h>

typedef struct voting {
  const abel_csr *sides[2];
  abel_node *before;
  abel_node *after;
  abel_slots *maps;
  bool changed;
} voting;

static void vote(const abel_worker *worker, uint64_t node, void *context) {
  enum { AHEAD = 16 };
  voting *job = context;
  abel_weight_map *map = abel_slot(job->maps, worker->thread);
  if (!weight_map_begin(map, worker,
                        abel_degree(job->sides[0], (abel_node)node) +
                            abel_degree(job->sides[1], (abel_node)node)))
    return;
  for (size_t side = 0; side <= (job->sides[0] != job->sides[1]); side++) {
    const abel_csr csr = *job->sides[side];
    for (uint64_t edge = csr.offsets[node]; edge < csr.offsets[node + 1]; edge++) {
      if (edge + AHEAD < csr.edges) __builtin_prefetch(&job->before[csr.neighbours[edge + AHEAD]]);
      if (csr.neighbours[edge] != node) weight_map_add(map, job->before[csr.neighbours[edge]], 1);
    }
  }
  label_weight best = {job->before[node]};
  for (const label_weight *entry = map->entries; entry < map->entries + map->count; entry++)
    if (entry->weight > best.weight || (entry->weight == best.weight && entry->label < best.label))
      best = *entry;
  job->after[node] = best.label;
  if (best.label != job->before[node] && !ABEL_LOAD(&job->changed)) ABEL_STORE(&job->changed, true);
}
ABEL_DEFINE_DO_ALL(vote_all, vote)

static abel_status propagate(abel_runtime *runtime, voting job, uint32_t iterations) {
  const uint32_t nodes = job.sides[0]->nodes;
  abel_node *result = job.before;
  for (abel_node node = 0; node < nodes; node++) result[node] = node;
  for (uint32_t done = 0; done < iterations && job.changed; done++) {
    job.changed = false;
    abel_status status = vote_all(runtime, nodes, &job, &(abel_do_all_options){.block_size = 256});
    if (!status) status = abel_report_progress(runtime, "iterating", done + 1, iterations);
    if (status) return status;
    abel_node *latest = job.after;
    job.after = job.before;
    job.before = latest;
  }
  if (job.before != result) memcpy(result, job.before, nodes * sizeof *result);
  return ABEL_OK;
}

abel_status abel_cdlp(abel_values *labels, abel_runtime *runtime, const abel_graph *graph,
                      uint32_t iterations) {
  abel_view view = {0};
  abel_status status = abel_result_create(labels, runtime, graph, ABEL_U32);
  voting job = {
      {0},
      labels->data,
      abel_alloc(runtime, abel_out_edges(graph)->nodes, sizeof(abel_node), ABEL_INTERLEAVED),
      abel_per_thread(runtime, sizeof(abel_weight_map)),
      true};
  if (!status)
    status = job.after && job.maps ? abel_view_as(&view, runtime, graph, ABEL_SORTED)
                                   : ABEL_ERROR_MEMORY;
  job.sides[0] = view.csr;
  if (!status) status = abel_in_edges(&job.sides[1], runtime, view.graph);
  if (!status) status = propagate(runtime, job, iterations);
  abel_weight_maps_destroy(job.maps);
  abel_free(job.after);
  abel_view_release(&view);
  return abel_result_settle(labels, status);
}
