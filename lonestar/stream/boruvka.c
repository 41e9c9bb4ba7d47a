/* Boruvka's algorithm, without an array by node in memory. In a round:
 *
 * 1. One iteration gives each node its lightest edge to another tree.
 * 2. A pass over the states finds each tree's lightest, in a hash table, and hooks the tree onto
 *    the one at that edge's other end.
 * 3. Another gives each node the label of its new tree.
 *
 * A tree's lightest edge is in the forest whatever the others do. So if the table cannot hold all
 * trees, it takes those that come first, and the rest wait for a later round. */
#include "lonestar/stream/boruvka.h"

#include "runtime/util.h"

#include <math.h>

/* An edge, as seen from one end. */
typedef struct candidate {
  double weight;
  uint64_t tie;  /* a hash of its ends, which no other edge has */
  uint32_t tree; /* at the far end */
  abel_node far;
} candidate;

enum { TIE_OF_NAN = 0 };

/* A node's state; or in the table, a tree. */
typedef struct chooser {
  uint32_t tree; /* its leader's shuffled id */
  abel_node near;
  candidate lightest;
} chooser;

static candidate no_candidate(void) { return (candidate){INFINITY, UINT64_MAX, 0, ABEL_NO_NODE}; }

static bool is_lighter(candidate one, candidate other) {
  return one.weight < other.weight || (one.weight == other.weight && one.tie < other.tie);
}

static candidate lighter(candidate one, candidate other) {
  return is_lighter(other, one) ? other : one;
}

static bool start(chooser *self, uint32_t *tree, abel_node node, uint64_t out_degree,
                  abel_stream_step *step) {
  (void)out_degree;
  const bool *first_round = step->context;
  *tree = *first_round ? shuffle_id(node) : self->tree;
  *self = (chooser){*tree, node, no_candidate()};
  return true;
}

static candidate offer_edge(uint32_t tree, double weight, abel_hop hop) {
  const uint64_t ends = min_u64(hop.from, hop.to) << 32 | max_u64(hop.from, hop.to);
  return isnan(weight) ? (candidate){-INFINITY, TIE_OF_NAN, tree, hop.from}
                       : (candidate){weight, scramble(ends), tree, hop.from};
}

static bool leaves_tree(const chooser *self, candidate edge) { return edge.tree != self->tree; }

static bool keep_edge(chooser *self, uint32_t *tree, candidate lightest, abel_node node,
                      abel_stream_step *step) {
  (void)tree, (void)node;
  self->lightest = lightest;
  step->totals[0]++;
  return false;
}

ABEL_DEFINE_STREAM_FUNCTIONS(looking, chooser, uint32_t, candidate, .start = start,
                             .scatter_weighted = offer_edge, .admit = leaves_tree,
                             .nothing = no_candidate, .gather = lighter, .apply = keep_edge)

/* A free slot has no edge. */
typedef struct tree_table {
  chooser *slots;
  uint64_t size;
  uint64_t room; /* for more trees, which leaves a quarter of the slots free */
} tree_table;

static bool has_edge(const chooser *self) { return self->lightest.far != ABEL_NO_NODE; }

/* The tree's slot, or the free one that it would have. */
static chooser *slot_of(const tree_table *table, uint32_t tree) {
  uint64_t place = (scramble(tree) >> 32) * table->size >> 32;
  while (has_edge(&table->slots[place]) && table->slots[place].tree != tree)
    place = place + 1 < table->size ? place + 1 : 0;
  return &table->slots[place];
}

static abel_status enter_trees(const void *states, abel_node first, uint32_t count, void *context) {
  (void)first;
  tree_table *table = context;
  for (const chooser *node = states; node < (const chooser *)states + count; node++) {
    if (!has_edge(node)) continue;
    chooser *slot = slot_of(table, node->tree);
    if (!has_edge(slot) && table->room == 0) continue;
    table->room -= !has_edge(slot);
    if (is_lighter(node->lightest, slot->lightest)) *slot = *node;
  }
  return ABEL_OK;
}

/* Hooks form no cycle, except where two trees chose the same edge. The lower of those is hooked
 * onto itself instead; were it the first in the table, labels would crowd at its start. */
static abel_status add_hooks(const tree_table *table, forest_edge_fn *add, void *context) {
  abel_status status = ABEL_OK;
  for (chooser *slot = table->slots; slot < table->slots + table->size && !status; slot++) {
    if (!has_edge(slot)) continue;
    const chooser *other = slot_of(table, slot->lightest.tree);
    if (has_edge(other) && other->lightest.tree == slot->tree && slot->tree < other->tree)
      slot->lightest.tree = slot->tree;
    else
      status = add(slot->near, slot->lightest.far,
                   slot->lightest.tie == TIE_OF_NAN ? NAN : slot->lightest.weight, context);
  }
  return status;
}

/* Follows the hooks to their end, and halves the way. */
static uint32_t merged_tree(const tree_table *table, uint32_t tree) {
  for (chooser *slot; has_edge(slot = slot_of(table, tree)) && slot->lightest.tree != tree;) {
    const chooser *next = slot_of(table, slot->lightest.tree);
    if (has_edge(next)) slot->lightest.tree = next->lightest.tree;
    tree = slot->lightest.tree;
  }
  return tree;
}

static abel_status relabel(const abel_stream *stream, const tree_table *table) {
  abel_status status = ABEL_OK;
  for (unsigned range = 0; stream->starts[range] < stream->feed.size.nodes && !status; range++) {
    chooser *nodes = abel_paged_at(&stream->states, range);
    if ((status = abel_paged_load(&stream->states, range))) break;
    for (uint32_t i = 0; i < stream->starts[range + 1] - stream->starts[range]; i++)
      nodes[i].tree = merged_tree(table, nodes[i].tree);
    status = abel_paged_store(&stream->states, range);
  }
  return status;
}

/* Between runs, the budget is free but for the states, and the graph if that is in memory. */
static abel_status merge_trees(abel_stream *stream, uint64_t most_trees, forest_edge_fn *add,
                               void *context) {
  const uint64_t budget = feed_budget(&stream->feed, stream->feed.disk.options.memory);
  const uint64_t bytes = stream->resident.loaded || stream->feed.graph
                             ? budget / 4
                             : budget / 8 * 7 - stream->states.boundary * sizeof(chooser);
  const uint64_t size = min_u64(min_u64(bytes / sizeof(chooser), 2 * most_trees + 4), UINT32_MAX);
  tree_table table = {abel_alloc(stream->feed.disk.runtime, size, sizeof(chooser), ABEL_LOCAL),
                      size, size / 4 * 3};
  if (!table.slots) return ABEL_ERROR_MEMORY;
  for (uint64_t place = 0; place < size; place++) table.slots[place].lightest = no_candidate();
  abel_status status = stream_visit_states(stream, enter_trees, &table);
  if (!status) status = add_hooks(&table, add, context);
  if (!status) status = relabel(stream, &table);
  abel_free(table.slots);
  return status;
}

abel_status stream_boruvka(abel_stream *stream, forest_edge_fn *add, void *context) {
  for (bool first = true;; first = false) {
    abel_stream_step last;
    abel_status status = stream_run(&last, stream,
                                    &(abel_stream_program){.functions = &looking,
                                                           .only_on_updates = true,
                                                           .undirected = true,
                                                           .resumes = !first,
                                                           .context = &first});
    if (status || last.previous[0] == 0) return status;
    if ((status = merge_trees(stream, (uint64_t)last.previous[0], add, context))) return status;
  }
}
