/* From a pile of edges to a graph. `weight_type` is what the file holds: ABEL_NONE, or usually the
 * pile's own type. The input's options override it. */
#ifndef ABEL_GRAPHS_TEXT_ASSEMBLE_H
#define ABEL_GRAPHS_TEXT_ASSEMBLE_H

#include "graphs/text/dictionary.h"
#include "graphs/text/scan.h"

/* For ids that are known to lie among the `nodes` from `first` on. */
abel_status abel_assemble_declared(abel_graph **graph, const abel_input *input,
                                   const abel_pile *pile, abel_type weight_type, uint64_t first,
                                   uint64_t nodes);

/* The nodes are the ids or names that occur, or those of the input's vertex list. */
abel_status abel_assemble_listed(abel_graph **graph, abel_input *input, const abel_pile *pile,
                                 abel_type weight_type, bool names);

/* The key of the next field: its id, or in a text of names its name. */
abel_status abel_take_name(abel_line *line, uint64_t *key);
ABEL_INLINE abel_status take_key(abel_line *line, uint64_t *key) {
  return line->names ? abel_take_name(line, key) : take_id(line, key, "node id");
}

#endif
