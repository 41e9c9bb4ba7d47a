/* The nodes cut into consecutive ranges, and records put in the order of those. */
#ifndef ABEL_GRAPHS_DISK_RANGES_H
#define ABEL_GRAPHS_DISK_RANGES_H

#include <abel/graph.h>

enum { ABEL_GRANULES = 1 << 14 };

/* Ranges start at multiples of 2^shift, so that a small table finds a node's. */
typedef struct abel_ranges {
  uint32_t count;
  uint32_t widest;
  unsigned shift;
  uint32_t starts[ABEL_GRANULES + 1];
  uint16_t of_granule[ABEL_GRANULES];
} abel_ranges;

ABEL_INLINE unsigned range_of(const abel_ranges *ranges, abel_node node) {
  return ranges->of_granule[node >> ranges->shift];
}
static inline uint32_t range_size(const abel_ranges *ranges, size_t range) {
  return ranges->starts[range + 1] - ranges->starts[range];
}

unsigned abel_granule_shift(uint32_t nodes);

/* Each range keeps within both limits, unless it is a single granule. `loads` is by granule, or
 * NULL. */
void abel_cut_ranges(abel_ranges *ranges, uint32_t nodes, uint64_t most_nodes,
                     const uint64_t *loads, uint64_t most_load);

/* A record is a few words, one of which is the node that decides its range. */
typedef struct abel_record_shape {
  unsigned words;
  unsigned key;
} abel_record_shape;

ABEL_INLINE void copy_record(uint32_t *to, const uint32_t *from, unsigned words) {
  for (unsigned word = 0; word < words; word++) to[word] = from[word];
}

/* A stable sort by range, in stages whose fan-out suits the cache. Returns the one of the two
 * arrays that has the result. */
uint32_t *abel_shuffle(uint32_t *records, uint32_t *spare, size_t count, abel_record_shape shape,
                       const abel_ranges *ranges);

/* In shuffled records: how many from the first on are in its range. */
size_t abel_run_length(const uint32_t *records, size_t count, abel_record_shape shape,
                       const abel_ranges *ranges);

#endif
