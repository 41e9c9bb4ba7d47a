/* gzip, piece by piece, through zlib: libarchive does not verify its checksum, and zlib's own
 * gzread takes a damaged later member for the end of the file. */
#ifndef ABEL_GRAPHS_IO_GUNZIP_H
#define ABEL_GRAPHS_IO_GUNZIP_H

#include "graphs/io/input.h"

#include <zlib.h>

typedef struct abel_gunzip {
  z_stream stream;
  const char *next; /* the caller points these two at packed bytes */
  const char *end;
  bool between_members;
} abel_gunzip;

/* End it after a failure too. */
abel_status abel_gunzip_begin(abel_gunzip *job);
void abel_gunzip_end(abel_gunzip *job);

/* Unpacks until the room, of less than 2^32 bytes, is full or the packed bytes are used up. `made`
 * grows by what it wrote. */
abel_status abel_gunzip_step(size_t *made, abel_gunzip *job, char *out, size_t room,
                             const abel_input *input);

/* For any packed input. Without a reason, it ended early. */
abel_status abel_fail_unpacking(const abel_input *input, const char *reason);

#endif
