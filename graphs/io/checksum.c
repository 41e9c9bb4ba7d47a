/* libdeflate's, which uses the processor's carry-less multiplication. zlib's is slower than a disk.
 */
#include "graphs/io/checksum.h"

#include <libdeflate.h>

uint32_t abel_checksum(uint32_t before, const void *data, size_t bytes) {
  return bytes ? libdeflate_crc32(before, data, bytes) : before;
}
