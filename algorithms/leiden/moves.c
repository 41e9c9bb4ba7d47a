/* Moving and refining. Threads work in place and may read a neighbour's old choice, which costs a
 * little gain and no more. */
#include "algorithms/leiden/level.h"

#include <abel/arrays.h>
#include <abel/atomics.h>

enum { BLOCK = 1024, GROUP = 64 /* nodes that are shuffled */, MOST_SWEEPS = 20, AHEAD = 12 };
enum { SETTLED, RESTLESS };      /* states while moving */
enum { ALONE, MOVED, ANCHORED }; /* and while refining */

/* Permutes the places within each whole group. */
static abel_node node_at(const leiden *job, uint64_t place) {
  return (abel_node)((place | (GROUP - 1)) < job->graph.nodes ? place ^ (job->shuffle % GROUP)
                                                              : place);
}

/* Later levels have few nodes with many edges each, so many threads need smaller blocks. */
static abel_status visit_nodes(leiden *job, abel_block_fn *body) {
  enum { BLOCKS_A_THREAD = 64 };
  const uint64_t share = job->graph.nodes / BLOCKS_A_THREAD / abel_thread_count(job->runtime);
  const uint64_t size = job->in_order ? BLOCK : clamp_u64(share, 1, BLOCK);
  const abel_do_all_options blocks = {.block_size = job->repeatable ? job->graph.nodes : size};
  return abel_do_all_blocks(job->runtime, job->graph.nodes, body, job, &blocks);
}

/* Adds up the node's edges by the labels of their ends; with `bounds`, only those within its own.
 */
ABEL_INLINE void sum_weights_as(abel_type type, abel_weight_map *map, const level *graph,
                                abel_node node, const abel_node *labels, const abel_node *bounds) {
  const abel_values weights = {type, graph->weights.data};
  const abel_node *neighbours = graph->neighbours;
  abel_weight_map own = *map;
  for (uint64_t edge = graph->begins[node], end = graph->ends[node]; edge < end; edge++) {
    const abel_node next = neighbours[edge];
    if (edge + AHEAD < end)
      __builtin_prefetch(&(bounds ? bounds : labels)[neighbours[edge + AHEAD]]);
    if (next != node && (!bounds || bounds[next] == bounds[node]))
      weight_map_add(&own, ABEL_LOAD(&labels[next]), abel_value_f64(weights, edge));
  }
  map->count = own.count;
}

typedef struct choice {
  abel_node label;
  double gain; /* over staying, in halves of the modularity */
} choice;

ABEL_INLINE choice choose(const abel_worker *worker, const leiden *job, abel_node node,
                          const abel_node *labels, const abel_node *bounds) {
  const level *graph = &job->graph;
  abel_weight_map *map = abel_slot(job->maps, worker->thread);
  const abel_node current = labels[node];
  if (!weight_map_begin(map, worker,
                        min_u64(graph->ends[node] - graph->begins[node] + 1, graph->nodes)))
    return (choice){current};
  weight_map_add(map, current, 0);
  switch (graph->weights.type) {
  case ABEL_NONE: sum_weights_as(ABEL_NONE, map, graph, node, labels, bounds); break;
  case ABEL_U32: sum_weights_as(ABEL_U32, map, graph, node, labels, bounds); break;
  case ABEL_F32: sum_weights_as(ABEL_F32, map, graph, node, labels, bounds); break;
  default: sum_weights_as(graph->weights.type, map, graph, node, labels, bounds);
  }
  const double price = job->resolution * graph->volumes[node];
  const double staying =
      map->entries[0].weight * graph->unit -
      price * (abel_atomic_load_f64(&job->totals[current]) - graph->volumes[node]);
  choice best = {current, 1e-12 * graph->volumes[node]}; /* so that rounding moves nothing */
  for (const label_weight *entry = map->entries + 1; entry < map->entries + map->count; entry++) {
    const double at_most = entry->weight * graph->unit - staying;
    if (at_most <= best.gain) continue; /* which spares a cache miss */
    const double gain = at_most - price * abel_atomic_load_f64(&job->totals[entry->label]);
    if (gain > best.gain) best = (choice){entry->label, gain};
  }
  return best;
}

