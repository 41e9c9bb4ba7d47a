/* A union-find that threads use at once, on an array of parents. Everything is relaxed: a parent is
 * always an ancestor, so a stale one only makes a walk longer, and only a compare-and-swap ends a
 * root. */
#ifndef ABEL_ALGORITHMS_COMMON_UNION_FIND_H
#define ABEL_ALGORITHMS_COMMON_UNION_FIND_H

#include <abel/atomics.h>
#include <abel/graph.h>

/* Halves the path as it goes. */
ABEL_INLINE abel_node find_root(abel_node *parents, abel_node node) {
  for (abel_node parent = ABEL_LOAD(&parents[node]);; parent = ABEL_LOAD(&parents[node])) {
    abel_node grandparent = ABEL_LOAD(&parents[parent]);
    if (grandparent == parent) return parent;
    ABEL_STORE(&parents[node], grandparent);
    node = grandparent;
  }
}

/* The higher root goes under the lower, so no cycle can form, and a root is its set's lowest node.
 * Returns the root that both had then. */
ABEL_INLINE abel_node unite(abel_node *parents, abel_node one, abel_node other) {
  while ((one = find_root(parents, one)) != (other = find_root(parents, other))) {
    abel_node high = one > other ? one : other;
    if (__atomic_compare_exchange_n(&parents[high], &high, one ^ other ^ high, false,
                                    __ATOMIC_RELAXED, __ATOMIC_RELAXED))
      return one < other ? one : other;
  }
  return one;
}

#endif
