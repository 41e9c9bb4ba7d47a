/* A stream of records for each range of nodes. Blocks stay in memory while there is room, and then
 * go to a scratch file. */
#ifndef ABEL_GRAPHS_DISK_SPILL_H
#define ABEL_GRAPHS_DISK_SPILL_H

#include "graphs/disk/prefetch.h"
#include "graphs/disk/ranges.h"

typedef struct abel_spill abel_spill;

uint64_t abel_spill_least_memory(uint64_t streams);

/* The ranges and `disk` must outlive it. `expected` records keep it from taking more than it needs.
 */
abel_status abel_spill_create(abel_spill **spill, const abel_disk *disk, const abel_ranges *ranges,
                              abel_record_shape shape, uint64_t memory, uint64_t expected);
void abel_spill_destroy(abel_spill *spill);

/* Threads may add at once. One call's records keep their order within each stream. Both arrays are
 * overwritten. */
abel_status abel_spill_add(abel_spill *spill, uint32_t *records, uint32_t *spare, size_t count);

/* Empties every stream, and gives the disk space back. */
abel_status abel_spill_clear(abel_spill *spill);

uint64_t abel_spill_count(const abel_spill *spill, unsigned index);

/* Copies a part of a stream. Threads may do so at once. */
abel_status abel_spill_load(uint32_t *records, const abel_spill *spill, unsigned index,
                            uint64_t first, size_t count);

/* Goes through the streams in order, reading ahead. All but `visit` are optional. */
typedef struct abel_spill_scan {
  unsigned lanes;
  const uint8_t *wanted; /* by stream: not zero if so */
  abel_status (*begin)(unsigned stream, void *context);
  abel_status (*visit)(unsigned lane, unsigned stream, const uint32_t *records, size_t count,
                       void *context);
  abel_status (*end)(unsigned stream, void *context);
  void *context;
  const char *task; /* for its progress, or NULL */
} abel_spill_scan;

/* `visit` gets at most ABEL_SLICE records. `bytes_read` may be NULL, or grows by what came from
 * disk. */
abel_status abel_spill_visit(uint64_t *bytes_read, abel_spill *spill, const abel_spill_scan *scan);

#endif
