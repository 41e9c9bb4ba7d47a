/* Runs a format's parser over the lines of a text, in parallel. Of several errors, the first in the
 * text is the one reported. */
#ifndef ABEL_GRAPHS_TEXT_SCAN_H
#define ABEL_GRAPHS_TEXT_SCAN_H

#include "graphs/text/line.h"
#include "graphs/text/pile.h"

typedef struct abel_scanner {
  abel_line line;
  uint64_t tally; /* of whatever the parser counts by adding to it */
  abel_stage stage;
} abel_scanner;

/* Reads one line from its start, and may stop anywhere on it. */
typedef abel_status abel_line_fn(abel_scanner *scanner, const void *context);

typedef struct abel_scan {
  abel_line from;
  abel_line_fn *parse;
  const void *context;
  /* Optional: what `parse` will add to the tally for a line. With it, a first pass lets each line
   * see the tally of all lines before it. */
  uint64_t (*count)(abel_line line);
} abel_scan;

/* Destroy the pile after a failure too. `tally` may be NULL. */
abel_status abel_scan_lines(abel_pile *pile, uint64_t *tally, const abel_scan *scan);

/* Only the first pass. */
uint64_t abel_count_lines(abel_line from, uint64_t (*count)(abel_line line));

/* Fails unless the rest of the text could hold that many things of `least_bytes` each. */
abel_status abel_require_room(const abel_line *header, uint64_t count, size_t least_bytes,
                              const char *things);

/* Fails unless the counts are equal. */
abel_status abel_require_declared(const abel_input *input, uint64_t found, uint64_t declared,
                                  const char *things);

#endif
