/* The frontier's public calls, and what the dense rounds have in common. */
#include "engines/edges/frontier.h"

#include "runtime/status.h"

#include <abel/bitset.h>
#include <abel/do_all.h>
#include <abel/stats.h>

enum { SEND_BLOCK = 16 /* words */ };

static abel_status init(abel_frontier *frontier, abel_runtime *runtime, const abel_graph *graph,
                        abel_edge_operator op) {
  const abel_frontier_options *options = &frontier->options;
  edge_job *job = &frontier->job;
  if (options->mode > ABEL_ROUND_BINS)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no mode of a round", (int)options->mode);
  if (options->messages && options->messages == op.values)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the messages cannot be the values, which change during a round");
  abel_status status =
      abel_edge_job_init(job, runtime, graph, op, options->direction, options->threads);
  if (!status && !options->messages) status = abel_require_send(job);
  if (!status) status = abel_node_set_init(&frontier->active, job);
  if (status) return status;
  abel_push_init(&frontier->push, job, &frontier->active);
  return ABEL_OK;
}

abel_status abel_frontier_create(abel_frontier **frontier, abel_runtime *runtime,
                                 const abel_graph *graph, abel_edge_operator op,
                                 const abel_frontier_options *options) {
  *frontier = NULL;
  abel_frontier *made = abel_alloc(runtime, 1, sizeof *made, ABEL_LOCAL);
  if (!made) return ABEL_ERROR_MEMORY;
  if (options) made->options = *options;
  abel_status status = init(made, runtime, graph, op);
  if (status)
    abel_frontier_destroy(made);
  else
    *frontier = made;
  return status;
}

void abel_frontier_destroy(abel_frontier *frontier) {
  if (!frontier) return;
  abel_push_release(&frontier->push);
  void *arrays[] = {frontier->messages, frontier->next, frontier->sending, frontier->bin_memory};
  for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
  abel_node_set_release(&frontier->active);
  abel_edge_job_release(&frontier->job);
  abel_free(frontier);
}

abel_status abel_frontier_set(abel_frontier *frontier, abel_nodes nodes) {
  frontier->was_set = true;
  frontier->state.edges_left = frontier->job.edges;
  frontier->state.probed_edges = 0;
  frontier->state.way_before = NO_ROUND;
  return abel_node_set_assign(&frontier->active, &frontier->job, nodes);
}

size_t abel_frontier_count(const abel_frontier *frontier) { return frontier->active.size.nodes; }

const abel_node *abel_frontier_nodes(abel_frontier *frontier) {
  return abel_node_set_list(&frontier->active, &frontier->job) ? NULL : frontier->active.list;
}

static bool has_bitset(const edge_job *job, uint64_t **bits, bool wanted) {
  if (wanted && !*bits) *bits = abel_bitset_create(job->runtime, job->nodes);
  return !wanted || *bits;
}

static bool may_be_silent(const abel_frontier *frontier) {
  return frontier->job.has.silent && !frontier->options.messages;
}

static bool has_dense_arrays(abel_frontier *frontier) {
  const edge_job *job = &frontier->job;
  if (!frontier->options.messages && !frontier->messages)
    frontier->messages =
        abel_alloc(job->runtime, job->nodes, job->has.message_size, ABEL_INTERLEAVED);
  return (frontier->options.messages || frontier->messages) &&
         has_bitset(job, &frontier->next, !frontier->fixed) &&
         has_bitset(job, &frontier->sending, may_be_silent(frontier));
}

static void send_words(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  abel_frontier *frontier = context;
  uint64_t *bits = frontier->active.bits + begin;
  if (may_be_silent(frontier))
    bits = memcpy(frontier->sending + begin, bits, (end - begin) * sizeof *bits);
  abel_send_words(scratch_of(&frontier->job, worker, frontier->state.round), frontier->messages,
                  bits, begin, end - begin);
}

static void adopt_next(abel_frontier *frontier) {
  node_set *active = &frontier->active;
  uint64_t *former = active->bits;
  active->bits = frontier->next;
  frontier->next = former;
  active->listed = false;
  active->size = (frontier_size){0};
  for (unsigned thread = 0; thread < frontier->job.scratch_count; thread++) {
    edge_scratch *scratch = frontier->job.scratch[thread];
    active->size.nodes += scratch->next.nodes;
    active->size.edges += scratch->next.edges;
    scratch->next = (frontier_size){0};
  }
}

