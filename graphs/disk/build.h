/* Writing a feed as a file, within its budget. */
#ifndef ABEL_GRAPHS_DISK_BUILD_H
#define ABEL_GRAPHS_DISK_BUILD_H

#include "graphs/disk/feed.h"
#include "graphs/io/output.h"

/* `only_by_source` is for measuring what filing under the higher degree gains. */
abel_status abel_build_grid(abel_output *output, abel_feed *feed, bool only_by_source);

/* The output has to be a plain file. Each node's edges keep their order. */
abel_status abel_build_gr(abel_output *output, abel_feed *feed);

#endif
