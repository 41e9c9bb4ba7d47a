/* A file's bytes in memory. */
#ifndef ABEL_GRAPHS_IO_MAPPING_H
#define ABEL_GRAPHS_IO_MAPPING_H

#include <abel/runtime.h>

/* A page or more of zeros follows the data, so readers may look ahead. Zero is empty. */
typedef struct abel_mapping {
  char *data;
  size_t size;
  void *base;
  size_t reserved;
  bool of_file;
} abel_mapping;

/* What to call the path in a message. */
const char *abel_input_name(const char *path);

/* Maps a regular file, read-only and private; reads anything else, such as "-", to its end. */
abel_status abel_map_file(abel_mapping *mapping, const char *path);
void abel_unmap(abel_mapping *mapping);

/* Makes room for `bytes` more after the data of a mapping that is not a file's. */
abel_status abel_mapping_reserve(abel_mapping *mapping, size_t bytes);

/* Lets a file's pages in that range leave memory. They come back when they are read. */
void abel_mapping_forget(const abel_mapping *mapping, size_t begin, size_t end);

/* Brings a range in, in parallel, so that later work meets no page fault. */
void abel_prefault(abel_runtime *runtime, const void *data, size_t bytes);

/* Fails if that many items exceed the machine's memory and swap. The kernel may grant such a
 * request and kill the process later, when no message can be given. */
abel_status abel_require_memory(uint64_t count, size_t size);

#endif
