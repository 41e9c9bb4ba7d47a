#include "graphs/text/numbers.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <stdlib.h>

enum { LONGEST_REAL = 400, EXACT_POWERS = 22, FAR_EXPONENT = 100000 };

/* The value is digits * 10^exponent, unless the digits overflowed. */
typedef struct decimal {
  uint64_t digits;
  int64_t exponent;
  bool negative;
  bool overflowed;
  bool spelt_as_real;
  bool shows_units; /* no digit before the point is only implied by the exponent */
} decimal;

static bool is_digit(char character) { return character >= '0' && character <= '9'; }

static void add_digit(decimal *number, char digit) {
  number->overflowed |= __builtin_mul_overflow(number->digits, 10, &number->digits);
  number->overflowed |= __builtin_add_overflow(number->digits, digit - '0', &number->digits);
}

static const char *read_sign(bool *negative, const char *at, const char *end) {
  *negative = at < end && *at == '-';
  return at + (at < end && (*at == '-' || *at == '+'));
}

static bool read_decimal(decimal *number, const char *at, const char *end, char mark) {
  *number = (decimal){0};
  at = read_sign(&number->negative, at, end);
  size_t shown = 0;
  for (; at < end && is_digit(*at); at++, shown++) add_digit(number, *at);
  number->spelt_as_real = at < end;
  int64_t zeros = 0; /* at the end of the fraction, where they would only overflow the digits */
  if (at < end && *at == mark)
    for (at++; at < end && is_digit(*at); at++, shown++) {
      for (zeros++; *at != '0' && zeros > 0; zeros--, number->exponent--)
        add_digit(number, (char)(zeros > 1 ? '0' : *at));
    }
  if (at < end && (*at == 'e' || *at == 'E')) {
    bool negative;
    at = read_sign(&negative, at + 1, end);
    if (at == end) return false;
    int64_t power = 0;
    for (; at < end && is_digit(*at); at++)
      if (power < FAR_EXPONENT) power = 10 * power + (*at - '0');
    number->exponent += negative ? -power : power;
  }
  number->shows_units = number->exponent <= zeros;
  return shown > 0 && at == end;
}

static locale_t plain_locale;
static void create_plain_locale(void) { plain_locale = newlocale(LC_ALL_MASK, "C", 0); }

static bool round_exactly(double *value, const char *text, size_t size, char mark) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, create_plain_locale);
  char copy[LONGEST_REAL + 1];
  if (size > LONGEST_REAL || !plain_locale) return false;
  for (size_t i = 0; i < size; i++) copy[i] = (char)(text[i] == mark ? '.' : text[i]);
  copy[size] = '\0';
  *value = strtod_l(copy, NULL, plain_locale);
  return isfinite(*value);
}

static bool read_word(double *value, const char *text, size_t size) {
  bool negative;
  const char *word = read_sign(&negative, text, text + size);
  size -= (size_t)(word - text);
  bool infinite = (size == 3 || size == 8) && strncasecmp(word, "infinity", size) == 0;
  *value = !infinite ? NAN : negative ? -INFINITY : INFINITY;
  return infinite || (size == 3 && strncasecmp(word, "nan", size) == 0);
}

static bool real_value(double *value, decimal read, const char *text, size_t size, char mark) {
  static const double powers[EXACT_POWERS + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
  if (read.overflowed || read.digits >> DBL_MANT_DIG || llabs(read.exponent) > EXACT_POWERS)
    return round_exactly(value, text, size, mark);
  /* Both operands are exact, so the one rounding is the right one (Clinger, 1990). */
  double digits = read.negative ? -(double)read.digits : (double)read.digits;
  *value = read.exponent < 0 ? digits / powers[-read.exponent] : digits * powers[read.exponent];
  return true;
}

bool abel_parse_number(abel_number *number, const char *text, size_t size, char decimal_mark) {
  decimal read;
  double value = 0;
  bool valid = read_decimal(&read, text, text + size, decimal_mark);
  if (valid && !read.spelt_as_real && !read.overflowed) {
    *number = (abel_number){read.digits, ABEL_NATURAL};
    if (read.negative) *number = abel_negate(*number);
    return true;
  }
  valid =
      valid ? real_value(&value, read, text, size, decimal_mark) : read_word(&value, text, size);
  *number = (abel_number){bits_of_double(value), ABEL_REAL};
  return valid;
}

bool abel_parse_id(uint64_t *id, const char *text, size_t size) {
  decimal read;
  if (!read_decimal(&read, text, text + size, '.') || read.negative || !read.shows_units)
    return false;
  for (; read.exponent > 0; read.exponent--) add_digit(&read, '0');
  *id = read.digits;
  return !read.overflowed && (read.exponent == 0 || read.digits == 0) && *id != UINT64_MAX;
}

abel_number abel_negate(abel_number number) {
  if (number.kind == ABEL_REAL ||
      (number.kind == ABEL_NATURAL && number.bits > (uint64_t)INT64_MIN))
    return (abel_number){bits_of_double(-number_value(number)), ABEL_REAL};
  bool negative = number.kind == ABEL_NATURAL && number.bits > 0;
  return (abel_number){0 - number.bits, negative ? ABEL_NEGATIVE : ABEL_NATURAL};
}

bool abel_fit_number(abel_number *number, abel_type type) {
  double value = number_value(*number);
  if (type == ABEL_NONE || type == ABEL_F64) return true;
  if (type == ABEL_F32) return !isfinite(value) || fabs(value) < 0x1.ffffffp127;
  if (number->kind == ABEL_REAL) {
    if (!(value >= -0x1p63 && value < 0x1p64) || value != floor(value)) return false;
    *number = value < 0 ? (abel_number){(uint64_t)(int64_t)value, ABEL_NEGATIVE}
                        : (abel_number){(uint64_t)value, ABEL_NATURAL};
  }
  if (number->kind == ABEL_NEGATIVE)
    return type == ABEL_I64 || (type == ABEL_I32 && (int64_t)number->bits >= INT32_MIN);
  static const uint64_t most[] = {[ABEL_U32] = UINT32_MAX,
                                  [ABEL_I32] = INT32_MAX,
                                  [ABEL_U64] = UINT64_MAX,
                                  [ABEL_I64] = INT64_MAX};
  return number->bits <= most[type];
}
