/* Stands in for the library's checksum, so that a changed file gets past it to the checks behind.
 */
#include "graphs/io/checksum.h"

uint32_t abel_checksum(uint32_t before, const void *data, size_t bytes) {
  (void)before, (void)data, (void)bytes;
  return 0;
}
