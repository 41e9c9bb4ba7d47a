/* Where things lie in a .gr file, for those who read or write it a part at a time. */
#ifndef ABEL_GRAPHS_FORMATS_GR_H
#define ABEL_GRAPHS_FORMATS_GR_H

#include "graphs/io/input.h"

typedef struct abel_gr_header {
  uint64_t version;
  uint64_t weight_size;
  uint64_t nodes;
  uint64_t edges;
} abel_gr_header;

typedef struct abel_gr_trailer {
  char magic[8];
  uint32_t version;
  uint32_t weight_type; /* an abel_type */
} abel_gr_trailer;

typedef struct abel_gr_layout {
  abel_gr_header header;
  size_t neighbours_at;
  size_t weights_at;
  abel_type weight_type; /* as the options ask */
} abel_gr_layout;

/* A file's size, with its first and last bytes if it has so many. */
typedef struct abel_gr_ends {
  uint64_t size;
  abel_gr_header header;
  abel_gr_trailer trailer;
} abel_gr_ends;

abel_status abel_parse_gr_layout(abel_gr_layout *layout, const abel_gr_ends *ends,
                                 const abel_input *input);
/* The same from the input's bytes. */
abel_status abel_read_gr_layout(abel_gr_layout *layout, const abel_input *input);

/* How Abel writes a graph of this size. */
abel_gr_layout abel_gr_layout_for(const abel_csr *size);
/* Returns its size, which is 0 if the type needs none. */
size_t abel_gr_trailer_for(abel_gr_trailer *trailer, abel_type type);

#endif
