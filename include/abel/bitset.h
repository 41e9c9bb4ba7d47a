/* A set of small integers that threads may change at once. It is a plain array of 64-bit words,
 * bit i in word i / 64, so a thread that owns a word may use it directly. The accesses are relaxed:
 * a bit publishes nothing but itself. */
#ifndef ABEL_BITSET_H
#define ABEL_BITSET_H

#include <abel/atomics.h>
#include <abel/memory.h>

ABEL_BEGIN_DECLS

ABEL_INLINE uint64_t abel_bitset_words(uint64_t bits) { return bits / 64 + (bits % 64 != 0); }

/* An empty set. Release it with abel_free. */
ABEL_API uint64_t *abel_bitset_create(abel_runtime *runtime, uint64_t bits);

/* Counts the members, in parallel. */
ABEL_API uint64_t abel_bitset_count(abel_runtime *runtime, const uint64_t *set, uint64_t bits);

ABEL_INLINE bool abel_bit_test(const uint64_t *set, uint64_t bit) {
  return ABEL_LOAD(&set[bit / 64]) >> (bit % 64) & 1;
}

/* These two return whether the bit was set before. */
ABEL_INLINE bool abel_bit_set(uint64_t *set, uint64_t bit) {
  uint64_t mask = UINT64_C(1) << (bit % 64);
  return (__atomic_fetch_or(&set[bit / 64], mask, __ATOMIC_RELAXED) & mask) != 0;
}

ABEL_INLINE bool abel_bit_clear(uint64_t *set, uint64_t bit) {
  uint64_t mask = UINT64_C(1) << (bit % 64);
  return (__atomic_fetch_and(&set[bit / 64], ~mask, __ATOMIC_RELAXED) & mask) != 0;
}

ABEL_END_DECLS
#endif
