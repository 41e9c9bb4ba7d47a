/* Checking an operator, laying out the threads' arrays, and the small steps on whole batches. */
#include "engines/edges/job.h"

#include "graphs/graph.h"
#include "graphs/validate.h"
#include "runtime/do_all.h"

#include <stdlib.h>

static const char *fault_of(const abel_edge_traits *has) {
  if (!has->receive) return "it has no `receive`";
  if (has->doubled) return "a function is given both with and without `_at`";
  if (has->weight_type && !has->along)
    return "it is weighted, but has no `along` to use the weights";
  if (has->weight_type > ABEL_F64) return "its weights are not of 32 or 64 bits";
  if (has->drop > ABEL_DROP_WORSE_OR_EQUAL) return "its `drop` is no abel_drop";
  if (has->drop && !has->priority) return "a `drop` needs a `priority`";
  if (has->message_size == 0) return "its messages have no size";
  return NULL;
}

static abel_status check_weights(const edge_job *job) {
  const abel_csr *out = abel_out_edges(job->graph);
  abel_type wanted = job->has.weight_type;
  if (!job->converts || abel_type_is_float(wanted)) return ABEL_OK;
  uint64_t edge =
      abel_find_weight_outside(job->runtime, out->weights, out->edges, abel_range_of_type(wanted));
  if (edge == out->edges) return ABEL_OK;
  char fault[64];
  snprintf(fault, sizeof fault, "the operator takes weights of type %s", abel_type_name(wanted));
  return abel_fail_at_edge(job->graph, edge, fault);
}

static abel_status find_sides(edge_job *job) {
  const abel_csr *out = abel_out_edges(job->graph);
  const abel_csr *in = out;
  if (job->direction != ABEL_FORWARD) {
    abel_status status = abel_in_edges(&in, job->runtime, job->graph);
    if (status) return status;
  }
  bool both = job->direction == ABEL_BOTH_WAYS;
  job->sides[0] = job->direction == ABEL_BACKWARD ? in : out;
  job->sides[1] = both ? in : NULL;
  /* A symmetric graph would carry each message twice, and this operator ignores the second. */
  bool repeats = in == out && job->has.drop == ABEL_DROP_WORSE_OR_EQUAL;
  job->side_count = both && !repeats ? 2 : 1;
  job->edges = job->side_count * out->edges;
  job->dense = out->edges >= (uint64_t)DENSE_DEGREE * out->nodes;
  job->scattered = job->runtime->as_if_huge || abel_store_is_scattered(abel_store_of(out));
  job->filters = job->has.drop && job->edges >= (uint64_t)FILTERED_DEGREE * job->nodes;
  job->always_stages = job->scattered || (job->converts && out->weights.type != ABEL_U32 &&
                                          out->weights.type != ABEL_F32);
  return ABEL_OK;
}

/* Hands out the arrays that follow an edge_scratch. Without one, it only counts their bytes. */
typedef struct carving {
  char *base;
  size_t used;
} carving;

static void *carve(carving *memory, size_t count, size_t size) {
  size_t start = memory->used;
  /* A line more, so that the same place in each array is not in the same cache set. */
  memory->used += round_up(count * size, ABEL_CACHE_LINE) + ABEL_CACHE_LINE;
  return memory->base ? memory->base + start : NULL;
}

