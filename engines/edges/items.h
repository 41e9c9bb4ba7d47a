/* Writing the items of a push into chunks. */
#ifndef ABEL_ENGINES_EDGES_ITEMS_H
#define ABEL_ENGINES_EDGES_ITEMS_H

#include "engines/edges/push.h"

/* These write an item straight into its chunk. Making it first, for abel_push_at or abel_send
 * to copy, would stall on reading back as one what was written in two parts. */
ABEL_INLINE void append_to_chunk(size_t size, abel_chunk *chunk, abel_node node,
                                 const void *message) {
  char *item = element_at(abel_chunk_items(chunk), chunk->count++, item_size(size));
  __builtin_prefetch(item + 64, 1); /* another core may have read the chunk last */
  memcpy(item, &node, sizeof node);
  memcpy(item + sizeof node, message, size);
}

ABEL_INLINE void push_item(size_t size, abel_loop *loop, uint64_t priority, abel_node node,
                           const void *message) {
  abel_chunk *chunk = abel_room_to_push(loop, priority, item_size(size));
  if (chunk) append_to_chunk(size, chunk, node, message);
}

ABEL_INLINE void mail_item(size_t size, abel_loop *loop, unsigned rank, abel_node node,
                           const void *message) {
  abel_chunk *chunk = abel_room_to_send(loop, rank, item_size(size));
  if (chunk) append_to_chunk(size, chunk, node, message);
}

#endif
