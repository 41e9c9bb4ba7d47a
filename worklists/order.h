/* The order that a built-in work list stands for, for a loop that keeps queues of its own. */
#ifndef ABEL_WORKLISTS_ORDER_H
#define ABEL_WORKLISTS_ORDER_H

#include <abel/for_each.h>

typedef struct abel_order {
  bool by_priority; /* the lowest first, in buckets: */
  bool adaptive;
  unsigned shift;
  bool newest_first;
  bool in_rounds; /* what is added runs after all that was there */
  bool barrier;   /* no bucket or round starts before the last has ended everywhere */
} abel_order;

bool abel_order_of_chunked(abel_order *order, abel_worklist list);
bool abel_order_of_obim(abel_order *order, abel_worklist list);

/* Returns false for any other list, and for options that for_each would refuse. */
static inline bool abel_order_of(abel_order *order, abel_worklist list) {
  return abel_order_of_chunked(order, list) || abel_order_of_obim(order, list);
}

#endif
