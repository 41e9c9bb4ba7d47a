/* Adds up weights by label, for one node's edges at a time. It is a hash table of which only as
 * much is used as that node needs, so it stays in the cache, and takes memory by degrees, not by
 * nodes. Zero is empty. */
#ifndef ABEL_LONESTAR_COMMON_TALLY_H
#define ABEL_LONESTAR_COMMON_TALLY_H

#include "runtime/util.h"

#include <abel/graph.h>
#include <abel/memory.h>

typedef struct tally_entry {
  abel_node label;
  uint32_t place; /* in the table */
  double weight;
} tally_entry;

typedef struct abel_tally {
  tally_entry *entries; /* in the order in which their labels came */
  uint32_t count;
  uint32_t *table; /* an entry's number from 1, or 0 */
  unsigned bits;   /* of the part in use */
  unsigned most_bits;
} abel_tally;

bool abel_tally_grow(abel_tally *tally, const abel_worker *worker);

/* Empties it, for at most that many labels. Without memory it stops the loop and returns false. */
ABEL_INLINE bool tally_begin(abel_tally *tally, const abel_worker *worker, uint64_t labels) {
  while (tally->count) tally->table[tally->entries[--tally->count].place] = 0;
  tally->bits = (unsigned)clamp_u64(bit_width(2 * labels), 8, 32);
  return tally->bits <= tally->most_bits || abel_tally_grow(tally, worker);
}

ABEL_INLINE void tally_add(abel_tally *tally, abel_node label, double weight) {
  const uint32_t mask = UINT32_MAX >> (32 - tally->bits);
  for (uint32_t place = label * 0x9e3779b9U >> (32 - tally->bits);; place = (place + 1) & mask) {
    const uint32_t number = tally->table[place];
    if (number == 0) {
      tally->entries[tally->count] = (tally_entry){label, place, weight};
      tally->table[place] = ++tally->count;
      return;
    }
    if (tally->entries[number - 1].label != label) continue;
    tally->entries[number - 1].weight += weight;
    return;
  }
}

/* For one in each slot of abel_per_thread. Accepts NULL. */
void abel_tallies_destroy(abel_slots *tallies);

#endif
