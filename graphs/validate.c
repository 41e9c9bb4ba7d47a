#include "graphs/validate.h"
#include "runtime/do_all.h"

#include <abel/atomics.h>

#include <inttypes.h>
#include <math.h>

typedef struct search {
  const void *array;
  uint32_t nodes;
  abel_type type;
  abel_weight_range range;
  uint64_t first_fault;
} search;

typedef bool fault_test(const search *job, uint64_t index);

/* The first loop has no exit, so that it vectorises; the second runs only on bad input. */
ABEL_INLINE void search_block(search *shared, uint64_t begin, uint64_t end, fault_test *is_fault) {
  const search job = {shared->array, shared->nodes, shared->type, shared->range};
  unsigned faults = 0;
  for (uint64_t i = begin; i < end; i++) faults |= is_fault(&job, i);
  if (!faults) return;
  while (!is_fault(&job, begin)) begin++;
  abel_atomic_min_u64(&shared->first_fault, begin);
}

static uint64_t find(abel_runtime *runtime, search job, uint64_t count, abel_block_fn *body) {
  job.first_fault = count;
  abel_do_whole_blocks(runtime, count, body, &job, &(abel_do_all_options){.block_size = 1 << 18});
  return job.first_fault;
}

static bool is_stray(const search *job, uint64_t i) {
  return ((const abel_node *)job->array)[i] >= job->nodes;
}

static void search_nodes(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  search_block(context, begin, end, is_stray);
}

uint64_t abel_find_stray_node(abel_runtime *runtime, const abel_node *ids, uint64_t count,
                              uint32_t nodes) {
  return find(runtime, (search){.array = ids, .nodes = nodes}, count, search_nodes);
}

static bool falls(const search *job, uint64_t i) {
  const uint64_t *offsets = job->array;
  return offsets[i + 1] < offsets[i];
}

static void search_offsets(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  search_block(context, begin, end, falls);
}

abel_status abel_require_offsets(abel_runtime *runtime, const uint64_t *offsets, uint64_t nodes,
                                 uint64_t edges) {
  uint64_t node = find(runtime, (search){.array = offsets}, nodes, search_offsets);
  if (node < nodes)
    return abel_fail(ABEL_ERROR_INPUT,
                     "corrupt: the edges of node %" PRIu64 " start at %" PRIu64
                     " but end at %" PRIu64,
                     node, offsets[node], offsets[node + 1]);
  if (offsets[nodes] - offsets[0] == edges && offsets[0] == 0) return ABEL_OK;
  return abel_fail(ABEL_ERROR_INPUT,
                   "corrupt: its nodes have %" PRIu64 " edges, but its header says %" PRIu64,
                   offsets[nodes] - offsets[0], edges);
}

static bool bad_i32(const search *job, uint64_t i) { return ((const int32_t *)job->array)[i] < 0; }
static bool bad_i64(const search *job, uint64_t i) { return ((const int64_t *)job->array)[i] < 0; }
static bool bad_f32(const search *job, uint64_t i) {
  return !(((const float *)job->array)[i] >= 0);
}
static bool bad_f64(const search *job, uint64_t i) {
  return !(((const double *)job->array)[i] >= 0);
}

static void search_weights(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  search *job = context;
  if (job->type == ABEL_I32) search_block(job, begin, end, bad_i32);
  if (job->type == ABEL_I64) search_block(job, begin, end, bad_i64);
  if (job->type == ABEL_F32) search_block(job, begin, end, bad_f32);
  if (job->type == ABEL_F64) search_block(job, begin, end, bad_f64);
}

uint64_t abel_find_negative_weight(abel_runtime *runtime, abel_values weights, uint64_t count) {
  return find(runtime, (search){.array = weights.data, .type = weights.type}, count,
              search_weights);
}

static bool is_outside(const search *job, uint64_t i) {
  const abel_values weights = {job->type, (void *)job->array};
  /* A long double holds a weight of any type exactly. */
  long double weight = abel_type_is_float(job->type) ? (long double)abel_value_f64(weights, i)
                       : job->type == ABEL_U64       ? (long double)abel_value_u64(weights, i)
                                                     : (int64_t)abel_value_u64(weights, i);
  return !(weight >= job->range.least && weight <= job->range.most) ||
         (job->range.whole && abel_type_is_float(job->type) && weight != floor((double)weight));
}

static void search_range(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  search_block(context, begin, end, is_outside);
}

abel_weight_range abel_range_of_type(abel_type type) {
  switch (type) {
  case ABEL_NONE: return (abel_weight_range){1, 1, true};
  case ABEL_U32: return (abel_weight_range){0, UINT32_MAX, true};
  case ABEL_I32: return (abel_weight_range){INT32_MIN, INT32_MAX, true};
  case ABEL_U64: return (abel_weight_range){0, UINT64_MAX, true};
  case ABEL_I64: return (abel_weight_range){INT64_MIN, INT64_MAX, true};
  default: return (abel_weight_range){-INFINITY, INFINITY, false};
  }
}

uint64_t abel_find_weight_outside(abel_runtime *runtime, abel_values weights, uint64_t count,
                                  abel_weight_range range) {
  const abel_weight_range possible = abel_range_of_type(weights.type);
  bool only_the_least_can_fail = range.most >= possible.most && (possible.whole || !range.whole);
  if (only_the_least_can_fail && possible.whole && range.least <= possible.least) return count;
  if (only_the_least_can_fail && range.least == 0)
    return abel_find_negative_weight(runtime, weights, count);
  return find(runtime, (search){.array = weights.data, .type = weights.type, .range = range}, count,
              search_range);
}

abel_status abel_require_given_weights(abel_type type, const void *weights, uint64_t edges) {
  if (type > ABEL_F64) return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no weight type", (int)type);
  if (edges == 0 || !weights == (type == ABEL_NONE)) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "weights and their type must be given together");
}
