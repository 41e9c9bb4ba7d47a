#include "algorithms/common/tally.h"

bool abel_tally_grow(abel_tally *tally, const abel_worker *worker) {
  abel_free(tally->entries);
  abel_free(tally->table);
  const size_t size = (size_t)1 << tally->bits;
  tally->entries = abel_alloc(worker->runtime, size, sizeof *tally->entries, ABEL_LOCAL);
  tally->table = abel_alloc(worker->runtime, size, sizeof *tally->table, ABEL_LOCAL);
  tally->most_bits = tally->entries && tally->table ? tally->bits : 0;
  if (!tally->most_bits) abel_stop(worker, ABEL_ERROR_MEMORY);
  return tally->most_bits;
}

void abel_tallies_destroy(abel_slots *tallies) {
  for (unsigned thread = 0; tallies && thread < tallies->count; thread++) {
    const abel_tally *tally = abel_slot(tallies, thread);
    abel_free(tally->entries);
    abel_free(tally->table);
  }
  abel_free(tallies);
}
