/* From the sums of a range's nodes to their next states and signals. */
#ifndef ABEL_ENGINES_STREAM_APPLY_H
#define ABEL_ENGINES_STREAM_APPLY_H

#include "engines/stream/vertices.h"

void abel_fill_with_nothing(void *sums, size_t count, const stream_code *code);

abel_status abel_start_range(abel_vertices *vertices, unsigned range, const uint32_t *degrees);

/* Applies what the lanes have gathered for this iteration, and `carried`, which may be NULL. */
abel_status abel_finish_range(abel_vertices *vertices, unsigned range, void *carried);

/* Applies the first lane's sums of some nodes, in a range that is loaded, for a program that is
 * only_on_updates. Leaves on the list those that speak, and returns their number. It marks none. */
size_t abel_apply_listed(abel_vertices *vertices, unsigned range, uint32_t *places, size_t count);

/* Moves what the lanes have gathered for the next iteration to `carried`. */
void abel_carry_sums(abel_vertices *vertices, unsigned range, void *carried);

#endif