static void move_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  leiden *job = context;
  const level graph = job->graph;
  double gain = 0;
  uint64_t work = end - begin;
  for (uint64_t place = begin; place < end; place++) {
    const abel_node node = node_at(job, place);
    if (ABEL_LOAD(&job->states[node]) == SETTLED || graph.begins[node] == graph.ends[node])
      continue;
    ABEL_STORE(&job->states[node], SETTLED);
    work += graph.ends[node] - graph.begins[node];
    const choice best = choose(worker, job, node, job->communities, NULL);
    if (best.label == job->communities[node]) continue;
    abel_atomic_add_f64(&job->totals[job->communities[node]], -graph.volumes[node]);
    abel_atomic_add_f64(&job->totals[best.label], graph.volumes[node]);
    ABEL_STORE(&job->communities[node], best.label);
    gain += 2 * best.gain;
    work += graph.ends[node] - graph.begins[node];
    for (uint64_t edge = graph.begins[node]; edge < graph.ends[node]; edge++) {
      const abel_node next = graph.neighbours[edge];
      if (ABEL_LOAD(&job->states[next]) == SETTLED &&
          ABEL_LOAD(&job->communities[next]) != best.label)
        ABEL_STORE(&job->states[next], RESTLESS);
    }
  }
  if (gain > 0) abel_atomic_add_f64(&job->gain, gain);
  meter_task(worker, work);
}

/* A block is summed apart first, or all threads would queue for the totals of large communities. */
static void sum_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const leiden *job = context;
  meter_task(worker, end - begin);
  if (job->in_order) {
    for (uint64_t node = begin; node < end; node++)
      job->totals[job->communities[node]] += job->graph.volumes[node];
    return;
  }
  abel_weight_map *map = abel_slot(job->maps, worker->thread);
  if (!weight_map_begin(map, worker, end - begin)) return;
  for (uint64_t node = begin; node < end; node++)
    weight_map_add(map, job->communities[node], job->graph.volumes[node]);
  for (const label_weight *entry = map->entries; entry < map->entries + map->count; entry++)
    abel_atomic_add_f64(&job->totals[entry->label], entry->weight);
}

abel_status abel_sum_volumes(leiden *job) {
  abel_fill(job->runtime, job->totals, 0, job->graph.nodes * sizeof *job->totals);
  return scan_in_any_order(job, job->graph.nodes, sum_block, job);
}

abel_status abel_move_nodes(leiden *job, double least_gain) {
  abel_fill(job->runtime, job->states, RESTLESS, job->graph.nodes);
  abel_status status = abel_sum_volumes(job);
  job->gain = least_gain;
  for (int sweep = 0; sweep < MOST_SWEEPS && job->gain >= least_gain && !status;
       sweep++, job->sweeps++) {
    job->gain = 0;
    status = visit_nodes(job, move_block);
  }
  return status;
}

static uint8_t swap_state(uint8_t *state, uint8_t from, uint8_t to) {
  __atomic_compare_exchange_n(state, &from, to, false, __ATOMIC_RELAXED, __ATOMIC_RELAXED);
  return from;
}

/* Only a node that is alone moves, and one that has been joined stays. So each part is connected.
 */
static void refine_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const leiden *job = context;
  uint64_t work = end - begin;
  for (uint64_t place = begin; place < end; place++) {
    const abel_node node = node_at(job, place);
    if (ABEL_LOAD(&job->states[node]) != ALONE || job->graph.begins[node] == job->graph.ends[node])
      continue;
    work += job->graph.ends[node] - job->graph.begins[node];
    const choice best = choose(worker, job, node, job->parts, job->communities);
    if (best.label == node || swap_state(&job->states[node], ALONE, MOVED) != ALONE) continue;
    if (ABEL_LOAD(&job->states[best.label]) != ANCHORED &&
        swap_state(&job->states[best.label], ALONE, ANCHORED) == MOVED) {
      ABEL_STORE(&job->states[node], ALONE);
      continue;
    }
    abel_atomic_add_f64(&job->totals[best.label], job->graph.volumes[node]);
    ABEL_STORE(&job->parts[node], best.label);
  }
  meter_task(worker, work);
}

static void isolate_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const leiden job = *(const leiden *)context;
  for (uint64_t node = begin; node < end; node++) {
    job.parts[node] = (abel_node)node;
    job.totals[node] = job.graph.volumes[node];
    job.states[node] = ALONE;
  }
  meter_task(worker, end - begin);
}

abel_status abel_refine_communities(leiden *job) {
  abel_status status = abel_do_all_blocks(job->runtime, job->graph.nodes, isolate_block, job, NULL);
  return status ? status : visit_nodes(job, refine_block);
}
