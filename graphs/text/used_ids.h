/* Counts the ids that an edge list uses, where it is converted without a dictionary of them. */
#ifndef ABEL_GRAPHS_TEXT_USED_IDS_H
#define ABEL_GRAPHS_TEXT_USED_IDS_H

#include "graphs/io/input.h"
#include "graphs/text/pile.h"

typedef struct abel_used_ids {
  uint64_t limit; /* for want of memory, ids from this on are not counted */
  uint64_t end;   /* one more than the largest */
  abel_mapping bits;
} abel_used_ids;

abel_status abel_mark_used_ids(abel_used_ids *used, abel_runtime *runtime, const abel_pile *pile);

/* Of those below `end`, which must be within the limit. */
uint64_t abel_count_unused_ids(const abel_used_ids *used, abel_runtime *runtime);

void abel_remark_on_unused_ids(const abel_used_ids *used, const abel_input *input);

#endif