static uint64_t collect_probes(const edge_job *job) {
  uint64_t probed = 1;
  for (unsigned rank = 0; rank < job->scratch_count; rank++) {
    probed += job->scratch[rank]->probed;
    job->scratch[rank]->probed = 0;
  }
  return probed;
}

/* If the way cannot be had, it notes that and runs no round, so that the choice is made again. */
static abel_status run_dense_round(abel_frontier *frontier, round_way way) {
  edge_job *job = &frontier->job;
  const abel_csr *lists[2] = {0};
  if (way == BINS && !abel_prepare_bins(frontier)) {
    abel_status cancelled = abel_heed_cancel(job->runtime);
    frontier->cannot_bin = !cancelled;
    return cancelled;
  }
  abel_status status = way == PULL ? abel_prepare_pull(lists, frontier) : ABEL_OK;
  frontier->cannot_pull |= status == ABEL_ERROR_MEMORY;
  if (status == ABEL_ERROR_MEMORY && frontier->options.mode == ABEL_ROUND_AUTO) return ABEL_OK;
  if (status) return status;
  if (!has_dense_arrays(frontier)) return ABEL_ERROR_MEMORY;
  bool silences = may_be_silent(frontier);
  const dense_round round = {
      frontier, frontier->options.messages ? frontier->options.messages : frontier->messages,
      silences ? frontier->sending : frontier->active.bits,
      !silences && frontier->active.size.edges == job->edges};
  if (!frontier->options.messages)
    status =
        abel_do_edge_blocks(job, abel_bitset_words(job->nodes), SEND_BLOCK, send_words, frontier);
  if (status || job->stopped) return status;
  status = way == PULL ? abel_pull_round(&round, lists) : abel_bin_round(&round);
  if (!frontier->fixed) adopt_next(frontier);
  if (way == PULL && job->has.done) frontier->state.probed_edges = collect_probes(job);
  abel_count_round(frontier, way, frontier->active.size);
  return status;
}

static abel_status report(abel_frontier *frontier) {
  static const char *const names[] = {[PUSH] = "Pushes", [PULL] = "Pulls", [BINS] = "Bins"};
  uint64_t *counts = frontier->state.rounds_by_way;
  abel_status status = ABEL_OK;
  for (size_t way = 0; way < ROUND_WAYS && !status; counts[way++] = 0)
    if (counts[way])
      status =
          abel_stat_add(frontier->job.runtime, frontier->options.name, names[way], counts[way]);
  return status;
}

static abel_status run_rounds(abel_frontier *frontier, uint64_t rounds, bool fixed) {
  edge_job *job = &frontier->job;
  if (!frontier->was_set)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the frontier has no nodes yet: call abel_frontier_set first");
  frontier->fixed = fixed;
  frontier->state.rounds_left = rounds;
  frontier->state.size = frontier->active.size;
  job->stopped = false;
  abel_status status = ABEL_OK;
  while (!status && !job->stopped) {
    abel_note_layouts(frontier);
    round_way way = abel_choose_way(frontier);
    if (way == NO_ROUND) break;
    status = way == PUSH ? abel_push_rounds(frontier) : run_dense_round(frontier, way);
  }
  /* Bounds would outlive a change of the values. */
  abel_free(frontier->push.bounds.rows);
  frontier->push.bounds.rows = NULL;
  if (!status && frontier->options.name) status = report(frontier);
  if (status || job->stopped) {
    frontier->active.listed = false;
    abel_node_set_assign(&frontier->active, job, (abel_nodes){0});
  }
  return status;
}

abel_status abel_frontier_advance(abel_frontier *frontier, uint64_t rounds) {
  if (rounds == ABEL_UNTIL_EMPTY && !frontier->known_to_end) {
    abel_status status = abel_algebra_require_end(&frontier->job);
    if (status) return status;
    frontier->known_to_end = true;
  }
  return run_rounds(frontier, rounds, false);
}

abel_status abel_frontier_repeat(abel_frontier *frontier, uint64_t rounds) {
  if (rounds == ABEL_UNTIL_EMPTY)
    return abel_fail(ABEL_ERROR_ARGUMENT, "a frontier that is repeated never gets empty");
  return run_rounds(frontier, rounds, true);
}
