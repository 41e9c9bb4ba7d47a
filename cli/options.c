#include "cli/options.h"

#include "cli/help.h"
#include "cli/process.h"
#include "cli/words.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

const char *cli_name(void) { return program_invocation_short_name; }

void cli_note(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  flockfile(stderr);
  fprintf(stderr, "%s%s: note: ", isatty(STDERR_FILENO) ? "\r\033[K" : "", cli_name());
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  funlockfile(stderr);
  va_end(arguments);
}

int cli_exit_status(abel_status status) {
  if ((fflush(stdout) || ferror(stdout)) && !status)
    status = abel_fail(ABEL_ERROR_SYSTEM, "standard output: %s", strerror(errno));
  if (!status) return 0;
  fprintf(stderr, "%s: %s\n", cli_name(), abel_error());
  return status == ABEL_ERROR_ARGUMENT ? 2 : 1;
}

static bool is_named(const char *name, const char *word, size_t length) {
  return strlen(name) == length && strncmp(name, word, length) == 0;
}

static const cli_choice *find_choice(const cli_choice *choices, const char *word, size_t length) {
  while (choices->name && !is_named(choices->name, word, length)) choices++;
  return choices->name ? choices : NULL;
}

static const cli_option *find_option(const cli_program *program, const char *word, size_t length) {
  for (const cli_option *const *table = program->tables; *table; table++)
    for (const cli_option *option = *table; option->help; option++)
      if (option->name ? is_named(option->name, word, length)
                       : find_choice(option->choices, word, length) != NULL)
        return option;
  return NULL;
}

static abel_status refuse(const cli_option *option, const char *value, const char *expected) {
  return abel_fail(ABEL_ERROR_ARGUMENT, "-%s takes %s, not '%s'", option->name, expected, value);
}

static abel_status set_flag(const cli_option *option, const char *value) {
  *option->flag = !value || strcasecmp(value, "true") == 0 || strcmp(value, "1") == 0;
  if (*option->flag || strcasecmp(value, "false") == 0 || strcmp(value, "0") == 0) return ABEL_OK;
  return refuse(option, value, "true or false");
}

static abel_status set_integer(const cli_option *option, const char *value) {
  uint64_t most = option->u64 ? UINT64_MAX : option->most ? option->most : UINT32_MAX;
  char *end;
  errno = 0;
  bool negative = option->negative_is_endless && *value == '-';
  uint64_t number = strtoull(value + negative, &end, 10);
  if (negative && number) number = UINT64_MAX;
  if (!isdigit((unsigned char)value[negative]) || *end || errno || number < option->positive ||
      number > most) {
    char expected[64];
    snprintf(expected, sizeof expected, "a whole number from %d to %" PRIu64, option->positive,
             most);
    return refuse(option, value, expected);
  }
  if (option->u64)
    *option->u64 = number;
  else
    *option->u32 = (uint32_t)number;
  return ABEL_OK;
}

static abel_status set_signed(const cli_option *option, const char *value) {
  char *end;
  long long number = strtoll(value, &end, 10);
  if (end == value || *end || number < INT32_MIN || number > INT32_MAX)
    return refuse(option, value, "a whole number of 32 bits");
  *option->i32 = (int32_t)number;
  return ABEL_OK;
}

static abel_status set_size(const cli_option *option, const char *value) {
  static const char units[] = "KMGT";
  char *end;
  double size = strtod(value, &end);
  const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
  if (unit) size = ldexp(size, 10 * (int)(unit - units + 1));
  end += unit ? 1 + (end[1] == 'i') : 0;
  if (!isdigit((unsigned char)*value) || (*end && strcasecmp(end, "B") != 0) || size < 1 ||
      size >= 0x1p63)
    return refuse(option, value, "a size such as 512K, 256M or 1.5G");
  *option->bytes = (uint64_t)size;
  return ABEL_OK;
}

static abel_status set_real(const cli_option *option, const char *value) {
  char *end;
  *option->real = strtod(value, &end);
  if (end == value || *end || !isfinite(*option->real) || (option->positive && *option->real <= 0))
    return refuse(option, value, option->positive ? "a number above 0" : "a number");
  return ABEL_OK;
}

static abel_status refuse_choice(const cli_option *option, const char *value) {
  char expected[512] = "one of";
  for (const cli_choice *choice = option->choices; choice->name; choice++) {
    size_t used = strlen(expected);
    snprintf(expected + used, sizeof expected - used, "%s %s", choice == option->choices ? "" : ",",
             choice->name);
  }
  return refuse(option, value, expected);
}

static abel_status set_choice(const cli_option *option, const char *value) {
  size_t count = 0;
  for (const char *word = value;; word++) {
    size_t length = option->chosen_count ? strcspn(word, ",") : strlen(word);
    const cli_choice *choice = find_choice(option->choices, word, length);
    if (!choice) return refuse_choice(option, value);
    for (size_t i = 0; i < count; i++)
      if (option->choice[i] == choice) return refuse(option, value, "each name once");
    option->choice[count++] = choice;
    if (!*(word += length)) break;
  }
  if (option->chosen_count) *option->chosen_count = count;
  return ABEL_OK;
}

