/* Passing on improvements on all threads, by priority, with the owner computing: only a node's
 * owner writes it, so its value, parent and level stay in step without a lock. */
#include "engines/incremental/tree.h"
#include "graphs/weights.h"
#include "runtime/do_all.h"
#include "runtime/team.h"
#include "runtime/util.h"

#include <abel/worklists.h>

#include <float.h>
#include <math.h>

enum {
  TILE = 2048 /* places of a set */,
  OWNED_BLOCK = 1024 /* nodes */,
  NODES_PER_THREAD = 1 << 15,
  THIN_NODES_PER_THREAD = 1 << 19, /* as the threads then meet after every few nodes */
  WHOLE_NODE = 0,
  FIRST_SHIFT = 10
};

/* Sent, it is an offer to the node. Pushed, it is the state with which the node makes its own. */
typedef struct item {
  tree_node state;
  abel_node node;
  uint32_t part; /* WHOLE_NODE, or 1 + 2 * tile + turn */
} item;

typedef struct spreading {
  abel_tree *tree;
  uint64_t flip; /* of the priorities, where greater values are better */
} spreading;

/* A float's bits, arranged to order as it does. Buckets then have a relative width. */
static void push(abel_loop *loop, const spreading *job, item work) {
  float rough = (float)fmax(-FLT_MAX, fmin(work.state.value, FLT_MAX));
  uint64_t priority = weight_order((abel_values){ABEL_F32, &rough}, 0);
  abel_push_at(loop, priority ^ job->flip, &work, sizeof work);
}

static double current_value(const abel_tree *tree, abel_node node) {
  return abel_atomic_load_f64(&tree->nodes[node].value);
}

static void make_offers(abel_loop *loop, const abel_tree *tree, item from, const abel_edge_set *set,
                        size_t tile) {
  const abel_rule *rule = &tree->engine.rule;
  edge_batch batch;
  for (size_t place = tile * TILE, end = min_u64(place + TILE, set_capacity(set));
       next_neighbours(&batch, tree, set, &place, end);)
    for (size_t i = 0; i < batch.count; i++) {
      abel_node neighbour = slot_neighbour(batch.slots[i]);
      double offer = rule->extend(from.state.value, slot_weight(set, batch.slots[i]), rule);
      if (!is_better(rule, offer, current_value(tree, neighbour))) continue;
      if (is_better(rule, offer, from.state.value))
        abel_stop(loop->worker, abel_fail_not_monotone(from.state.value, offer));
      const item sent = {child_of(from.node, from.state.value, from.state.level, offer), neighbour,
                         WHOLE_NODE};
      abel_send(loop, abel_owner_of(neighbour / OWNED_BLOCK, loop->worker->team_size), &sent,
                sizeof sent);
    }
}

static void expand(abel_loop *loop, const spreading *job, item from) {
  const abel_tree *tree = job->tree;
  if (from.state.value != current_value(tree, from.node)) return;
  if (from.part != WHOLE_NODE) {
    make_offers(loop, tree, from, edges_of(tree, from.node, OUT, (from.part - 1) % 2),
                (from.part - 1) / 2);
    return;
  }
  for (unsigned turn = 0; turn < side_count(tree); turn++) {
    const abel_edge_set *set = edges_of(tree, from.node, OUT, turn);
    for (uint32_t tile = 1; tile < divide_up(set_capacity(set), TILE); tile++)
      push(loop, job, (item){from.state, from.node, 1 + 2 * tile + turn});
    make_offers(loop, tree, from, set, 0);
  }
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  const spreading *job = context;
  abel_tree *tree = job->tree;
  const item *items = abel_chunk_items(chunk);
  for (uint32_t i = 0; i < chunk->count; i++) {
    __builtin_prefetch(&tree->nodes[items[i].node]);
    if (!chunk->sent) __builtin_prefetch(edges_of(tree, items[i].node, OUT, 0));
  }
  for (uint32_t i = 0; i < chunk->count && !chunk->sent; i++)
    __builtin_prefetch(edges_of(tree, items[i].node, OUT, 0)->slots);
  for (uint32_t i = 0; i < chunk->count; i++) {
    if (!chunk->sent) {
      expand(loop, job, items[i]);
    } else if (is_better(&tree->engine.rule, items[i].state.value,
                         current_value(tree, items[i].node))) {
      set_node(tree, items[i].node, items[i].state);
      push(loop, job, items[i]);
    }
  }
}

