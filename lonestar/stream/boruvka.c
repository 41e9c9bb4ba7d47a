/* Boruvka's algorithm in messages along edges, so that no array by node or by tree has to fit in
 * memory. A round is four programs on the same states:
 *
 * 1. Each node finds its lightest edge to another tree.
 * 2. The lightest of those spreads through each tree. Only the node that has it keeps its partner.
 * 3. Where two trees chose the same edge, its higher end lets go.
 * 4. The least label spreads through the trees, and across the chosen edges. */
#include "lonestar/stream/boruvka.h"

#include "runtime/util.h"

#include <math.h>

/* An edge, as seen from one end. */
typedef struct candidate {
  edge_key key;
  uint32_t tree; /* of the sender */
  abel_node from;
} candidate;

static candidate no_candidate(void) { return (candidate){{INFINITY, UINT64_MAX}, 0, ABEL_NO_NODE}; }

static bool is_lighter(edge_key one, edge_key other) {
  return one.weight < other.weight || (one.weight == other.weight && one.tie < other.tie);
}

static candidate lighter(candidate one, candidate other) {
  return is_lighter(other.key, one.key) ? other : one;
}

static bool start_looking(tree_node *self, uint32_t *tree, abel_node node, uint64_t out_degree,
                          abel_stream_step *step) {
  (void)out_degree;
  *tree = *(const bool *)step->context ? shuffle_id(node) : self->label;
  *self = (tree_node){*tree, *tree, no_candidate().key, ABEL_NO_NODE};
  return true;
}

static candidate offer_edge(uint32_t tree, double weight, abel_hop hop) {
  const uint64_t ends = min_u64(hop.from, hop.to) << 32 | max_u64(hop.from, hop.to);
  return (candidate){isnan(weight) ? (edge_key){-INFINITY, TIE_OF_NAN}
                                   : (edge_key){weight, scramble(ends)},
                     tree, hop.from};
}

static bool leaves_tree(const tree_node *self, candidate edge) { return edge.tree != self->tree; }

static bool keep_edge(tree_node *self, uint32_t *tree, candidate best, abel_node node,
                      abel_stream_step *step) {
  (void)tree, (void)node;
  self->lightest = best.key;
  self->partner = best.from;
  step->totals[0]++;
  return false;
}

ABEL_DEFINE_STREAM_FUNCTIONS(looking, tree_node, uint32_t, candidate, .start = start_looking,
                             .scatter_weighted = offer_edge, .admit = leaves_tree,
                             .nothing = no_candidate, .gather = lighter, .apply = keep_edge)

static bool start_agreeing(tree_node *self, candidate *signal, abel_node node, uint64_t out_degree,
                           abel_stream_step *step) {
  (void)out_degree, (void)step;
  *signal = (candidate){self->lightest, self->tree, node};
  return self->partner != ABEL_NO_NODE;
}

static bool within_tree(const tree_node *self, candidate edge) { return edge.tree == self->tree; }

static bool give_way(tree_node *self, candidate *signal, candidate best, abel_node node,
                     abel_stream_step *step) {
  (void)node, (void)step;
  if (!is_lighter(best.key, self->lightest)) return false;
  self->lightest = best.key;
  self->partner = ABEL_NO_NODE;
  *signal = best;
  return true;
}

ABEL_DEFINE_STREAM_FUNCTIONS(agreeing, tree_node, candidate, candidate, .start = start_agreeing,
                             .admit = within_tree, .nothing = no_candidate, .gather = lighter,
                             .apply = give_way)

static abel_node nobody(void) { return ABEL_NO_NODE; }
static abel_node lower(abel_node one, abel_node other) { return other < one ? other : one; }

static bool start_claiming(tree_node *self, abel_node *partner, abel_node node, uint64_t out_degree,
                           abel_stream_step *step) {
  (void)out_degree, (void)step;
  *partner = self->partner;
  return self->partner != ABEL_NO_NODE && node < self->partner;
}

static abel_node claim(abel_node partner, abel_hop hop) {
  return hop.to == partner ? hop.from : nobody();
}
static bool from_partner(const tree_node *self, abel_node claimant) {
  return claimant == self->partner;
}

static bool let_go(tree_node *self, abel_node *partner, abel_node claimant, abel_node node,
                   abel_stream_step *step) {
  (void)partner, (void)claimant, (void)node, (void)step;
  self->partner = ABEL_NO_NODE;
  return false;
}

ABEL_DEFINE_STREAM_FUNCTIONS(claiming, tree_node, abel_node, abel_node, .start = start_claiming,
                             .scatter = claim, .admit = from_partner, .nothing = nobody,
                             .gather = lower, .apply = let_go)

typedef struct label_signal {
  uint32_t label;
  uint32_t tree;
  abel_node partner;
} label_signal;

typedef struct label_update {
  uint32_t label;
  uint32_t tree;
  abel_node from;
  bool chosen; /* the edge, by the sender */
} label_update;

static bool start_merging(tree_node *self, label_signal *signal, abel_node node,
                          uint64_t out_degree, abel_stream_step *step) {
  (void)node, (void)out_degree, (void)step;
  *signal = (label_signal){self->label, self->tree, self->partner};
  return is_lighter(self->lightest, no_candidate().key); /* or its tree is finished */
}

static label_update offer_label(label_signal sent, abel_hop hop) {
  return (label_update){sent.label, sent.tree, hop.from, hop.to == sent.partner};
}

static bool in_merged_tree(const tree_node *self, label_update update) {
  return update.label < self->label &&
         (update.tree == self->tree || update.chosen || update.from == self->partner);
}

static label_update no_label(void) { return (label_update){UINT32_MAX}; }
static label_update lower_label(label_update one, label_update other) {
  return other.label < one.label ? other : one;
}

static bool take_label(tree_node *self, label_signal *signal, label_update best, abel_node node,
                       abel_stream_step *step) {
  if (best.label >= self->label) return false;
  self->label = best.label;
  return start_merging(self, signal, node, 0, step);
}

ABEL_DEFINE_STREAM_FUNCTIONS(merging, tree_node, label_signal, label_update, .start = start_merging,
                             .scatter = offer_label, .admit = in_merged_tree, .nothing = no_label,
                             .gather = lower_label, .apply = take_label)

abel_status stream_boruvka_round(bool *added, abel_stream *stream, bool first) {
  abel_stream_program program = {.functions = &looking,
                                 .only_on_updates = true,
                                 .undirected = true,
                                 .resumes = !first,
                                 .context = &first};
  abel_stream_step last;
  abel_status status = stream_run(&last, stream, &program);
  *added = last.previous[0] > 0;
  const abel_stream_functions *const rest[] = {&agreeing, &claiming, &merging};
  program.resumes = true;
  /* In the first round each tree is one node, which has none to agree with. */
  for (size_t i = first; i < sizeof rest / sizeof(void *) && *added && !status; i++) {
    program.functions = rest[i];
    program.monotone = rest[i] != &claiming;
    status = stream_run(NULL, stream, &program);
  }
  return status;
}
