/* What the two forms of the asynchronous loop share. */
#ifndef ABEL_ENGINES_EDGES_ASYNC_H
#define ABEL_ENGINES_EDGES_ASYNC_H

#include "engines/edges/push.h"

/* Those of at most SOURCES queued nodes that still wait become the scratch's sources, and wait no
 * longer. Returns how many. */
size_t abel_keep_waiting(edge_partition *self, const abel_node *nodes, size_t count);

/* Gives the scratch's sources their priorities, if those can be known. They then wait no longer,
 * and the silent ones are left out. */
bool abel_prioritise_sources(edge_partition *self);

/* The loop on a work list that is not one of the library's own. */
abel_status abel_push_on_worklist(edge_push *push, const abel_async_options *options);

#endif
