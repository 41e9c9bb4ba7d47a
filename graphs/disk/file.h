/* Whole reads and writes at a position, and scratch files. */
#ifndef ABEL_GRAPHS_DISK_FILE_H
#define ABEL_GRAPHS_DISK_FILE_H

#include "graphs/disk/budget.h"

#include <limits.h>

/* Zero is closed. */
typedef struct abel_file {
  bool open;
  int descriptor;
  char name[PATH_MAX]; /* for messages */
} abel_file;

/* It has no name, so it goes with the process however that ends. */
abel_status abel_scratch_create(abel_file *file, const abel_disk *disk);

/* For reading; past the page cache if the options and the file system allow. */
abel_status abel_file_open(abel_file *file, const char *path, const abel_disk *disk);
void abel_file_close(abel_file *file);

/* Reads up to `most` bytes, and fails if there are not `least`. */
abel_status abel_file_read(const abel_file *file, void *data, size_t least, size_t most,
                           uint64_t position);
abel_status abel_file_write(const abel_file *file, const void *data, size_t bytes,
                            uint64_t position);

#endif
