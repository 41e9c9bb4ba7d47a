/* An array by node, of which the first ranges are in memory and the rest in a scratch file. */
#ifndef ABEL_ENGINES_STREAM_PAGED_H
#define ABEL_ENGINES_STREAM_PAGED_H

#include "graphs/disk/file.h"

typedef struct abel_paged {
  const uint32_t *starts; /* by range */
  size_t item_size;
  unsigned resident; /* ranges */
  uint32_t boundary; /* the first item on disk */
  char *memory;
  char *buffer; /* for one other range at a time */
  abel_file file;
  const abel_disk *disk;
} abel_paged;

/* Keeps as many ranges in memory as `spare` bytes allow, and takes those off. The buffer is not
 * counted. Destroy it after a failure too. */
abel_status abel_paged_create(abel_paged *array, const abel_disk *disk, const uint32_t *starts,
                              unsigned ranges, size_t item_size, uint64_t *spare);
void abel_paged_destroy(abel_paged *array);

/* Where the range is, or goes once it is loaded. */
void *abel_paged_at(const abel_paged *array, unsigned range);

/* These do nothing for a range that is in memory. */
abel_status abel_paged_load(const abel_paged *array, unsigned range);
abel_status abel_paged_store(const abel_paged *array, unsigned range);

abel_status abel_paged_copy(void *items, const abel_paged *array, uint32_t first, uint32_t count);

/* Fills the array from another, whose ranges need no longer be known. That one's memory is given
 * back on the way, so it is fit only to be destroyed. */
abel_status abel_paged_move(const abel_paged *array, unsigned ranges, const abel_paged *from);

#endif
