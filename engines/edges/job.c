/* Checking an operator, laying out the threads' arrays, and the small steps on whole batches. */
#include "engines/edges/job.h"

#include "graphs/graph.h"
#include "graphs/validate.h"

enum { DENSE_DEGREE = 8 };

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
  job->symmetric = abel_known_in_edges(job->graph) == out;
  job->dense = out->edges >= (uint64_t)DENSE_DEGREE * out->nodes;
  job->scattered = abel_store_is_scattered(abel_store_of(out));
  return ABEL_OK;
}

/* Hands out the arrays that follow a bench. Without one, it only counts their bytes. */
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

static edge_bench lay_out_bench(edge_job *job, carving *memory) {
  const size_t room = BATCH + BATCH_SLACK;
  edge_bench bench = {
      job,
      {.values = job->op.values,
       .context = job->op.context,
       .offsets = {job->sides[0]->offsets, job->sides[1] ? job->sides[1]->offsets : NULL},
       .scattered = job->scattered}};
  carve(memory, 1, sizeof bench);
  abel_edge_batch *batches[] = {&bench.turns, &bench.arrivals};
  for (size_t i = 0; i < 2; i++) {
    batches[i]->nodes = carve(memory, room, sizeof(abel_node));
    batches[i]->messages = carve(memory, room, job->has.message_size);
    batches[i]->priorities = carve(memory, job->has.priority ? room : 0, sizeof(uint64_t));
  }
  bench.turns.kept = bench.arrivals.kept = carve(memory, room, sizeof(uint32_t));
  bench.arrivals.senders = carve(memory, room, sizeof(abel_node));
  bench.arrivals.weights = carve(memory, room, abel_type_size(job->has.weight_type));
  bench.stored_weights =
      job->converts ? carve(memory, room, job->stored_weight_size) : bench.arrivals.weights;
  bench.snapshots = carve(memory, job->has.drop ? room : 0, job->has.value_size);
  return bench;
}

static abel_status create_benches(edge_job *job) {
  carving size = {0};
  lay_out_bench(job, &size);
  job->benches = abel_per_thread(job->runtime, size.used);
  if (!job->benches) return ABEL_ERROR_MEMORY;
  for (unsigned thread = 0; thread < job->benches->count; thread++) {
    edge_bench *bench = abel_slot(job->benches, thread);
    *bench = lay_out_bench(job, &(carving){(char *)bench});
  }
  return ABEL_OK;
}

abel_status abel_edge_job_init(edge_job *job, abel_runtime *runtime, const abel_graph *graph,
                               abel_edge_operator op, abel_direction direction) {
  const abel_csr *out = abel_out_edges(graph);
  *job = (edge_job){runtime,
                    graph,
                    op,
                    .direction = direction,
                    .vectors = abel_usable_vectors(),
                    .nodes = out->nodes};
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
  return status ? status : create_benches(job);
}

abel_status abel_require_send(const edge_job *job) {
  if (job->has.send || job->has.one_type) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "the edge operator cannot run: its values and messages "
                                        "differ in type, so it needs a `send`");
}

void abel_edge_job_release(edge_job *job) { abel_free(job->benches); }

void abel_send_words(edge_bench *bench, void *table, uint64_t *bits, size_t first, size_t count) {
  run_task(bench, &(abel_edge_task){.step = ABEL_STEP_SEND_RANGE,
                                    .first = (abel_node)(64 * first),
                                    .count = count,
                                    .output = table,
                                    .bits = bits});
  bench->work += 64 * count;
  end_task(bench, false);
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

ABEL_INLINE void convert_from(abel_type type, const edge_bench *bench, size_t count) {
  const abel_values from = {type, bench->stored_weights};
  void *to = bench->arrivals.weights;
  switch (bench->job->has.weight_type) {
  case ABEL_F32: convert((abel_values){ABEL_F32, to}, from, count); break;
  case ABEL_F64: convert((abel_values){ABEL_F64, to}, from, count); break;
  case ABEL_U32:
  case ABEL_I32: convert((abel_values){ABEL_U32, to}, from, count); break;
  default: convert((abel_values){ABEL_U64, to}, from, count); break;
  }
}

void abel_convert_weights(const edge_bench *bench, size_t count) {
  if (!bench->job->converts) return;
  abel_type stored = bench->job->sides[0]->weights.type;
  switch (stored) { /* the usual types as constants, so that their loops vectorise */
  case ABEL_NONE: convert_from(ABEL_NONE, bench, count); break;
  case ABEL_U32: convert_from(ABEL_U32, bench, count); break;
  case ABEL_I32: convert_from(ABEL_I32, bench, count); break;
  case ABEL_F32: convert_from(ABEL_F32, bench, count); break;
  default: convert_from(stored, bench, count); break;
  }
}

static void cross(const edge_bench *bench, const abel_edge_batch *batch) {
  const abel_edge_code *code = bench->job->op.code;
  (bench->job->vectors >= ABEL_AVX2 ? code->cross_wide : code->cross)(&bench->scope, batch);
}

void abel_cross_arrivals(edge_bench *bench) {
  abel_convert_weights(bench, bench->arrivals.count);
  cross(bench, &bench->arrivals);
}

void abel_find_priorities(const edge_bench *bench, abel_edge_batch batch) {
  batch.weights = NULL;
  cross(bench, &batch);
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
