/* The CRC-32 that all of Abel's own formats carry. */
#ifndef ABEL_GRAPHS_IO_CHECKSUM_H
#define ABEL_GRAPHS_IO_CHECKSUM_H

#include <abel/base.h>

/* Goes on from the checksum of the bytes before, which for none is 0. */
uint32_t abel_checksum(uint32_t before, const void *data, size_t bytes);

#endif
