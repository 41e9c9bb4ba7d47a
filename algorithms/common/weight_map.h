/* Adds up weights by label, for one node's edges at a time. It is a hash table of which only as
 * much is used as that node needs, so it stays in the cache, and takes memory by degrees, not by
 * nodes. Zero is empty. */
#ifndef ABEL_ALGORITHMS_COMMON_WEIGHT_MAP_H
#define ABEL_ALGORITHMS_COMMON_WEIGHT_MAP_H

#include "runtime/util.h"

#include <abel/graph.h>
#include <abel/memory.h>

typedef struct label_weight {
  abel_node label;
  uint32_t place; /* in the table */
  double weight;
} label_weight;

typedef struct abel_weight_map {
  label_weight *entries; /* in the order in which their labels came */
  uint32_t count;
  uint32_t *table; /* an entry's number from 1, or 0 */
  unsigned bits;   /* of the part in use */
  unsigned most_bits;
} abel_weight_map;

bool abel_weight_map_grow(abel_weight_map *map, const abel_worker *worker);

/* Empties it, for at most that many labels. Without memory it stops the loop and returns false. */
ABEL_INLINE bool weight_map_begin(abel_weight_map *map, const abel_worker *worker,
                                  uint64_t labels) {
  while (map->count) map->table[map->entries[--map->count].place] = 0;
  map->bits = (unsigned)clamp_u64(bit_width(2 * labels), 8, 32);
  return map->bits <= map->most_bits || abel_weight_map_grow(map, worker);
}

ABEL_INLINE void weight_map_add(abel_weight_map *map, abel_node label, double weight) {
  const uint32_t mask = UINT32_MAX >> (32 - map->bits);
  for (uint32_t place = label * 0x9e3779b9U >> (32 - map->bits);; place = (place + 1) & mask) {
    const uint32_t number = map->table[place];
    if (number == 0) {
      map->entries[map->count] = (label_weight){label, place, weight};
      map->table[place] = ++map->count;
      return;
    }
    if (map->entries[number - 1].label != label) continue;
    map->entries[number - 1].weight += weight;
    return;
  }
}

/* For one in each slot of abel_per_thread. Accepts NULL. */
void abel_weight_maps_destroy(abel_slots *maps);

#endif
