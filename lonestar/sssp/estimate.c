/* Delta-stepping repeats work when an edge is shorter than a bucket. So the bucket width should
 * leave the nodes that hold most edges with well under one such edge each. What counts is the other
 * edges of an edge's lesser end: that of a leaf is on no second path, however large its hub. */
#include "graphs/graph.h"
#include "lonestar/sssp/search.h"
#include "runtime/util.h"

#include <abel/for_each.h>

#include <math.h>
#include <stdlib.h>

enum {
  SAMPLES = 512,
  LIGHT_SHARE = 8, /* the lightest eighth of the weights is taken to be evenly spread */
  NODES_PER_SHORT_EDGE = 8,
  MOST_LIVE_BUCKETS = ABEL_OPEN_CHUNKS / 2, /* more would miss the loop's open chunks */
  HOPS_TO_MOST_NODES = 24                   /* about ln N, and some to spare */
};

static int compare_doubles(const void *left, const void *right) {
  double a = *(const double *)left;
  double b = *(const double *)right;
  return (a > b) - (a < b);
}

abel_sssp_scales abel_sssp_estimate(const abel_csr *csr) {
  double weights[SAMPLES];
  size_t count = 0;
  double degrees = 0;
  uint64_t samples = min_u64(SAMPLES, divide_up(csr->edges, 16));
  for (uint64_t i = 0; i < samples; i++) {
    uint64_t edge = scramble(i) % csr->edges;
    double weight = abel_value_f64(csr->weights, edge);
    if (weight > 0 && isfinite(weight)) weights[count++] = weight;
    uint64_t lesser = min_u64(abel_degree(csr, csr->neighbours[edge]),
                              abel_degree(csr, abel_edge_source_node(csr, edge)));
    degrees += (double)(lesser - (lesser > 0));
  }
  if (count == 0) return (abel_sssp_scales){1, 1};
  qsort(weights, count, sizeof *weights, compare_doubles);
  /* Of a node's D edges, the lightest weighs about spread / D. */
  double spread = fmin(weights[count / LIGHT_SHARE], 1e300) * LIGHT_SHARE;
  double degree_at_an_edge = fmax(degrees, 1) / (double)samples;
  double mean_degree = fmax(1, (double)csr->edges / csr->nodes);
  return (abel_sssp_scales){
      .least_delta =
          fmax(spread / fmin(degree_at_an_edge * NODES_PER_SHORT_EDGE, MOST_LIVE_BUCKETS), 1e-300),
      .typical_distance = fmax(spread / mean_degree * HOPS_TO_MOST_NODES, 1e-300)};
}
