/* Numbers in text, read the same way in every locale. */
#ifndef ABEL_GRAPHS_TEXT_NUMBERS_H
#define ABEL_GRAPHS_TEXT_NUMBERS_H

#include "graphs/weights.h"

typedef enum abel_number_kind {
  ABEL_NATURAL = 1,
  ABEL_NEGATIVE = 2,
  ABEL_REAL = 4
} abel_number_kind;

typedef struct abel_number {
  uint64_t bits; /* of a uint64, an int64 or a double */
  abel_number_kind kind;
} abel_number;

/* A decimal integer or real, inf or nan, and nothing else. */
bool abel_parse_number(abel_number *number, const char *text, size_t size, char decimal_mark);

/* A natural number below 2^64 - 1. It may be spelt as a real that shows all its digits, such as
 * 7.0, but not as 9.1E+08, which a spreadsheet may have rounded. */
bool abel_parse_id(uint64_t *id, const char *text, size_t size);

abel_number abel_negate(abel_number number);

/* Whether the type can hold the number. If that is an integer type, the number becomes one. */
bool abel_fit_number(abel_number *number, abel_type type);

ABEL_INLINE double number_value(abel_number number) {
  if (number.kind == ABEL_REAL) return double_of_bits(number.bits);
  return number.kind == ABEL_NEGATIVE ? (double)(int64_t)number.bits : (double)number.bits;
}

/* The number as a weight of a type that it fits. */
ABEL_INLINE uint64_t number_as_weight(abel_number number, abel_type type) {
  if (type == ABEL_F64) return bits_of_double(number_value(number));
  if (type != ABEL_F32) return number.bits;
  float single = (float)number_value(number);
  return weight_bits((abel_values){ABEL_F32, &single}, 0);
}

/* Reads the run of digits at `text` if it has one to seven, all at once. Returns how many it has,
 * up to eight. It looks at eight bytes. */
ABEL_INLINE unsigned short_digits(uint64_t *value, const char *text) {
  const uint64_t each = 0x0101010101010101U;
  uint64_t word;
  memcpy(&word, text, sizeof word);
  word ^= '0' * each;
  uint64_t others = ((word + 0x76 * each) | word) & 0x80 * each; /* bytes above 9 */
  if (!others) return 8;
  unsigned count = (unsigned)__builtin_ctzll(others) / 8;
  word <<= (64 - 8 * count) % 64;
  word = (word * (10 << 8 | 1)) >> 8 & 0x00ff00ff00ff00ffU;
  word = (word * (100 << 16 | 1)) >> 16 & 0x0000ffff0000ffffU;
  *value = (word * (UINT64_C(10000) << 32 | 1)) >> 32;
  return count;
}

#endif
