/* The graph of a level's parts. Each gets room for all its members' edges, so one pass fills it. */
#include "algorithms/leiden/level.h"

#include <abel/arrays.h>
#include <abel/atomics.h>

/* A prefix sum goes by blocks of a power of two, which are few enough for one thread to add up. */
enum { MOST_BLOCKS = 512, LEAST_SHIFT = 6 };

static unsigned block_shift(uint32_t count) {
  return (unsigned)max_u64(bit_width(count / MOST_BLOCKS), LEAST_SHIFT);
}

static abel_status run_blocks(abel_runtime *runtime, uint32_t count, abel_block_fn *body,
                              void *context) {
  return abel_do_all_blocks(
      runtime, count, body, context,
      &(abel_do_all_options){.block_size = UINT64_C(1) << block_shift(count)});
}

/* Replaces each block's sum by the sum of those before it, and returns the total. */
static uint64_t scan_blocks(abel_runtime *runtime, uint32_t count, uint64_t *sums) {
  const uint64_t blocks = divide_up(count, UINT64_C(1) << block_shift(count));
  uint64_t total = 0;
  for (uint64_t block = 0; block < blocks; block++) {
    const uint64_t sum = sums[block];
    sums[block] = total;
    total += sum;
  }
  abel_meter_serial(runtime, blocks);
  return total;
}

typedef struct numbering {
  abel_node *parts;
  abel_node *numbers; /* within the block */
  unsigned shift;
  uint64_t firsts[MOST_BLOCKS];
} numbering;

static void number_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  numbering *self = context;
  uint32_t count = 0;
  for (uint64_t node = begin; node < end; node++) {
    self->numbers[node] = count;
    count += self->parts[node] == node;
  }
  self->firsts[begin >> self->shift] = count;
  meter_task(worker, end - begin);
}

static void renumber_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const numbering *self = context;
  for (uint64_t node = begin; node < end; node++) {
    const abel_node part = self->parts[node];
    self->parts[node] = (abel_node)self->firsts[part >> self->shift] + self->numbers[part];
  }
  meter_task(worker, end - begin);
}

abel_status abel_number_parts(uint32_t *count, leiden *job, abel_node *spare) {
  const uint32_t nodes = job->graph.nodes;
  numbering self = {job->parts, spare, block_shift(nodes)};
  const abel_status status = run_blocks(job->runtime, nodes, number_block, &self);
  if (status) return status;
  *count = (uint32_t)scan_blocks(job->runtime, nodes, self.firsts);
  return run_blocks(job->runtime, nodes, renumber_block, &self);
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
  uint64_t first_members[MOST_BLOCKS]; /* by block of parts */
  uint64_t first_edges[MOST_BLOCKS];
} aggregation;

/* The lists of a block follow one another, so that only a little of its room is ever touched. */
static void join_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  enum { AHEAD = 12 };
  const aggregation *made = context;
  const level graph = made->job->graph;
  const abel_node *parts = made->job->parts;
  abel_weight_map *map = abel_slot(made->job->maps, worker->thread);
  uint64_t work = 0;
  for (uint64_t part = begin, next = made->begins[begin]; part < end; part++) {
    if (!weight_map_begin(map, worker, min_u64(made->ends[part], made->parts))) return;
    abel_weight_map own = *map;
    for (uint32_t at = part ? made->member_ends[part - 1] : 0; at < made->member_ends[part]; at++) {
      const abel_node member = made->members[at];
      made->volumes[part] += graph.volumes[member];
      work += 1 + graph.ends[member] - graph.begins[member];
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
  meter_task(worker, work);
}

/* Until the lists are filled, `ends` has each part's count of edges. */
static void count_members(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const aggregation *made = context;
  const leiden job = *made->job;
  for (uint64_t node = begin; node < end; node++) {
    const abel_node part = job.parts[node];
    const uint64_t degree = job.graph.ends[node] - job.graph.begins[node];
    if (job.in_order) {
      made->member_ends[part]++;
      made->ends[part] += degree;
    } else {
      abel_atomic_add_u32(&made->member_ends[part], 1);
      abel_atomic_add_u64(&made->ends[part], degree);
    }
  }
  meter_task(worker, end - begin);
}

static void measure_parts(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  aggregation *made = context;
  uint64_t members = 0;
  uint64_t room = 0;
  for (uint64_t part = begin; part < end; part++) {
    members += made->member_ends[part];
    room += min_u64(made->ends[part], made->parts);
  }
  made->first_members[begin >> block_shift(made->parts)] = members;
  made->first_edges[begin >> block_shift(made->parts)] = room;
  meter_task(worker, end - begin);
}

static void lay_out_parts(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const aggregation *made = context;
  uint32_t before = (uint32_t)made->first_members[begin >> block_shift(made->parts)];
  uint64_t room = made->first_edges[begin >> block_shift(made->parts)];
  for (uint64_t part = begin; part < end; part++) {
    const uint32_t size = made->member_ends[part];
    made->member_ends[part] = before;
    before += size;
    made->begins[part] = room;
    room += min_u64(made->ends[part], made->parts);
  }
  meter_task(worker, end - begin);
}

static void place_members(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const aggregation *made = context;
  const leiden job = *made->job;
  for (uint64_t node = begin; node < end; node++) {
    uint32_t *next = &made->member_ends[job.parts[node]];
    made->members[job.in_order ? (*next)++ : abel_atomic_add_u32(next, 1)] = (abel_node)node;
  }
  meter_task(worker, end - begin);
}

static abel_status join_parts(aggregation *made) {
  const leiden *job = made->job;
  abel_runtime *runtime = job->runtime;
  abel_status status = scan_in_any_order(job, job->graph.nodes, count_members, made);
  if (!status) status = run_blocks(runtime, made->parts, measure_parts, made);
  if (status) return status;
  scan_blocks(runtime, made->parts, made->first_members);
  const uint64_t room = scan_blocks(runtime, made->parts, made->first_edges);
  made->neighbours = abel_alloc(runtime, room, sizeof(abel_node), ABEL_INTERLEAVED);
  made->weights = abel_alloc(runtime, room, sizeof(float), ABEL_INTERLEAVED);
  if (!made->neighbours || !made->weights) return ABEL_ERROR_MEMORY;
  status = run_blocks(runtime, made->parts, lay_out_parts, made);
  if (!status) status = scan_in_any_order(job, job->graph.nodes, place_members, made);
  return status ? status : abel_do_all_blocks(runtime, made->parts, join_block, made, NULL);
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
  const abel_status status =
      made.member_ends && made.members && made.begins && made.ends && made.volumes
          ? join_parts(&made)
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