/* Each thread starts with the nodes that it owns, before it takes any offer for them. */
static void seed_pending(abel_loop *loop, uint64_t rank, void *context) {
  const spreading *job = context;
  const node_list *pending = &job->tree->pending;
  for (size_t i = 0; rank == loop->worker->rank && i < pending->count; i++) {
    abel_node node = pending->nodes[i];
    if (abel_owner_of(node / OWNED_BLOCK, loop->worker->team_size) == rank)
      push(loop, job, (item){job->tree->nodes[node], node, WHOLE_NODE});
  }
}

/* Found from two values that occur, as the rule may know no others. Priorities only save work, so a
 * rule that orders its values in some third way is still served. */
static bool prefers_greater(const abel_tree *tree) {
  double one = tree->nodes[tree->pending.nodes[0]].value;
  for (abel_node node = 0;
       tree->engine.rule.better && node < min_u64(tree->engine.nodes, OWNED_BLOCK); node++) {
    double other = tree->nodes[node].value;
    if (other != one) return is_better(&tree->engine.rule, one, other) == (one > other);
  }
  return false;
}

abel_status abel_tree_spread(abel_tree *tree, bool thin) {
  abel_runtime *runtime = tree->engine.graph->runtime;
  spreading job = {tree, prefers_greater(tree) ? UINT32_MAX : 0};
  const abel_obim_options buckets = {.shift = FIRST_SHIFT, .barrier = true, .adaptive = true};
  const uint64_t nodes = tree->engine.nodes;
  unsigned threads =
      thin ? abel_team_for(runtime, nodes, THIN_NODES_PER_THREAD)
           : abel_team_for(runtime, max_u64(nodes, 2 * NODES_PER_THREAD), NODES_PER_THREAD);
  const abel_work work = {
      .item_size = sizeof(item), .count = threads, .seed = seed_pending, .threads = threads};
  abel_status status = abel_for_each_chunk(
      runtime, abel_owner_computes(&(abel_owner_options){.pushes = abel_obim(&buckets)}), work,
      run_chunk, &job);
  disband(tree, &tree->pending, PENDING);
  return status;
}

static void reset_node(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  abel_tree *tree = context;
  set_node(
      tree, (abel_node)node,
      (tree_node){tree->engine.rule.initial((abel_node)node, &tree->engine.rule), ABEL_NO_NODE, 0});
}

/* Whether some edge on that side of the node brings an improvement to the end that it leads to. */
static bool improves(const abel_tree *tree, abel_node node, edge_side side) {
  const abel_rule *rule = &tree->engine.rule;
  edge_batch batch;
  for (unsigned turn = 0; turn < side_count(tree); turn++) {
    const abel_edge_set *set = edges_of(tree, node, side, turn);
    for (size_t place = 0; next_batch(&batch, set, &place, set_capacity(set));)
      for (size_t i = 0; i < batch.count; i++) {
        /* Asking the rule again is cheaper than a cache miss. */
        double ends[] = {tree->nodes[node].value,
                         rule->initial(slot_neighbour(batch.slots[i]), rule)};
        double offer = rule->extend(ends[side], slot_weight(set, batch.slots[i]), rule);
        if (is_better(rule, offer, ends[!side]) &&
            (side == OUT || !is_better(rule, offer, ends[side])))
          return true;
      }
  }
  return false;
}

/* A node that a neighbour will improve on makes its offers then. */
static void find_origin(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  abel_tree *tree = context;
  abel_node node = (abel_node)index;
  if (improves(tree, node, OUT) && !improves(tree, node, IN))
    tree->pending.nodes[abel_atomic_add_u64(&tree->pending.count, 1)] = node;
}

abel_status abel_tree_rebuild(abel_tree *tree) {
  abel_runtime *runtime = tree->engine.graph->runtime;
  abel_do_whole(runtime, tree->engine.nodes, reset_node, tree, NULL);
  abel_do_whole(runtime, tree->engine.nodes, find_origin, tree, NULL);
  tree->worn = false;
  return abel_tree_relax(tree);
}
