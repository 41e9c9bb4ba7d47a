#include "graphs/text/headings.h"

#include <ctype.h>

/* In lower case and without punctuation. Where a header has several, the earliest here wins. */
static const char source_words[] =
    " source src from fromnodeid fromnode fromid sourceid srcid sourcenode startid startnode node1 "
    "id1 n1 v1 vertex1 u origin head start ";
static const char destination_words[] =
    " target dst dest destination tgt to tonodeid tonode toid targetid dstid targetnode endid "
    "endnode node2 id2 n2 v2 vertex2 v tail end ";
static const char weight_words[] =
    " weight weights w wt cost distance dist length km capacity rating score value count ";
static const char other_words[] = " id index key time timestamp ts date year type label ";

/* Where the field stands among the words, or NULL. */
static const char *find_word(abel_field field, const char *words) {
  char word[24] = " ";
  size_t length = 1;
  for (size_t i = 0; i < field.size; i++) {
    if (length + 2 == sizeof word || (unsigned char)field.text[i] > '~') return NULL;
    if (isalnum((unsigned char)field.text[i])) word[length++] = (char)(field.text[i] | ' ');
  }
  word[length] = ' ';
  return strstr(words, word);
}

static uint64_t column_named(abel_line row, const char *words) {
  uint64_t found = ABEL_NO_COLUMN;
  const char *best = NULL;
  abel_field field;
  for (uint64_t column = 0; abel_next_field(&row, &field); column++) {
    const char *word = find_word(field, words);
    if (!word || (best && best <= word)) continue;
    best = word;
    found = column;
  }
  return found;
}

bool abel_find_end_columns(uint64_t *source, uint64_t *destination, abel_line header) {
  *source = column_named(header, source_words);
  *destination = column_named(header, destination_words);
  if (*source == ABEL_NO_COLUMN || *destination == ABEL_NO_COLUMN) return false;
  /* An arc leaves its tail, but a knowledge graph's triple its head: here the order decides. */
  if (*destination < *source && *source == column_named(header, " head u ")) {
    uint64_t first = *destination;
    *destination = *source;
    *source = first;
  }
  return true;
}

uint64_t abel_weight_column(abel_line header) { return column_named(header, weight_words); }

bool abel_heads_other_numbers(abel_field heading) { return find_word(heading, other_words); }
