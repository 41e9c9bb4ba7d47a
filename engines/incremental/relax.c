/* Passing on improvements, best first, on one thread. Nearly every repair ends here. */
#include "engines/incremental/tree.h"
#include "runtime/heap.h"

enum { LONG_REPAIR = 1 << 13, THIN_FRONTIER = 1 << 10 };

DEFINE_HEAP(by_rule, heap_entry, comes_before(context, a.value, a.level, b.value, b.level))

static void push(abel_tree *tree, size_t *size, abel_node node) {
  const heap_entry entry = {tree->nodes[node].value, tree->nodes[node].level, node};
  by_rule_push(tree->heap, size, entry, &tree->engine.rule);
}

static abel_status make_offers(abel_tree *tree, size_t *size, heap_entry from,
                               const abel_edge_set *set) {
  const abel_rule *rule = &tree->engine.rule;
  edge_batch batch;
  for (size_t place = 0; next_neighbours(&batch, tree, set, &place, set_capacity(set));)
    for (size_t i = 0; i < batch.count; i++) {
      abel_node neighbour = slot_neighbour(batch.slots[i]);
      double offer = rule->extend(from.value, slot_weight(set, batch.slots[i]), rule);
      if (!is_better(rule, offer, tree->nodes[neighbour].value)) continue;
      if (is_better(rule, offer, from.value)) return abel_fail_not_monotone(from.value, offer);
      set_node(tree, neighbour, child_of(from.node, from.value, from.level, offer));
      push(tree, size, neighbour);
      __builtin_prefetch(edges_of(tree, neighbour, OUT, 0));
    }
  return ABEL_OK;
}

/* A wide frontier or a hub would overfill the heap, and that is when the other threads join in. A
 * long repair moves to the work list too, whose buckets are cheaper than the heap. */
abel_status abel_tree_relax(abel_tree *tree) {
  if (tree->pending.count > HEAP_SIZE / 8) return abel_tree_spread(tree, false);
  size_t size = 0;
  for (size_t i = 0; i < tree->pending.count; i++) push(tree, &size, tree->pending.nodes[i]);
  disband(tree, &tree->pending, PENDING);
  size_t steps = 0;
  for (; size > 0 && steps < LONG_REPAIR; steps++) {
    heap_entry first = tree->heap[0];
    size_t edges = 0;
    for (unsigned turn = 0; turn < side_count(tree); turn++)
      edges += edges_of(tree, first.node, OUT, turn)->used;
    if (size + edges > HEAP_SIZE) break;
    by_rule_pop(tree->heap, &size, &tree->engine.rule);
    for (unsigned turn = 0; turn < side_count(tree) && first.value == tree->nodes[first.node].value;
         turn++) {
      abel_status status = make_offers(tree, &size, first, edges_of(tree, first.node, OUT, turn));
      if (status) return status;
    }
  }
  for (size_t i = 0; i < size; i++) enlist(tree, &tree->pending, PENDING, tree->heap[i].node);
  return size ? abel_tree_spread(tree, steps == LONG_REPAIR && size < THIN_FRONTIER) : ABEL_OK;
}
