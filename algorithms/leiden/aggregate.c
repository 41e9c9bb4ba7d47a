/* The graph of a level's parts. Each gets room for all its members' edges, so one pass fills it. */
#include "algorithms/leiden/level.h"

#include <abel/arrays.h>

uint32_t abel_number_parts(leiden *job, abel_node *spare) {
  uint32_t count = 0;
  for (abel_node node = 0; node < job->graph.nodes; node++) {
    spare[node] = count;
    count += job->parts[node] == node;
  }
  for (abel_node node = 0; node < job->graph.nodes; node++)
    job->parts[node] = spare[job->parts[node]];
  return count;
}

typedef struct aggregation {
  const leiden *job;
  uint32_t parts;
  uint32_t *member_ends;
  abel_node *members;
  uint64_t *begins;
  uint64_t *ends;
  abel_node *neighbours;
  float *weights;
  double *volumes;
} aggregation;

/* The lists of a block follow one another, so that only a little of its room is ever touched. */
static void join_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  enum { AHEAD = 12 };
  const aggregation *made = context;
  const level graph = made->job->graph;
  const abel_node *parts = made->job->parts;
  abel_weight_map *map = abel_slot(made->job->maps, worker->thread);
  for (uint64_t part = begin, next = made->begins[begin]; part < end; part++) {
    if (!weight_map_begin(map, worker, min_u64(made->ends[part], made->parts))) return;
    abel_weight_map own = *map;
    for (uint32_t at = part ? made->member_ends[part - 1] : 0; at < made->member_ends[part]; at++) {
      const abel_node member = made->members[at];
      made->volumes[part] += graph.volumes[member];
      for (uint64_t edge = graph.begins[member], last = graph.ends[member]; edge < last; edge++) {
        if (edge + AHEAD < last) __builtin_prefetch(&parts[graph.neighbours[edge + AHEAD]]);
        if (parts[graph.neighbours[edge]] != part)
          weight_map_add(&own, parts[graph.neighbours[edge]], abel_value_f64(graph.weights, edge));
      }
    }
    map->count = own.count;
    made->begins[part] = next;
    for (const label_weight *entry = own.entries; entry < own.entries + own.count;
         entry++, next++) {
      made->neighbours[next] = entry->label;
      made->weights[next] = (float)(entry->weight * graph.unit);
    }
    made->ends[part] = next;
  }
}

/* Until the lists are filled, `ends` has each part's count of edges. */
static uint64_t sort_members(const aggregation *made) {
  const leiden *job = made->job;
  for (abel_node node = 0; node < job->graph.nodes; node++) {
    made->member_ends[job->parts[node]]++;
    made->ends[job->parts[node]] += job->graph.ends[node] - job->graph.begins[node];
  }
  uint64_t room = 0;
  for (uint32_t part = 0, before = 0; part < made->parts; part++) {
    const uint32_t size = made->member_ends[part];
    made->member_ends[part] = before;
    before += size;
    made->begins[part] = room;
    room += min_u64(made->ends[part], made->parts);
  }
  for (abel_node node = 0; node < job->graph.nodes; node++)
    made->members[made->member_ends[job->parts[node]]++] = node;
  return room;
}

abel_status abel_aggregate_parts(level *next, leiden *job, uint32_t parts) {
  abel_runtime *runtime = job->runtime;
  aggregation made = {job,
                      parts,
                      abel_alloc(runtime, parts, sizeof(uint32_t), ABEL_INTERLEAVED),
                      abel_alloc(runtime, job->graph.nodes, sizeof(abel_node), ABEL_INTERLEAVED),
                      abel_alloc(runtime, parts, sizeof(uint64_t), ABEL_INTERLEAVED),
                      abel_alloc(runtime, parts, sizeof(uint64_t), ABEL_INTERLEAVED),
                      .volumes = abel_alloc(runtime, parts, sizeof(double), ABEL_INTERLEAVED)};
  if (made.member_ends && made.members && made.begins && made.ends && made.volumes) {
    const uint64_t room = sort_members(&made);
    made.neighbours = abel_alloc(runtime, room, sizeof(abel_node), ABEL_INTERLEAVED);
    made.weights = abel_alloc(runtime, room, sizeof(float), ABEL_INTERLEAVED);
  }
  abel_status status = made.neighbours && made.weights
                           ? abel_do_all_blocks(runtime, parts, join_block, &made, NULL)
                           : ABEL_ERROR_MEMORY;
  *next = (level){parts, made.begins, made.ends, made.neighbours, {ABEL_F32, made.weights},
                  1,     made.volumes};
  abel_free(made.member_ends);
  abel_free(made.members);
  return status;
}

void abel_level_release(const level *made) {
  abel_free((void *)made->begins);
  abel_free((void *)made->ends);
  abel_free((void *)made->neighbours);
  abel_free(made->weights.data);
  abel_free(made->volumes);
}
