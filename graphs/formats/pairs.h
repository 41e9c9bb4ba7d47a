/* Raw records of a source, a destination and perhaps a float weight, all of one width. */
#ifndef ABEL_GRAPHS_FORMATS_PAIRS_H
#define ABEL_GRAPHS_FORMATS_PAIRS_H

#include "graphs/formats/format.h"

typedef struct abel_records {
  abel_values fields; /* ABEL_U32 or ABEL_U64 */
  size_t fields_each;
  uint64_t count;
  abel_type weight_type;
} abel_records;

/* The format must be one of the four of pairs. */
abel_status abel_find_records(abel_records *records, const abel_input *input,
                              const abel_format *format);

/* One more than the largest id. */
abel_status abel_count_record_nodes(uint32_t *nodes, const abel_input *input,
                                    const abel_records *records);

#endif
