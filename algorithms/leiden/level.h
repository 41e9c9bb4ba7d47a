/* The Leiden method (Traag, Waltman and van Eck, 2019). On each level nodes move to the communities
 * that gain them most; each community is then refined into connected parts; and those parts become
 * the nodes of the next level, where they start in their communities. */
#ifndef ABEL_ALGORITHMS_LEIDEN_LEVEL_H
#define ABEL_ALGORITHMS_LEIDEN_LEVEL_H

#include "algorithms/common/weight_map.h"
#include "runtime/meter.h"

#include <abel/do_all.h>

/* A symmetric graph, whose lists may have gaps between them. Weights and volumes are in units that
 * make the volumes sum to 1. Loops count only in the volumes. */
typedef struct level {
  uint32_t nodes;
  const uint64_t *begins;
  const uint64_t *ends;
  const abel_node *neighbours;
  abel_values weights;
  double unit; /* what a weight has to be multiplied by */
  double *volumes;
} level;

/* Arrays by node, with room for those of the first level. */
typedef struct leiden {
  abel_runtime *runtime;
  level graph;
  double resolution;
  uint32_t shuffle; /* changes the order of neighbouring nodes */
  bool repeatable;
  /* Whether one thread takes the scans in which nodes write to the same place: for repeatable sums,
   * or because too few threads would share the cost of atomics. */
  bool in_order;
  abel_node *communities; /* each by a number below the count of nodes */
  abel_node *parts;
  double *totals; /* the volumes of the communities, or of the parts */
  uint8_t *states;
  abel_slots *maps;
  double gain; /* of the modularity, in a sweep */
  uint32_t sweeps;
} leiden;

/* A loop whose result depends on the order of the indices. It is one block if job->in_order. */
static inline abel_status scan_in_any_order(const leiden *job, uint64_t count, abel_block_fn *body,
                                            void *context) {
  return abel_do_all_blocks(job->runtime, count, body, context,
                            &(abel_do_all_options){.block_size = job->in_order ? count : 0});
}

/* Sets the totals to the volumes of the communities. */
abel_status abel_sum_volumes(leiden *job);

/* Sweeps until one gains less than that. */
abel_status abel_move_nodes(leiden *job, double least_gain);

/* Sets each node's part to a node of it. */
abel_status abel_refine_communities(leiden *job);

/* Numbers the parts from 0, and counts them. `spare` is by node. */
abel_status abel_number_parts(uint32_t *count, leiden *job, abel_node *spare);

/* Makes the graph of the parts, which abel_level_release frees, after a failure too. */
abel_status abel_aggregate_parts(level *next, leiden *job, uint32_t parts);
void abel_level_release(const level *made);

#endif
