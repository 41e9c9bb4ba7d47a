/* Points are sorted by their cell on a grid of 2^16 squared over their bounding box. Those that
 * share a cell are sorted again within their own box, so no cluster is too tight. */
#include "algorithms/mesh/mesh.h"
#include "runtime/do_all.h"

#include <abel/arrays.h>

enum { CELL_BITS = 16, LAST_CELL = (1 << CELL_BITS) - 1 };

/* Each step takes a quadrant, and turns the rest of the way as the curve does there. */
ABEL_INLINE uint32_t along_curve(uint32_t x, uint32_t y) {
  uint32_t distance = 0;
#pragma GCC unroll 16
  for (unsigned bit = CELL_BITS; bit-- > 0;) {
    const uint32_t right = x >> bit & 1;
    const uint32_t upper = y >> bit & 1;
    distance = distance << 2 | (3 * right ^ upper);
    const uint32_t change =
        (upper - 1) & (x ^ y ^ (0 - right)); /* swaps, and on the right mirrors */
    x ^= change;
    y ^= change;
  }
  return distance;
}

/* A key is a cell, and then a point's index. */
typedef struct keying {
  const abel_point *points;
  uint64_t *keys;
  abel_point low;
  double scale;
} keying;

static void make_keys(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const keying job = *(const keying *)context;
  for (uint64_t i = begin; i < end; i++) {
    const abel_point point = job.points[(uint32_t)job.keys[i]];
    const uint64_t cell = along_curve((uint32_t)(int32_t)((point.x - job.low.x) * job.scale),
                                      (uint32_t)(int32_t)((point.y - job.low.y) * job.scale));
    job.keys[i] = cell << 32 | (uint32_t)job.keys[i];
  }
}

static abel_status sort_within(abel_runtime *runtime, const abel_point *points, uint64_t *keys,
                               size_t count) {
  abel_point low = {INFINITY, INFINITY};
  abel_point high = {-INFINITY, -INFINITY};
  for (size_t i = 0; i < count; i++) {
    const abel_point point = points[(uint32_t)keys[i]];
    low = (abel_point){point.x < low.x ? point.x : low.x, point.y < low.y ? point.y : low.y};
    high = (abel_point){point.x > high.x ? point.x : high.x, point.y > high.y ? point.y : high.y};
  }
  if (count == 0 || same_point(low, high)) return ABEL_OK;
  abel_do_whole_blocks(
      runtime, count, make_keys,
      &(keying){points, keys, low, LAST_CELL / fmax(high.x - low.x, high.y - low.y)},
      &(abel_do_all_options){.block_size = 4096});
  abel_status status = abel_sort_u64(runtime, keys, count);
  for (size_t begin = 0, end; begin < count && !status; begin = end) {
    for (end = begin + 1; end < count && keys[end] >> 32 == keys[begin] >> 32;) end++;
    if (end - begin > 1) status = sort_within(runtime, points, keys + begin, end - begin);
  }
  return status;
}

abel_status abel_order_points(uint32_t **order, abel_runtime *runtime, const abel_point *points,
                              uint32_t count) {
  uint64_t *keys = abel_alloc(runtime, count, sizeof *keys, ABEL_BLOCKED);
  *order = abel_alloc(runtime, count, sizeof **order, ABEL_BLOCKED);
  for (uint32_t i = 0; keys && i < count; i++) keys[i] = i;
  abel_status status =
      keys && *order ? sort_within(runtime, points, keys, count) : ABEL_ERROR_MEMORY;
  for (uint32_t i = 0; !status && i < count; i++) (*order)[i] = (uint32_t)keys[i];
  abel_free(keys);
  return status;
}
