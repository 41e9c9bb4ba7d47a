/* Delta-stepping (Meyer and Sanders, 2003), as an edge operator: a node sends its distance, an edge
 * adds its weight, and a node keeps the least. Near nodes go first, in buckets of distance. There
 * is an operator for each type of distance. */
#include "algorithms/sssp/search.h"
#include "graphs/weights.h"

#include <abel/atomics.h>
#include <abel/edges.h>
#include <abel/worklists.h>

#include <math.h>

enum { CHUNK_SIZE = 256, FLOAT_BUCKET_BITS = 8 };

typedef struct search {
  bool *overflowed;
  double priority_scale; /* of a float; 0: its bits are its priority */
} search;

static uint32_t add_narrow(uint32_t distance, uint32_t weight) {
  return distance + (weight < TOO_FAR - distance ? weight : TOO_FAR - distance);
}

static uint32_t send_narrow(uint32_t *distance, abel_site site) {
  if (ABEL_UNLIKELY(*distance == TOO_FAR))
    ABEL_STORE(((const search *)site.context)->overflowed, true);
  return *distance;
}

static bool keep_narrow(uint32_t *distance, uint32_t offer) {
  if (!(offer < *distance)) return false;
  *distance = offer;
  return true;
}

static uint64_t narrow_priority(uint32_t distance) { return distance; }

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(narrow_paths, uint32_t, uint32_t, uint32_t,
                                   .send_at = send_narrow, .along = add_narrow,
                                   .receive = keep_narrow, .priority = narrow_priority,
                                   .drop = ABEL_DROP_WORSE_OR_EQUAL)

static uint64_t add_wide(uint64_t distance, uint64_t weight, abel_hop hop) {
  if (!ABEL_UNLIKELY(weight >= UINT64_MAX - distance)) return distance + weight;
  ABEL_STORE(((const search *)hop.context)->overflowed, true);
  return UINT64_MAX;
}

static bool keep_wide(uint64_t *distance, uint64_t offer) {
  if (!(offer < *distance)) return false;
  *distance = offer;
  return true;
}

static uint64_t wide_priority(uint64_t distance) { return distance; }

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(wide_paths, uint64_t, uint64_t, uint64_t, .along_at = add_wide,
                                   .receive = keep_wide, .priority = wide_priority,
                                   .drop = ABEL_DROP_WORSE_OR_EQUAL)

static double add_float(double distance, double weight) { return distance + weight; }

static bool keep_float(double *distance, double offer) {
  if (!(offer < *distance)) return false;
  *distance = offer;
  return true;
}

static uint64_t float_priority(double distance, abel_site site) {
  double scale = ((const search *)site.context)->priority_scale;
  if (scale == 0) return bits_of_double(distance);
  return (uint64_t)(int64_t)(distance * scale < 0x1p62 ? distance * scale : 0x1p62);
}

ABEL_DEFINE_WEIGHTED_EDGE_OPERATOR(float_paths, double, double, double, .along = add_float,
                                   .receive = keep_float, .priority_at = float_priority,
                                   .drop = ABEL_DROP_WORSE)

static abel_edge_operator operator_for(abel_values distances, search *job) {
  if (distances.type == ABEL_U32) return narrow_paths(distances.data, job);
  return distances.type == ABEL_U64 ? wide_paths(distances.data, job)
                                    : float_paths(distances.data, job);
}

abel_status abel_delta_step(abel_values distances, bool *overflowed, abel_runtime *runtime,
                            const abel_graph *graph, abel_node source,
                            const abel_sssp_options *options) {
  search job = {overflowed};
  abel_obim_options buckets = {.chunk_size = CHUNK_SIZE,
                               .barrier = options->algorithm != ABEL_SSSP_DELTA_STEP,
                               .adaptive = options->delta == 0};
  if (options->delta > 0 && distances.type == ABEL_F64) {
    buckets.shift = FLOAT_BUCKET_BITS;
    job.priority_scale = fmin((1 << FLOAT_BUCKET_BITS) / options->delta, 1e300);
  } else if (options->delta >= 2) {
    buckets.shift = (unsigned)ilogb(fmin(options->delta, 0x1p63));
  }
  const abel_chunked_options rounds = {.chunk_size = CHUNK_SIZE};
  abel_async_options loop = {.name = "SSSP"};
  if (options->algorithm == ABEL_SSSP_BELLMAN_FORD)
    loop.worklist = abel_bulk_synchronous(&rounds);
  else if (!buckets.adaptive)
    loop.worklist = abel_obim(&buckets);

  return abel_edges_async(runtime, graph, operator_for(distances, &job), abel_node_list(&source, 1),
                          &loop);
}
