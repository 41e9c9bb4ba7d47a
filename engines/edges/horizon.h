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
  bool is_wanted;
  bool is_claimed; /* by the thread that places it */
} edge_horizon;

void abel_horizon_init(edge_horizon *horizon, const edge_job *job);

/* For a thread whose sources have just sent. It may overwrite the messages in flight. */
void abel_watch_horizon(edge_horizon *horizon, edge_bounds *bounds, edge_scratch *scratch,
                        uint64_t scanned_edges);

/* For each node, those that send to it, if they are at hand. */
const abel_csr *abel_known_senders(const edge_job *job);

/* Makes up for the messages that the bounds' floor left out. `active` becomes the nodes that have
 * yet to send. */
abel_status abel_catch_up(node_set *active, edge_job *job, const edge_bounds *bounds,
                          uint64_t *has_sent, uint64_t scanned_edges);

#endif
