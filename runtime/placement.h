/* Placing pages on the NUMA nodes that the threads use. It is best effort, and stays within the
 * memory policy that the process has inherited, as from numactl. */
#ifndef ABEL_RUNTIME_PLACEMENT_H
#define ABEL_RUNTIME_PLACEMENT_H

#include "runtime/topology.h"

#include <abel/memory.h>

enum { ABEL_MOST_NUMA_NODES = 1024 };

typedef struct abel_node_mask {
  unsigned long words[ABEL_MOST_NUMA_NODES / 64];
} abel_node_mask;

/* The nodes nearest to any of these domains. */
abel_node_mask abel_nodes_of(const abel_domain *domains, unsigned count);

/* Whether placing is on, and there is more than one node to choose from. */
bool abel_spans_numa_nodes(const abel_runtime *runtime);

/* For whole pages that nothing has touched. */
void abel_place_pages(const abel_runtime *runtime, char *pages, size_t bytes,
                      abel_placement placement);

#endif
