/* Breadth-first search in rounds. Like the app, it is timed with its set-up. */
#include "bench/users/users.h"

static uint32_t one_deeper(uint32_t *depth) { return *depth + 1; }
static bool is_reached(uint32_t depth) { return depth != UNREACHED; }

static bool take_first(uint32_t *depth, uint32_t offer) {
  if (is_reached(*depth)) return false;
  *depth = offer;
  return true;
}
ABEL_DEFINE_EDGE_OPERATOR(levels, uint32_t, uint32_t, .send = one_deeper, .receive = take_first,
                          .done = is_reached)

static void with_abel(const problem *given) {
  uint32_t *depths = given->values;
  abel_fill(given->runtime, depths, 0xff, given->out->nodes * sizeof *depths);
  depths[given->source] = 0;
  abel_frontier *level;
  require(abel_frontier_create(&level, given->runtime, given->graph, levels(depths, NULL), NULL));
  require(abel_frontier_set(level, abel_node_list(&given->source, 1)));
  require(abel_frontier_advance(level, ABEL_UNTIL_EMPTY));
  abel_frontier_destroy(level);
}

static double result(const void *values, abel_node node) {
  const uint32_t depth = ((const uint32_t *)values)[node];
  return is_reached(depth) ? depth : 0;
}

const algorithm bfs = {"bfs", sizeof(uint32_t), .with_abel = with_abel, .result = result};
