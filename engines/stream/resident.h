/* A stream's graph in memory, for runs that have room for it there. It stays for the next. */
#ifndef ABEL_ENGINES_STREAM_RESIDENT_H
#define ABEL_ENGINES_STREAM_RESIDENT_H

#include "graphs/disk/feed.h"

typedef struct abel_resident {
  abel_graph *loaded;    /* unless the feed has the graph already */
  abel_graph *both_ways; /* each edge and its reverse, and each loop once */
  int symmetry[2];       /* without weights, and with: 1 or -1; 0: not known */
} abel_resident;

/* Whether the budget holds the graph, what loops build on it, and that much for each node. */
bool abel_resident_fits(const abel_feed *feed, bool undirected, size_t node_bytes);

abel_status abel_resident_graph(abel_graph **graph, abel_resident *resident, abel_feed *feed);

bool abel_resident_is_symmetric(abel_resident *resident, abel_runtime *runtime, abel_graph *graph,
                                bool weighted);

abel_status abel_resident_both_ways(abel_graph **graph, abel_resident *resident,
                                    abel_runtime *runtime);

/* Leaves it zero. */
void abel_resident_release(abel_resident *resident);

#endif
