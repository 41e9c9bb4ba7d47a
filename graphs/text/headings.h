/* What the words in a table's header say about its columns. */
#ifndef ABEL_GRAPHS_TEXT_HEADINGS_H
#define ABEL_GRAPHS_TEXT_HEADINGS_H

#include "graphs/text/line.h"

#define ABEL_NO_COLUMN UINT64_MAX

/* Returns whether the row names both ends of an edge. */
bool abel_find_end_columns(uint64_t *source, uint64_t *destination, abel_line header);

/* Or ABEL_NO_COLUMN. */
uint64_t abel_weight_column(abel_line header);

/* Whether the word heads numbers that are no weights, such as times. */
bool abel_heads_other_numbers(abel_field heading);

#endif
