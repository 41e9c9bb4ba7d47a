/* Every random choice is a hash of the seed and of what is being chosen, so no thread has state and
 * the thread count cannot matter. */
#include "graphs/builder.h"
#include "runtime/util.h"

#include <abel/generate.h>
#include <abel/transforms.h>

enum { DEFAULT_DEGREE = 16, DEFAULT_MAX_WEIGHT = 255, ROAD_MAX_WEIGHT = 10000, LARGEST_SCALE = 31 };

typedef struct generator {
  unsigned scale;
  uint32_t max_weight;
  uint64_t edge_key;
  uint64_t weight_key;
  uint64_t shuffle_key;
} generator;

static void emit_both_ways(const abel_edge_sink *sink, const generator *job, uint64_t a,
                           uint64_t b) {
  uint64_t hash = scramble(min_u64(a << 32 | b, b << 32 | a) ^ job->weight_key);
  uint64_t weight = 1 + ((hash >> 32) * job->max_weight >> 32);
  abel_emit(sink, (abel_node)a, (abel_node)b, weight);
  abel_emit(sink, (abel_node)b, (abel_node)a, weight);
}

/* Odd multiples and xor-shifts each permute the ids, and each leaves 0 in place. */
static uint64_t shuffle(const generator *job, uint64_t node) {
  uint64_t mask = (UINT64_C(1) << job->scale) - 1;
  for (unsigned round = 0; round < 3; round++) {
    node = node * (job->shuffle_key >> 16 * round | 1) & mask;
    node ^= node >> (job->scale / 2 + 1);
  }
  return node;
}

static void emit_kronecker(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  /* Running totals of Graph500's quadrant odds, 0.57, 0.19, 0.19 and 0.05, in 16 bits. */
  enum { TOP_LEFT = 37356, TOP_RIGHT = 49807, BOTTOM_LEFT = 62259 };
  const generator *job = context;
  for (uint64_t edge = begin; edge < end; edge++) {
    uint64_t row = 0;
    uint64_t column = 0;
    uint64_t bits = 0;
    for (unsigned level = 0; level < job->scale; level++, bits >>= 16) {
      if (level % 4 == 0) bits = scramble(job->edge_key + edge * 8 + level / 4);
      uint16_t draw = (uint16_t)bits;
      row = 2 * row + (draw >= TOP_RIGHT);
      column =
          2 * column + (unsigned)((draw >= TOP_LEFT) ^ (draw >= TOP_RIGHT) ^ (draw >= BOTTOM_LEFT));
    }
    emit_both_ways(&sink, job, shuffle(job, row), shuffle(job, column));
  }
}

static void emit_uniform(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const generator *job = context;
  uint64_t mask = (UINT64_C(1) << job->scale) - 1;
  for (uint64_t edge = begin; edge < end; edge++) {
    uint64_t bits = scramble(job->edge_key + edge);
    emit_both_ways(&sink, job, bits & mask, bits >> 32 & mask);
  }
}

static void emit_road(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const uint32_t kept = UINT32_MAX / 5 * 3;
  const generator *job = context;
  uint64_t nodes = UINT64_C(1) << job->scale;
  uint64_t width = UINT64_C(1) << job->scale / 2;
  for (uint64_t node = begin; node < end; node++) {
    uint64_t bits = scramble(job->edge_key + node);
    /* The whole first row ties node 0 to the large component. */
    if ((node + 1) % width != 0 && (node < width || (uint32_t)bits < kept))
      emit_both_ways(&sink, job, node, node + 1);
    if (node + width < nodes && bits >> 32 < kept) emit_both_ways(&sink, job, node, node + width);
  }
}

abel_status abel_graph_generate(abel_graph **graph, abel_runtime *runtime, abel_shape shape,
                                unsigned scale, const abel_generate_options *given) {
  *graph = NULL;
  const abel_generate_options options = given ? *given : (abel_generate_options){0};
  if (shape > ABEL_ROAD) return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no graph shape", (int)shape);
  if (scale > LARGEST_SCALE)
    return abel_fail(ABEL_ERROR_ARGUMENT, "scale %u is above %d", scale, LARGEST_SCALE);
  uint64_t key = scramble(options.seed);
  generator job = {scale, options.max_weight, scramble(key), scramble(key + 1), scramble(key + 2)};
  if (job.max_weight == 0)
    job.max_weight = shape == ABEL_ROAD ? ROAD_MAX_WEIGHT : DEFAULT_MAX_WEIGHT;

  abel_edge_source source = {.nodes = UINT32_C(1) << scale,
                             .weight_type = options.no_weights ? ABEL_NONE : ABEL_U32,
                             .emit = shape == ABEL_KRONECKER ? emit_kronecker : emit_uniform,
                             .context = &job};
  source.indices = (uint64_t)source.nodes * (options.degree ? options.degree : DEFAULT_DEGREE);
  if (shape == ABEL_ROAD) {
    source.indices = source.nodes;
    source.emit = emit_road;
  }
  /* The builder would count for hours before it found that the edges cannot fit. */
  abel_status status = abel_require_memory(source.indices, 2 * sizeof(abel_node));
  if (!status) status = abel_build_graph(graph, runtime, &source);
  if (!status) status = abel_graph_simplify(runtime, *graph);
  if (status) {
    abel_graph_destroy(*graph);
    *graph = NULL;
    return status;
  }
  abel_graph_assume_symmetric(*graph);
  return ABEL_OK;
}
