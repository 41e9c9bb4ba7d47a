#include "cli/words.h"

#include "runtime/growable.h"
#include "runtime/status.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_NESTING = 8, LONGEST_WORD = 8192 };

static char **list;
static size_t count;
static size_t capacity;

static abel_status append(const char *word) {
  if (!reserve_array(&list, &capacity, count + 1, sizeof *list)) return abel_out_of_memory();
  list[count] = word ? strdup(word) : NULL;
  return word && !list[count++] ? abel_out_of_memory() : ABEL_OK;
}

/* Returns the word's length, which is LONGEST_WORD if it did not fit, or -1 at the end. */
static int read_word(FILE *file, char word[LONGEST_WORD]) {
  int next = getc(file);
  while (isspace(next)) next = getc(file);
  if (next == EOF) return -1;
  int length = 0;
  for (int quote = 0; next != EOF && (quote || !isspace(next)); next = getc(file)) {
    if (quote ? next == quote : next == '"' || next == '\'') {
      quote = quote ? 0 : next;
      continue;
    }
    if (next == '\\' && (next = getc(file)) == EOF) break;
    word[length++] = (char)next;
    if (length == LONGEST_WORD) return length;
  }
  word[length] = '\0';
  return length;
}

static abel_status expand(const char *word, unsigned depth) {
  FILE *file = word[0] == '@' ? fopen(word + 1, "re") : NULL;
  if (!file) return append(word);
  abel_status status = ABEL_OK;
  if (depth == DEEPEST_NESTING)
    status = abel_fail(ABEL_ERROR_ARGUMENT, "%s: argument files are nested too deeply", word + 1);
  char inner[LONGEST_WORD];
  for (int length; !status && (length = read_word(file, inner)) >= 0;)
    status = length < LONGEST_WORD
                 ? expand(inner, depth + 1)
                 : abel_fail(ABEL_ERROR_ARGUMENT, "%s: an argument is too long", word + 1);
  if (!status && ferror(file)) status = abel_fail_errno(word + 1, errno);
  fclose(file);
  return status;
}

abel_status cli_expand_words(char ***words, int argc, char **argv) {
  abel_status status = ABEL_OK;
  for (int i = 1; i < argc && !status; i++) status = expand(argv[i], 0);
  if (!status) status = append(NULL);
  *words = list;
  return status;
}
