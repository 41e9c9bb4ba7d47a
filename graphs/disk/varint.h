/* Numbers of 1, 2, 3 or `widest` bytes. Their lengths come first, as two bits each, so that no load
 * has to wait for the one before it (as in Stream VByte: Lemire, Kurz and Rupp, 2018). */
#ifndef ABEL_GRAPHS_DISK_VARINT_H
#define ABEL_GRAPHS_DISK_VARINT_H

#include "runtime/util.h"

#include <string.h>

/* Readers and writers touch up to this many bytes past the end. */
enum { VARINT_GROUP = 4, VARINT_SLACK = 32 };

typedef struct varint_writer {
  unsigned char *codes;
  unsigned char *at;
  unsigned widest;
  size_t count;
} varint_writer;

/* For numbers of that many bits, at most 48. */
static inline unsigned varint_widest(unsigned bits) {
  return (unsigned)max_u64(divide_up(bits, 8), 4);
}

static inline varint_writer varints_into(unsigned char *bytes, size_t count, unsigned bits) {
  size_t codes = divide_up(count, VARINT_GROUP);
  return (varint_writer){memset(bytes, 0, codes), bytes + codes, varint_widest(bits), 0};
}

ABEL_INLINE void put_varint(varint_writer *to, uint64_t value) {
  unsigned code = (unsigned)(value >> 8 != 0) + (value >> 16 != 0) + (value >> 24 != 0);
  to->codes[to->count / VARINT_GROUP] |= (unsigned char)(code << to->count % VARINT_GROUP * 2);
  to->count++;
  memcpy(to->at, &value, sizeof value);
  to->at += code == 3 ? to->widest : code + 1;
}

typedef struct varint_reader {
  const unsigned char *codes;
  const unsigned char *at;
  const unsigned char *end;
  unsigned widest;
} varint_reader;

static inline varint_reader varints_from(const unsigned char *bytes, size_t size, size_t count,
                                         unsigned bits) {
  return (varint_reader){bytes, bytes + min_u64(divide_up(count, VARINT_GROUP), size), bytes + size,
                         varint_widest(bits)};
}

/* It takes whole groups, so `values` needs room for those. Returns false if the bytes run out. */
ABEL_INLINE bool take_varints(uint64_t *values, varint_reader *from, size_t count) {
  const size_t lengths[] = {1, 2, 3, from->widest};
  const uint64_t masks[] = {0xff, 0xffff, 0xffffff, (UINT64_C(1) << 8 * from->widest) - 1};
  const unsigned char *codes = from->codes;
  const unsigned char *at = from->at;
  const unsigned char *end = from->end;
  size_t taken = 0;
  for (; taken < count && at < end; taken += VARINT_GROUP)
    for (unsigned i = 0, group = *codes++; i < VARINT_GROUP; i++, group >>= 2) {
      uint64_t word;
      memcpy(&word, at, sizeof word);
      values[taken + i] = word & masks[group & 3];
      at += lengths[group & 3];
    }
  from->codes = codes;
  from->at = at;
  return taken >= count;
}

#endif
