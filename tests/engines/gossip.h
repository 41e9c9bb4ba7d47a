/* A vertex program that uses every call, in exact arithmetic, and a plain simulation of it. */
#ifndef ABEL_TESTS_ENGINES_GOSSIP_H
#define ABEL_TESTS_ENGINES_GOSSIP_H

#include "tests/stress/harness.h"

enum { GOSSIP_STEPS = 12 };

/* `strayer` sends to a vertex that does not exist, if it is one itself. */
typedef struct gossip_setting {
  uint32_t one_in; /* vertices that speak up at first */
  abel_node strayer;
  uint64_t stray_step; /* the superstep in which it does */
  bool reads_in_edges;
  bool all_halt; /* and send no letter, in most supersteps, which makes those thin */
} gossip_setting;

/* Values are uint64. The second weighs its broadcasts, and the third has no combiner. */
extern const abel_pregel_program *const gossip_programs[3];

abel_pregel_options gossip_options(gossip_setting *setting, unsigned variant);

/* Directed and weighted, with loops, duplicates, sinks and a hub. */
abel_graph *gossip_graph(abel_runtime *runtime, uint32_t vertices, uint32_t edges);

/* The result has the vertices from `first` to `end`. */
void gossip_require(abel_runtime *runtime, const abel_csr *csr, const gossip_setting *setting,
                    bool weighted, const abel_pregel_result *result, abel_node first,
                    abel_node end);

#endif
