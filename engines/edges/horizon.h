/* The horizon of a search: pushing at first, and pulling at the end.
 *
 * In a small world, most nodes get their best message within a narrow range of priorities, and most
 * messages fall beyond it. Once a search is under way, the end of that range is estimated, and
 * becomes the floor of all bounds. Messages beyond it are then left out without a look at their
 * nodes, which spares most cache misses and most improvements that would not have lasted.
 *
 * When the work runs out, the "late" nodes, which got nothing within the horizon, fetch their
 * messages from their neighbours, and the search goes on from those that wake. So a bad estimate
 * costs only time. */
#ifndef ABEL_ENGINES_EDGES_HORIZON_H
#define ABEL_ENGINES_EDGES_HORIZON_H

#include "engines/edges/bounds.h"

/* Zero: the search has none. */
typedef struct edge_horizon {
  const abel_csr *senders; /* for each node, those that send to it */
  uint64_t *spoken;        /* the nodes that have been active */
  bool is_claimed;         /* by the thread that places it */
} edge_horizon;

/* Leaves it zero if the job cannot gain from one, or there is no memory. Release `spoken` with
 * abel_free. */
void abel_horizon_init(edge_horizon *horizon, const edge_job *job, const node_set *active);

/* For a thread that has just scanned the bench's turns. It may overwrite the arrivals. */
void abel_watch_horizon(edge_horizon *horizon, edge_bounds *bounds, edge_bench *bench);

/* Makes up for the messages that the bounds' floor left out. `active` becomes the nodes that have
 * yet to send. With `skips_leaves`, those with one edge do not. */
abel_status abel_catch_up(node_set *active, edge_job *job, const edge_horizon *horizon,
                          const edge_bounds *bounds, bool skips_leaves);

#endif
