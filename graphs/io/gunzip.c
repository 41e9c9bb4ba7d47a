#include "graphs/io/gunzip.h"

#include "runtime/status.h"
#include "runtime/util.h"

enum { GZIP_WINDOW = 16 + MAX_WBITS, LARGEST_INPUT = 1 << 30 };

abel_status abel_fail_unpacking(const abel_input *input, const char *reason) {
  return abel_reject(input, NULL, "truncated or corrupt: it cannot be unpacked (%s)",
                     reason ? reason : "it ends early");
}

abel_status abel_gunzip_begin(abel_gunzip *job) {
  *job = (abel_gunzip){.between_members = true};
  return inflateInit2(&job->stream, GZIP_WINDOW) == Z_OK ? ABEL_OK : abel_out_of_memory();
}

void abel_gunzip_end(abel_gunzip *job) { inflateEnd(&job->stream); }

abel_status abel_gunzip_step(size_t *made, abel_gunzip *job, char *out, size_t room,
                             const abel_input *input) {
  z_stream *stream = &job->stream;
  stream->next_out = (Bytef *)out;
  stream->avail_out = (uInt)room;
  for (int result = Z_OK; stream->avail_out > 0 && result != Z_BUF_ERROR;) {
    if (job->between_members) {
      while (job->next < job->end && *job->next == 0) job->next++; /* a tape's padding */
      if (job->next == job->end) break;
      inflateReset(stream);
    }
    stream->next_in = (Bytef *)job->next;
    stream->avail_in = (uInt)min_u64((uint64_t)(job->end - job->next), LARGEST_INPUT);
    result = inflate(stream, Z_NO_FLUSH);
    job->next = (const char *)stream->next_in;
    job->between_members = result == Z_STREAM_END;
    if (result == Z_MEM_ERROR) return abel_out_of_memory();
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR)
      return abel_fail_unpacking(input, stream->msg);
  }
  *made += room - stream->avail_out;
  return ABEL_OK;
}
