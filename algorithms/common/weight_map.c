#include "algorithms/common/weight_map.h"

bool abel_weight_map_grow(abel_weight_map *map, const abel_worker *worker) {
  abel_free(map->entries);
  abel_free(map->table);
  const size_t size = (size_t)1 << map->bits;
  map->entries = abel_alloc(worker->runtime, size, sizeof *map->entries, ABEL_LOCAL);
  map->table = abel_alloc(worker->runtime, size, sizeof *map->table, ABEL_LOCAL);
  map->most_bits = map->entries && map->table ? map->bits : 0;
  if (!map->most_bits) abel_stop(worker, ABEL_ERROR_MEMORY);
  return map->most_bits;
}

void abel_weight_maps_destroy(abel_slots *maps) {
  for (unsigned thread = 0; maps && thread < maps->count; thread++) {
    const abel_weight_map *map = abel_slot(maps, thread);
    abel_free(map->entries);
    abel_free(map->table);
  }
  abel_free(maps);
}
