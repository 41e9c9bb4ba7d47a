/* What a heading says about its column, or an attribute's name about its values. Case, punctuation,
 * a unit in brackets and a type after a colon make no difference. */
#ifndef ABEL_GRAPHS_TEXT_HEADINGS_H
#define ABEL_GRAPHS_TEXT_HEADINGS_H

#include "graphs/text/line.h"

#define ABEL_NO_COLUMN UINT64_MAX

typedef enum abel_end_naming {
  ABEL_ENDS_UNNAMED,
  ABEL_ENDS_LIKE_NODES, /* such as u and v, which might as well be an edge */
  ABEL_ENDS_NAMED
} abel_end_naming;

/* The words that can mean only a source, and only a destination, parted by spaces. */
extern const char *const abel_plain_end_words[2];

abel_end_naming abel_find_end_columns(uint64_t ends[2], abel_line header);

/* Whether the heading is the one that a user asks for by that name. */
bool abel_heading_matches(abel_field heading, abel_field name);

enum { ABEL_WEIGHT_RANKS = 128 };

/* The lower, the likelier it holds the weights; ABEL_WEIGHT_RANKS if nothing says that it does.
 * `preferred` is a list parted by commas, or NULL. */
unsigned abel_weight_rank(abel_field heading, const char *preferred);

/* Whether the rank is that of a whole heading, rather than of a word in it, as in "length_m". */
bool abel_rank_is_exact(unsigned rank);

typedef enum abel_topic {
  ABEL_UNKNOWN_TOPIC,
  ABEL_ROW_NUMBERS,
  ABEL_IDS, /* of the rows, or of nodes */
  ABEL_PARENTS,
  ABEL_WEIGHTS,
  ABEL_TIMES,
  ABEL_KINDS, /* of edge */
  ABEL_OTHER_NUMBERS
} abel_topic;

abel_topic abel_topic_of(abel_field heading);

#endif