static edge_scratch lay_out_scratch(edge_job *job, carving *memory) {
  const size_t room = BATCH + BATCH_SLACK;
  edge_scratch scratch = {
      job,
      {.values = job->op.values,
       .context = job->op.context,
       .offsets = {job->sides[0]->offsets, job->sides[1] ? job->sides[1]->offsets : NULL},
       .scattered = job->scattered}};
  carve(memory, 1, sizeof scratch);
  abel_edge_batch *batches[] = {&scratch.sources, &scratch.in_flight, &scratch.hubs, NULL};
  for (size_t i = 0; batches[i]; i++) {
    batches[i]->nodes = carve(memory, room, sizeof(abel_node));
    batches[i]->messages = carve(memory, room, job->has.message_size);
    batches[i]->priorities = carve(memory, job->has.priority ? room : 0, sizeof(uint64_t));
  }
  scratch.woken.nodes = carve(memory, room, sizeof(abel_node));
  scratch.woken.priorities = carve(memory, job->has.priority ? room : 0, sizeof(uint64_t));
  scratch.woken.kept = carve(memory, room, sizeof(uint32_t));
  scratch.in_flight.senders = carve(memory, room, sizeof(abel_node));
  scratch.in_flight.weights = carve(memory, room, abel_type_size(job->has.weight_type));
  scratch.stored_weights =
      job->converts ? carve(memory, room, job->stored_weight_size) : scratch.in_flight.weights;
  scratch.spare_value = carve(memory, 1, job->has.value_size);
  return scratch;
}

abel_status abel_reserve_scratch(edge_job *job, unsigned count) {
  if (job->scratch_count >= count) return ABEL_OK;
  if (!job->scratch)
    job->scratch = abel_alloc(job->runtime, job->most_threads, sizeof(edge_scratch *), ABEL_LOCAL);
  if (!job->scratch) return ABEL_ERROR_MEMORY;
  carving size = {0};
  lay_out_scratch(job, &size);
  while (job->scratch_count < count) {
    edge_scratch *scratch =
        aligned_alloc(ABEL_CACHE_LINE, size.used); /* zeroing it would be most of a small job */
    if (!scratch) return abel_out_of_memory();
    *scratch = lay_out_scratch(job, &(carving){(char *)scratch});
    job->scratch[job->scratch_count++] = scratch;
  }
  return ABEL_OK;
}

/* Threads that rest may still join, if the pass turns out to be long. */
abel_status abel_do_edge_blocks(edge_job *job, uint64_t count, uint64_t block_size,
                                abel_block_fn *body, void *context) {
  const unsigned team = abel_edge_team(job, job->edges + job->nodes, DENSE_GRAIN);
  const unsigned threads =
      (unsigned)min_u64(team + abel_resting_count(job->runtime), job->most_threads);
  const abel_status status = abel_reserve_scratch(job, threads);
  return status ? status
                : abel_do_blocks_on(job->runtime, threads, count, body, context, block_size);
}

abel_status abel_edge_job_init(edge_job *job, abel_runtime *runtime, const abel_graph *graph,
                               abel_edge_operator op, abel_direction direction,
                               unsigned most_threads) {
  const unsigned threads = abel_thread_count(runtime);
  const abel_csr *out = abel_out_edges(graph);
  *job =
      (edge_job){runtime,
                 graph,
                 op,
                 .direction = direction,
                 .vectors = abel_usable_vectors(),
                 .nodes = out->nodes,
                 .most_threads = most_threads && most_threads < threads ? most_threads : threads};
  if (!op.code)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the edge operator is empty, as abel_algebra's is for an unknown keep or "
                     "weighing, or values other than uint32, uint64, float32 and float64");
  job->has = op.code->traits();
  const char *fault = op.values || !job->nodes ? fault_of(&job->has) : "its values are NULL";
  if (fault) return abel_fail(ABEL_ERROR_ARGUMENT, "the edge operator cannot run: %s", fault);
  if (direction > ABEL_BOTH_WAYS)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no direction", (int)direction);
  if (job->has.weight_type) {
    job->stored_weight_size = abel_type_size(out->weights.type);
    job->converts = job->has.weight_type != out->weights.type;
  }
  abel_status status = check_weights(job);
  if (!status) status = find_sides(job);
  return status ? status : abel_reserve_scratch(job, 1);
}

abel_status abel_require_send(const edge_job *job) {
  if (job->has.send || job->has.one_type) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "the edge operator cannot run: its values and messages "
                                        "differ in type, so it needs a `send`");
}

