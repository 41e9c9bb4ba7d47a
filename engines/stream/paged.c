#include "engines/stream/paged.h"

#include "runtime/util.h"

#include <abel/memory.h>
#include <abel/stats.h>

#include <string.h>

abel_status abel_paged_create(abel_paged *array, const abel_disk *disk, const uint32_t *starts,
                              unsigned ranges, size_t item_size, uint64_t *spare) {
  *array = (abel_paged){starts, item_size, .disk = disk};
  while (array->resident < ranges && starts[array->resident + 1] * item_size <= *spare)
    array->resident++;
  *spare -= starts[array->resident] * item_size;
  size_t widest = 0;
  for (unsigned range = array->resident; range < ranges; range++)
    widest = max_u64(widest, starts[range + 1] - starts[range]);
  array->memory = abel_alloc(disk->runtime, starts[array->resident], item_size, ABEL_INTERLEAVED);
  array->buffer = abel_alloc(disk->runtime, widest, item_size, ABEL_INTERLEAVED);
  if (!array->memory || !array->buffer) return ABEL_ERROR_MEMORY;
  return widest ? abel_scratch_create(&array->file, disk) : ABEL_OK;
}

void abel_paged_destroy(abel_paged *array) {
  abel_free(array->memory);
  abel_free(array->buffer);
  abel_file_close(&array->file);
  *array = (abel_paged){0};
}

void *abel_paged_at(const abel_paged *array, unsigned range) {
  return range < array->resident ? array->memory + array->starts[range] * array->item_size
                                 : array->buffer;
}

static uint64_t position_of(const abel_paged *array, uint32_t node) {
  return (node - array->starts[array->resident]) * array->item_size;
}

abel_status abel_paged_copy(void *items, const abel_paged *array, uint32_t first, uint32_t count) {
  uint32_t boundary = array->starts[array->resident];
  uint32_t near = first < boundary ? (uint32_t)min_u64(count, boundary - first) : 0;
  if (near) memcpy(items, array->memory + first * array->item_size, near * array->item_size);
  size_t bytes = (count - near) * array->item_size;
  return abel_file_read(&array->file, (char *)items + near * array->item_size, bytes, bytes,
                        position_of(array, first + near));
}

abel_status abel_paged_load(const abel_paged *array, unsigned range) {
  if (range < array->resident) return ABEL_OK;
  double start = abel_seconds();
  abel_status status = abel_paged_copy(array->buffer, array, array->starts[range],
                                       array->starts[range + 1] - array->starts[range]);
  *array->disk->waited += abel_seconds() - start;
  return status;
}

abel_status abel_paged_store(const abel_paged *array, unsigned range) {
  if (range < array->resident) return ABEL_OK;
  return abel_file_write(&array->file, array->buffer,
                         (array->starts[range + 1] - array->starts[range]) * array->item_size,
                         position_of(array, array->starts[range]));
}