static abel_status set_value(const cli_option *option, const char *value) {
  if (option->choices) return set_choice(option, value);
  if (option->real) return set_real(option, value);
  if (option->bytes) return set_size(option, value);
  if (option->i32) return set_signed(option, value);
  if (!option->text) return set_integer(option, value);
  size_t place = option->chosen_count ? (*option->chosen_count)++ : 0;
  if (option->chosen_count && place == option->most)
    return abel_fail(ABEL_ERROR_ARGUMENT, "-%s may be given at most %u times", option->name,
                     option->most);
  option->text[place] = *value ? value : NULL;
  return *value || option->may_be_empty ? ABEL_OK : refuse(option, value, option->argument);
}

/* The flags so far, each with its latest value. No program has more. */
static struct {
  const char *name;
  const char *value;
} seen[256];

static bool is_same_value(const cli_option *option, const char *value, const char *other) {
  if (option->text || option->choices) return strcmp(value, other) == 0;
  char *ends[2];
  return strtod(value, &ends[0]) == strtod(other, &ends[1]) && strcasecmp(ends[0], ends[1]) == 0;
}

static abel_status remember(abel_status status, const cli_option *option, const char *value) {
  size_t i = 0;
  while (seen[i].name && seen[i].name != option->name) i++;
  if (status) return status;
  if (option->flag) value = *option->flag ? "true" : "false";
  bool adds_up = option->text && option->chosen_count;
  if (seen[i].name && !adds_up && !is_same_value(option, seen[i].value, value))
    cli_note("-%s is given as '%s' and as '%s'; the last counts", option->name, seen[i].value,
             value);
  if (!seen[i].name && option->ignored)
    cli_note("-%s is ignored: %s", option->name, option->ignored);
  seen[i].name = option->name;
  seen[i].value = value;
  return ABEL_OK;
}

bool cli_was_given(const char *name) {
  size_t i = 0;
  while (seen[i].name && strcmp(seen[i].name, name) != 0) i++;
  return seen[i].name;
}

void cli_ignore(const char *names, const char *why) {
  for (size_t length; (length = strcspn(names, " ")); names += length + (names[length] == ' '))
    for (size_t i = 0; seen[i].name; i++)
      if (is_named(seen[i].name, names, length)) cli_note("-%s is ignored %s", seen[i].name, why);
}

/* `next` is the word after the flag, and moves on if that is its value. */
static abel_status parse_flag(const cli_program *program, const char *word, char ***next) {
  const char *name = word + (word[1] == '-' ? 2 : 1);
  size_t length = strcspn(name, "=");
  const char *value = name[length] ? name + length + 1 : NULL;
  const cli_option *option = find_option(program, name, length);
  if (!option) return abel_fail(ABEL_ERROR_ARGUMENT, "unknown flag '%s'; try -help", word);
  if (option->flag) return remember(set_flag(option, value), option, value);
  if (!option->name) {
    const cli_choice *choice = find_choice(option->choices, name, length);
    if (value) return abel_fail(ABEL_ERROR_ARGUMENT, "-%s takes no value", choice->name);
    if (*option->choice && *option->choice != choice)
      return abel_fail(ABEL_ERROR_ARGUMENT, "give only one of -%s and -%s", (*option->choice)->name,
                       choice->name);
    *option->choice = choice;
    return ABEL_OK;
  }
  if (!value && !**next) return abel_fail(ABEL_ERROR_ARGUMENT, "-%s needs a value", option->name);
  if (!value) value = *(*next)++;
  return remember(set_value(option, value), option, value);
}

abel_status cli_parse(cli_arguments *parsed, const cli_program *program, int argc, char **argv) {
  *parsed = (cli_arguments){0};
  cli_prepare_process();
  char **next;
  abel_status status = cli_expand_words(&next, argc, argv);
  for (bool flags_ended = false; !status && *next;) {
    const char *word = *next++;
    if (flags_ended || word[0] != '-' || word[1] == '\0') {
      if (parsed->count == program->most_operands)
        return abel_fail(ABEL_ERROR_ARGUMENT, "unexpected argument '%s'; try -help", word);
      parsed->operands[parsed->count++] = word;
    } else if (strcmp(word, "--") == 0) {
      flags_ended = true;
    } else if (cli_answer_to(word)) {
      parsed->answered = true;
      cli_answer_to(word)(program);
      return ABEL_OK;
    } else {
      status = parse_flag(program, word, &next);
    }
  }
  if (status || parsed->count >= program->least_operands) return status;
  return abel_fail(ABEL_ERROR_ARGUMENT, "usage: %s [flags] %s; try -help", cli_name(),
                   program->operands);
}