void abel_edge_job_release(edge_job *job) {
  for (unsigned i = 0; i < job->scratch_count; i++) free(job->scratch[i]);
  abel_free(job->scratch);
}

void abel_send_words(edge_scratch *scratch, void *table, uint64_t *bits, size_t first,
                     size_t count) {
  run_task(scratch, &(abel_edge_task){.step = ABEL_STEP_SEND_RANGE,
                                      .first = (abel_node)(64 * first),
                                      .count = count,
                                      .output = table,
                                      .bits = bits});
  scratch->work += 64 * count;
  end_task(scratch);
}

/* check_weights has seen to it that each fits. */
ABEL_INLINE void convert(abel_values to, abel_values from, size_t count) {
  for (size_t i = 0; i < count; i++) {
    double real = abel_value_f64(from, i);
    uint64_t whole = abel_value_u64(from, i);
    if (abel_type_is_float(from.type) && !abel_type_is_float(to.type))
      whole = real < 0 ? (uint64_t)(int64_t)real : (uint64_t)real;
    if (to.type == ABEL_F32)
      ((float *)to.data)[i] = (float)real;
    else if (to.type == ABEL_F64)
      ((double *)to.data)[i] = real;
    else if (abel_type_size(to.type) == 4)
      ((uint32_t *)to.data)[i] = (uint32_t)whole;
    else
      ((uint64_t *)to.data)[i] = whole;
  }
}

ABEL_INLINE void convert_from(abel_type type, const edge_scratch *scratch, size_t count) {
  const abel_values from = {type, scratch->stored_weights};
  void *to = scratch->in_flight.weights;
  switch (scratch->job->has.weight_type) {
  case ABEL_F32: convert((abel_values){ABEL_F32, to}, from, count); break;
  case ABEL_F64: convert((abel_values){ABEL_F64, to}, from, count); break;
  case ABEL_U32:
  case ABEL_I32: convert((abel_values){ABEL_U32, to}, from, count); break;
  default: convert((abel_values){ABEL_U64, to}, from, count); break;
  }
}

void abel_convert_weights(const edge_scratch *scratch, size_t count) {
  if (!scratch->job->converts) return;
  abel_type stored = scratch->job->sides[0]->weights.type;
  switch (stored) { /* the usual types as constants, so that their loops vectorise */
  case ABEL_NONE: convert_from(ABEL_NONE, scratch, count); break;
  case ABEL_U32: convert_from(ABEL_U32, scratch, count); break;
  case ABEL_I32: convert_from(ABEL_I32, scratch, count); break;
  case ABEL_F32: convert_from(ABEL_F32, scratch, count); break;
  default: convert_from(stored, scratch, count); break;
  }
}

static void cross(const edge_scratch *scratch, const abel_edge_batch *batch) {
  const abel_edge_code *code = scratch->job->op.code;
  (scratch->job->vectors >= ABEL_AVX2 ? code->cross_wide : code->cross)(&scratch->scope, batch);
}

void abel_cross_edges(edge_scratch *scratch) {
  abel_convert_weights(scratch, scratch->in_flight.count);
  cross(scratch, &scratch->in_flight);
}

void abel_find_priorities(const edge_scratch *scratch, abel_edge_batch batch) {
  batch.weights = NULL;
  cross(scratch, &batch);
}

ABEL_INLINE void gather(size_t size, void *messages, const void *table, const abel_node *nodes,
                        size_t count) {
  for (size_t i = 0; i < count; i++) {
    abel_prefetch_far(element_at(table, nodes[i + ABEL_EDGE_LOOKAHEAD], size));
    copy_element(messages, i, table, nodes[i], size);
  }
}

void abel_gather_from_table(void *messages, const void *table, const abel_node *nodes, size_t count,
                            size_t size) {
  WITH_CONSTANT_SIZE(gather, size, messages, table, nodes, count);
}
