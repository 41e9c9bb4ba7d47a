#include "engines/stream/paged.h"

#include "runtime/util.h"

#include <abel/memory.h>
#include <abel/stats.h>

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

abel_status abel_paged_create(abel_paged *array, const abel_disk *disk, const uint32_t *starts,
                              unsigned ranges, size_t item_size, uint64_t *spare) {
  *array = (abel_paged){starts, item_size, .disk = disk};
  while (array->resident < ranges && starts[array->resident + 1] * item_size <= *spare)
    array->resident++;
  array->boundary = starts[array->resident];
  *spare -= array->boundary * item_size;
  size_t widest = 0;
  for (unsigned range = array->resident; range < ranges; range++)
    widest = max_u64(widest, starts[range + 1] - starts[range]);
  array->memory = abel_alloc(disk->runtime, array->boundary, item_size, ABEL_INTERLEAVED);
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
  return (node - array->boundary) * array->item_size;
}

abel_status abel_paged_copy(void *items, const abel_paged *array, uint32_t first, uint32_t count) {
  uint32_t near = first < array->boundary ? (uint32_t)min_u64(count, array->boundary - first) : 0;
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

static void give_back_items(const abel_paged *array, uint32_t count) {
  const size_t page = (size_t)sysconf(_SC_PAGESIZE);
  const size_t skipped = round_up((uintptr_t)array->memory, page) - (uintptr_t)array->memory;
  const size_t bytes = min_u64(count, array->boundary) * array->item_size;
  if (bytes > skipped)
    madvise(array->memory + skipped, (bytes - skipped) / page * page, MADV_DONTNEED);
}

abel_status abel_paged_move(const abel_paged *array, unsigned ranges, const abel_paged *from) {
  abel_status status = ABEL_OK;
  for (unsigned range = 0; range < ranges && !status; range++) {
    status = abel_paged_copy(abel_paged_at(array, range), from, array->starts[range],
                             array->starts[range + 1] - array->starts[range]);
    if (!status) status = abel_paged_store(array, range);
    give_back_items(from, array->starts[range + 1]);
  }
  return status;
}
