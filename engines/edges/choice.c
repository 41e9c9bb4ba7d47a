/* Choosing how a round's messages travel.
 *
 * In-edges and bins cost some rounds to build. Unless the caller has said how many rounds are to
 * come, they are built when going without has cost about as much, which is never worse than twice
 * the best choice in hindsight. */
#include "engines/edges/frontier.h"

enum {
  DEFAULT_ALPHA = 15,
  DEFAULT_BETA = 18,
  PUSH_COST = 6,      /* of an edge, against one that is pulled */
  NODE_COST = 2,      /* of a node, likewise */
  TRANSPOSE_COST = 2, /* of an edge, against one that is pushed */
  SHORT_LIST = 6,
  CACHED_BYTES = 8 << 20,
  FAR_BEYOND_CACHE = 4 * CACHED_BYTES
};

static bool may_pull(const abel_frontier *frontier, const round_state *state) {
  return frontier->has_in_edges ||
         (!frontier->cannot_pull && state->pushed_edges > TRANSPOSE_COST * frontier->job.edges);
}

/* Beamer, Asanović and Patterson's rule (2012), for nodes that stop looking once they are done.
 * Turning costs a pass over the nodes, which a frontier of few edges cannot repay. */
static bool pulling_ends_early(const abel_frontier *frontier, const round_state *state) {
  const abel_frontier_options *options = &frontier->options;
  uint32_t nodes = frontier->job.nodes;
  /* The rule takes for granted that most nodes soon stop looking, which the last pull has tested.
   */
  if (!options->alpha && !options->beta && state->probed_edges > state->size.edges * PUSH_COST)
    return false;
  if (state->way_before == PULL)
    return state->size.nodes > state->nodes_before ||
           state->size.nodes > nodes / (options->beta ? options->beta : DEFAULT_BETA);
  return state->size.edges >
             state->edges_left / (options->alpha ? options->alpha : DEFAULT_ALPHA) &&
         state->size.edges > nodes / 16;
}

/* After how many full rounds bins have saved what they cost. Pulling is slow where the messages
 * that it reads leave the cache, and where lists are so short that their ends are mispredicted. */
static uint64_t rounds_to_repay_bins(const abel_frontier *frontier) {
  const edge_job *job = &frontier->job;
  uint64_t bytes =
      job->runtime->as_if_huge ? FAR_BEYOND_CACHE : (uint64_t)job->nodes * job->has.message_size;
  if (!frontier->has_in_edges) return 2;
  if (job->scattered && bytes > CACHED_BYTES) return bytes >= FAR_BEYOND_CACHE ? 2 : 4;
  bool short_lists = job->sides[0]->edges < (uint64_t)SHORT_LIST * job->nodes;
  /* Combining first spares most calls of `receive`, which counts where that does more than add. */
  bool gains_from_combining = job->has.combine && job->has.sees_receiver;
  return short_lists && !gains_from_combining && bytes > CACHED_BYTES / 8 ? 6 : UINT64_MAX;
}

static bool bins_pay(const abel_frontier *frontier, const round_state *state) {
  /* A copy of the weights would take them past the memory that is promised. */
  if (frontier->options.no_bins || frontier->cannot_bin || frontier->bins_are_uneven ||
      frontier->job.stored_weight_size)
    return false;
  uint64_t repaid = rounds_to_repay_bins(frontier);
  bool full = state->size.edges == frontier->job.edges;
  if (repaid == UINT64_MAX || (!full && frontier->has_in_edges)) return false;
  uint64_t announced = max_u64(frontier->fixed ? state->rounds_left : 0,
                               frontier->options.expected_rounds -
                                   min_u64(frontier->options.expected_rounds, state->round));
  if (frontier->has_bins) return true;
  bool foreseen = announced > 1 || state->round < frontier->options.expected_rounds;
  return full && (foreseen ? announced : state->full_rounds + 1) >= repaid;
}

round_way abel_choose_way(const abel_frontier *frontier) {
  const round_state *state = &frontier->state;
  const edge_job *job = &frontier->job;
  if (state->rounds_left == 0 || state->size.nodes == 0) return NO_ROUND;
  switch (frontier->options.mode) {
  case ABEL_ROUND_PULL: return PULL;
  case ABEL_ROUND_BINS: return frontier->cannot_bin ? PULL : BINS;
  case ABEL_ROUND_PUSH: return PUSH;
  default: break;
  }
  if (job->has.done)
    return may_pull(frontier, state) && pulling_ends_early(frontier, state) ? PULL : PUSH;
  bool dense = state->size.edges * PUSH_COST > job->edges + (uint64_t)NODE_COST * job->nodes;
  if (dense && bins_pay(frontier, state)) return BINS;
  return dense && may_pull(frontier, state) ? PULL : PUSH;
}

void abel_note_layouts(abel_frontier *frontier) {
  if (!frontier->has_in_edges && abel_known_in_edges(frontier->job.graph)) {
    frontier->has_in_edges = true;
    /* Pulling can then share out the hubs, which bins cannot. */
    frontier->bins_are_uneven =
        frontier->job.has.combine && abel_bins_would_be_uneven(&frontier->job);
  }
  frontier->has_bins = abel_bins_are_built(&frontier->job);
}

void abel_count_round(abel_frontier *frontier, round_way way, frontier_size next) {
  round_state *state = &frontier->state;
  state->round++;
  state->rounds_left--;
  state->rounds_by_way[way]++;
  state->full_rounds += state->size.edges == frontier->job.edges;
  if (way == PUSH) {
    state->pushed_edges += state->size.edges;
    state->edges_left -= min_u64(state->edges_left, state->size.edges);
  }
  state->way_before = way;
  state->nodes_before = state->size.nodes;
  if (!frontier->fixed) state->size = next;
}
