#include "graphs/text/numbers.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static void compare_with_strtod(const char *text) {
  double expected = strtod(text, NULL);
  abel_number number;
  bool parsed = abel_parse_number(&number, text, strlen(text), '.');
  if (parsed != (bool)isfinite(expected) || (parsed && number_value(number) != expected))
    cr_assert_fail("%s is not %a", text, expected);
}

Test(numbers, hard_cases_round_as_strtod_does) {
  static const char *const texts[] = {"9007199254740993.0",
                                      "9007199254740992e22",
                                      "1e22",
                                      "1e23",
                                      "4.9e-324",
                                      "2.2250738585072011e-308",
                                      "1.7976931348623157e308",
                                      "1.8e308",
                                      "1e-999",
                                      "0e99999999999",
                                      "18446744073709551616",
                                      "-9223372036854775809",
                                      "0.10000000000000000000000000",
                                      "+5.",
                                      "-.5"};
  for (size_t i = 0; i < COUNT_OF(texts); i++) compare_with_strtod(texts[i]);
}

Test(numbers, seeded_decimals_round_as_strtod_does) {
  for (uint64_t seed = 1; seed <= 200000; seed++) {
    char text[64];
    uint64_t shape = scramble(seed);
    int digits = 1 + (int)(shape % 24);
    int point = (int)((shape >> 8) % (uint64_t)(digits + 1));
    size_t size = 0;
    if (shape >> 16 & 1) text[size++] = '-';
    for (int i = 0; i < digits; i++) {
      uint64_t digit = scramble(shape + (uint64_t)i) % 14; /* zeros take paths of their own */
      if (i == point) text[size++] = '.';
      text[size++] = (char)('0' + (digit < 10 ? digit : 0));
    }
    text[size] = '\0';
    int reach = shape >> 17 & 1 ? 30 : 330;
    if (shape >> 18 & 1)
      snprintf(text + size, sizeof text - size, "e%d", (int)(shape >> 40) % (2 * reach) - reach);
    compare_with_strtod(text);
  }
}

Test(numbers, malformed_ones_are_refused) {
  static const char *const texts[] = {"",    "-",    ".",   "e5", "1e",      "1e+", "1.2.3",
                                      "1,5", "0x10", "--1", "1 ", "infinit", "5kg"};
  abel_number number;
  for (size_t i = 0; i < COUNT_OF(texts); i++)
    cr_expect_not(abel_parse_number(&number, texts[i], strlen(texts[i]), '.'), "%s", texts[i]);
}

Test(numbers, short_digits_stop_at_any_other_byte) {
  for (unsigned count = 1; count < 8; count++)
    for (int byte = 0; byte < 256; byte++) {
      if (byte >= '0' && byte <= '9') continue;
      char text[] = "90817263";
      text[count] = (char)byte;
      uint64_t value = 0;
      if (short_digits(&value, text) != count || value != strtoull(text, NULL, 10))
        cr_assert_fail("%u digits before byte %d", count, byte);
    }
}
