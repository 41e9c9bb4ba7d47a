/* Edges as a text gives them, kept until the last has shown how many nodes there are and what type
 * the weights have. They lie in packs, whose columns take only the bytes that their ranges need. */
#ifndef ABEL_GRAPHS_TEXT_PILE_H
#define ABEL_GRAPHS_TEXT_PILE_H

#include "graphs/text/numbers.h"

#include <abel/memory.h>

enum { ABEL_PACK_SIZE = 2048 };

typedef struct abel_column {
  const unsigned char *bytes;
  uint64_t least; /* added to each value */
  uint64_t mask;
  size_t width;
} abel_column;

ABEL_INLINE uint64_t column_at(abel_column column, size_t row) {
  uint64_t word;
  memcpy(&word, column.bytes + row * column.width, sizeof word);
  return column.least + (word & column.mask);
}

typedef struct abel_pack {
  struct abel_pack *next;
  uint32_t count;
  bool only_nodes;       /* the sources are nodes to be counted, not edges */
  abel_number_kind kind; /* by which all weights can be read */
  abel_column sources;
  abel_column destinations;
  abel_column weights;
} abel_pack;

typedef struct abel_pile_totals {
  uint64_t edges;
  uint64_t packs;
  uint64_t least_id;
  uint64_t most_id;
  int64_t least_weight; /* of the integers, and 0 */
  uint64_t most_weight;
  bool real;
} abel_pile_totals;

typedef struct abel_pile {
  abel_pack **packs; /* in the order of the text */
  abel_pile_totals totals;
  abel_slots *shelves; /* by thread */
} abel_pile;

/* One thread's edges on their way into packs. */
typedef struct abel_stage {
  const abel_worker *worker;
  const abel_pile *pile;
  abel_pack **tail;
  size_t edges;
  size_t nodes;
  uint64_t sources[ABEL_PACK_SIZE];
  uint64_t destinations[ABEL_PACK_SIZE];
  uint64_t weights[ABEL_PACK_SIZE];
  uint16_t kinds[ABEL_PACK_SIZE];
  uint64_t lone_nodes[ABEL_PACK_SIZE];
} abel_stage;

/* Destroy it after a failure too. */
abel_status abel_pile_create(abel_pile *pile, abel_runtime *runtime);
void abel_pile_destroy(abel_pile *pile);

/* Appends what is staged to the list at `tail`. If memory runs out, it stops the loop. */
void abel_stage_flush(abel_stage *stage);

ABEL_INLINE void stage_edge(abel_stage *stage, uint64_t source, uint64_t destination,
                            abel_number weight) {
  size_t row = stage->edges++;
  stage->sources[row] = source;
  stage->destinations[row] = destination;
  stage->weights[row] = weight.bits;
  stage->kinds[row] = (uint16_t)weight.kind;
  if (ABEL_UNLIKELY(row + 1 == ABEL_PACK_SIZE)) abel_stage_flush(stage);
}

ABEL_INLINE void stage_node(abel_stage *stage, uint64_t id) {
  stage->lone_nodes[stage->nodes++] = id;
  if (ABEL_UNLIKELY(stage->nodes == ABEL_PACK_SIZE)) abel_stage_flush(stage);
}

void abel_add_pile_totals(abel_pile_totals *all, const abel_pile_totals *part);

/* Completes the pile from the lists of packs that stages have made. */
abel_status abel_pile_close(abel_pile *pile, abel_runtime *runtime, abel_pack *const *lists,
                            size_t count);

/* The narrowest type that holds all the weights. */
abel_type abel_pile_weight_type(const abel_pile *pile);

#endif
