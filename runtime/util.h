/* Small integer helpers for the whole tree. */
#ifndef ABEL_RUNTIME_UTIL_H
#define ABEL_RUNTIME_UTIL_H

#include <abel/inline/prefetch.h>

#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

static inline uint64_t min_u64(uint64_t a, uint64_t b) { return a < b ? a : b; }
static inline uint64_t max_u64(uint64_t a, uint64_t b) { return a > b ? a : b; }
static inline uint64_t clamp_u64(uint64_t value, uint64_t low, uint64_t high) {
  return min_u64(max_u64(value, low), high);
}

static inline uint64_t divide_up(uint64_t a, uint64_t b) { return a / b + (a % b != 0); }
static inline uint64_t round_up(uint64_t a, uint64_t unit) { return divide_up(a, unit) * unit; }

/* How many bits it takes to write the value: 0 for 0. */
static inline unsigned bit_width(uint64_t value) {
  return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

/* SplitMix64's output for step `index`: random numbers that need no state, and a good hash. */
static inline uint64_t scramble(uint64_t index) {
  uint64_t bits = (index + 1) * 0x9e3779b97f4a7c15U;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
  return bits ^ bits >> 31;
}

/* For a bitset that no other thread is changing. */
ABEL_INLINE uint64_t bit_of(const uint64_t *set, uint32_t bit) {
  return set[bit / 64] >> bit % 64 & 1;
}

/* 64 bytes of 0 or 1, as bits. */
ABEL_INLINE uint64_t pack_flags(const uint8_t *flags) {
  uint64_t word = 0;
  for (size_t byte = 0; byte < 8; byte++) {
    uint64_t eight;
    memcpy(&eight, flags + 8 * byte, sizeof eight);
    word |= eight * 0x0102040810204080U >> 56 << 8 * byte; /* gathers each byte's low bit */
  }
  return word;
}

/* Marks an array that is filled without a branch, which the static analyzer cannot follow. */
#ifdef __clang_analyzer__
void assume_filled(void *array);
#else
static inline void assume_filled(void *array) { (void)array; }
#endif

#endif
