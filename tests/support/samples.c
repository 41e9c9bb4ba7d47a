#include "tests/support/samples.h"

#include "runtime/util.h"

#include <math.h>

typedef struct sampler {
  edge_list list;
  sample_weights weights;
  uint64_t step;
} sampler;

static uint64_t draw(sampler *from) { return scramble(from->step++); }
static abel_node draw_node(sampler *from) { return (abel_node)(draw(from) % from->list.nodes); }

static long double draw_weight(sampler *from) {
  uint64_t bits = draw(from);
  uint64_t choice = draw(from);
  switch (from->weights) {
  case SMALL_U32: return 1 + bits % 255;
  case ALL_ZERO: return 0;
  case HALF_ZERO: return choice % 2 * (bits % 4);
  case HUGE_U32: return UINT32_MAX - bits % 1000;
  case SPREAD_U32: return bits >> (32 + choice % 32);
  case LARGE_I32: return bits >> 33;
  case SPREAD_U64: return bits >> (10 + choice % 54);
  case LARGE_I64: return bits >> 10;
  case UNIT_F32: return ldexpf((float)(bits >> 40), -24);
  case SPREAD_F64:
    if (choice % 500 < 10) return choice % 500 ? 0 : INFINITY;
    return ldexp((double)(bits >> 11), (int)(choice % 81) - 40 - 53);
  default: return 1;
  }
}

static void connect(sampler *from, abel_node source, abel_node destination) {
  add_edge(&from->list, source, destination, draw_weight(from));
}

/* Node 0 is the usual source, so it gets the first few edges. */
static void add_random_edges(sampler *from, size_t count, bool skewed) {
  for (size_t i = 0; i < count; i++) {
    abel_node source = i < 4 ? 0 : draw_node(from);
    if (skewed) source >>= draw(from) % 12;
    abel_node destination = draw_node(from);
    if (skewed) destination >>= draw(from) % 4;
    connect(from, source, destination);
  }
}

/* Most leaves are reached by one edge alone, so an edge lost between two tiles shows. */
static void add_hubs(sampler *from) {
  enum { FIRST_LEAF = 3 };
  const uint32_t degrees[FIRST_LEAF] = {3100, 2048, 2500};
  abel_node leaf = FIRST_LEAF;
  for (abel_node hub = 0; hub < FIRST_LEAF; hub++) {
    connect(from, hub, (hub + 1) % FIRST_LEAF);
    for (uint32_t edge = 1; edge < degrees[hub]; edge++, leaf++) {
      connect(from, hub, leaf);
      if (leaf % 5 == 0) connect(from, leaf, hub);
    }
  }
}

static void add_grid(sampler *from) {
  enum { WIDTH = 25 };
  for (abel_node node = 0; node < from->list.nodes; node++) {
    if (node % WIDTH > 0) connect(from, node, node - 1), connect(from, node - 1, node);
    if (node >= WIDTH) connect(from, node, node - WIDTH), connect(from, node - WIDTH, node);
  }
}

static void add_two_components(sampler *from) {
  for (abel_node i = 0; i < 4 * from->list.nodes; i++)
    connect(from, i / 4, draw_node(from) / 2 * 2 + i / 4 % 2);
}

edge_list sample_graph(sample_shape shape, sample_weights weights) {
  static const uint32_t nodes[] = {
      [ONE_NODE] = 1, [NO_EDGES] = 70, [SPARSE] = 1501,      [DENSE] = 257,   [HUBS] = 7700,
      [PATH] = 130,   [GRID] = 500,    [DISCONNECTED] = 600, [SKEWED] = 2500, [LARGE] = 70001};
  static const abel_type types[SAMPLE_WEIGHTS] = {
      [SMALL_U32] = ABEL_U32,  [ALL_ZERO] = ABEL_U32,   [HALF_ZERO] = ABEL_U32,
      [HUGE_U32] = ABEL_U32,   [SPREAD_U32] = ABEL_U32, [LARGE_I32] = ABEL_I32,
      [SPREAD_U64] = ABEL_U64, [LARGE_I64] = ABEL_I64,  [UNIT_F32] = ABEL_F32,
      [SPREAD_F64] = ABEL_F64};
  sampler from = {{nodes[shape], types[weights]}, weights, scramble(shape * 100 + weights)};
  size_t count = nodes[shape];
  switch (shape) {
  case SPARSE:
    add_random_edges(&from, 5 * count / 2, false);
    connect(&from, 0, 0);
    connect(&from, 0, from.list.edges[0].destination);
    break;
  case DENSE: add_random_edges(&from, 40 * count, false); break;
  case HUBS: add_hubs(&from); break;
  case PATH:
    for (abel_node node = 1; node < count; node++) connect(&from, node - 1, node);
    break;
  case GRID: add_grid(&from); break;
  case DISCONNECTED: add_two_components(&from); break;
  case SKEWED: add_random_edges(&from, 9 * count, true); break;
  case LARGE: add_random_edges(&from, 9 * count, false); break;
  default: break;
  }
  return from.list;
}
