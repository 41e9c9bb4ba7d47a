/* Whole reads and writes at a position, and scratch files. */
#ifndef ABEL_GRAPHS_DISK_FILE_H
#define ABEL_GRAPHS_DISK_FILE_H

#include "graphs/disk/budget.h"

/* A scratch file has a part in each scratch folder, and its stripes go to those in turn. */
enum { ABEL_STRIPE = 1 << 18 };

/* Zero is closed. */
typedef struct abel_file {
  unsigned parts;
  int descriptors[ABEL_MOST_SCRATCH_FOLDERS];
  const char *names[ABEL_MOST_SCRATCH_FOLDERS]; /* its path, or a scratch file's folders */
  bool is_scratch;
} abel_file;

/* Bytes that lie together in one part. */
typedef struct abel_extent {
  unsigned part;
  uint64_t position;
  size_t bytes;
} abel_extent;

/* The first extent of those bytes of the file. */
abel_extent abel_file_locate(const abel_file *file, uint64_t position, size_t bytes);

/* Fails with the part's name, and what the system says of that error. */
abel_status abel_file_fail(const abel_file *file, unsigned part, int error);

/* It has no name, so it goes with the process however that ends. Close it after a failure too. */
abel_status abel_scratch_create(abel_file *file, const abel_disk *disk);

/* For reading; past the page cache if the options and the file system allow. The path must outlive
 * it. */
abel_status abel_file_open(abel_file *file, const char *path, const abel_disk *disk);
void abel_file_close(abel_file *file);

/* Gives its disk space back. */
abel_status abel_file_empty(const abel_file *file);

/* Reads up to `most` bytes, and fails if there are not `least`. */
abel_status abel_file_read(const abel_file *file, void *data, size_t least, size_t most,
                           uint64_t position);
abel_status abel_file_write(const abel_file *file, const void *data, size_t bytes,
                            uint64_t position);

#endif
