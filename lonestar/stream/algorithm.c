#include "lonestar/stream/algorithm.h"

#include "runtime/elements.h"
#include "runtime/util.h"

enum { PIECE = 1 << 14 /* nodes */, CHECK_BYTES = 64 /* a node, beside the graph */ };

uint64_t stream_iterations;

void stream_ignore_goals(void) {
  cli_ignore("iterations maxError damping normalize", "by this algorithm");
}

abel_status stream_run(abel_stream_step *last, abel_stream *stream,
                       const abel_stream_program *program) {
  abel_stream_step step = {0};
  abel_status status = abel_stream_run(&step, stream, program);
  stream_iterations += step.iteration;
  if (last) *last = step;
  return status;
}

abel_status stream_require_symmetrized(const abel_stream *stream, const char *algorithm) {
  if (!cli_symmetrizes() || stream->symmetric) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT,
                   "%s cannot tell which reverse edges are missing as it streams; run "
                   "graph-convert -symmetrize first",
                   algorithm);
}

abel_status stream_visit_states(const abel_stream *stream, stream_states_fn *visit, void *context) {
  const uint32_t nodes = stream->feed.size.nodes;
  void *states = abel_alloc(stream->feed.disk.runtime, PIECE, stream->states.item_size, ABEL_LOCAL);
  abel_status status = states ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (uint64_t first = 0; first < nodes && !status; first += PIECE) {
    uint32_t count = (uint32_t)min_u64(PIECE, nodes - first);
    status = abel_stream_states(states, stream, (abel_node)first, count);
    if (!status) status = visit(states, (abel_node)first, count, context);
  }
  abel_free(states);
  return status;
}

typedef struct results_visit {
  const stream_algorithm *algorithm;
  stream_results_fn *visit;
  void *context;
  abel_values results;
} results_visit;

static abel_status visit_results(const void *states, abel_node first, uint32_t count,
                                 void *context) {
  results_visit *job = context;
  abel_status status = job->algorithm->results(&job->results, states, count);
  if (!status) job->visit(job->results, first, count, job->context);
  return status;
}

abel_status stream_visit_results(const abel_stream *stream, const stream_algorithm *algorithm,
                                 stream_results_fn *visit, void *context) {
  results_visit job = {
      algorithm,
      visit,
      context,
      {.data = abel_alloc(stream->feed.disk.runtime, PIECE, sizeof(double), ABEL_LOCAL)}};
  abel_status status =
      job.results.data ? stream_visit_states(stream, visit_results, &job) : ABEL_ERROR_MEMORY;
  abel_free(job.results.data);
  return status;
}

static void add_to_summary(abel_values results, abel_node first, uint32_t count, void *all) {
  summary_add(all, results, first, count);
}

abel_status stream_summarize(summary *all, const abel_stream *stream,
                             const stream_algorithm *algorithm) {
  return stream_visit_results(stream, algorithm, add_to_summary, all);
}

static uint64_t set_bytes(const abel_stream *stream) {
  return abel_bitset_words(stream->feed.size.nodes) * sizeof(uint64_t);
}

uint64_t *stream_create_set(abel_stream *stream) {
  uint64_t *set = abel_bitset_create(stream->feed.disk.runtime, stream->feed.size.nodes);
  if (set) stream->feed.disk.reserved += set_bytes(stream);
  return set;
}

void stream_free_set(abel_stream *stream, uint64_t *set) {
  if (set) stream->feed.disk.reserved -= set_bytes(stream);
  abel_free(set);
}

typedef struct lowest_search {
  size_t state_size;
  uint64_t *leaders; /* that have been met */
  uint64_t *lowest;
} lowest_search;

static abel_status note_first_members(const void *states, abel_node first, uint32_t count,
                                      void *context) {
  const lowest_search *search = context;
  for (uint32_t i = 0; i < count; i++) {
    const abel_node leader =
        unshuffle_id(*(const uint32_t *)element_at(states, i, search->state_size));
    if (abel_bit_test(search->leaders, leader)) continue;
    abel_bit_set(search->leaders, leader);
    abel_bit_set(search->lowest, first + i);
  }
  return ABEL_OK;
}

abel_status stream_find_lowest(uint64_t **lowest, abel_stream *stream) {
  *lowest = stream_create_set(stream);
  lowest_search search = {stream->states.item_size, stream_create_set(stream), *lowest};
  abel_status status = search.leaders && search.lowest
                           ? stream_visit_states(stream, note_first_members, &search)
                           : ABEL_ERROR_MEMORY;
  stream_free_set(stream, search.leaders);
  return status;
}

static void copy_results(abel_values results, abel_node first, uint32_t count, void *context) {
  abel_values *all = context;
  const size_t size = abel_type_size(all->type = results.type);
  memcpy(element_at(all->data, first, size), results.data, count * size);
}

abel_status stream_check_in_memory(app_run *run, abel_stream *stream,
                                   const stream_algorithm *algorithm, stream_check_fn *check) {
  if (!abel_resident_fits(&stream->feed, true, CHECK_BYTES)) {
    run->unchecked = "the check needs a budget that holds the graph";
    return ABEL_OK;
  }
  abel_graph *graph;
  abel_values results = {
      ABEL_U32, abel_alloc(run->runtime, stream->feed.size.nodes, sizeof(double), ABEL_LOCAL)};
  abel_status status = results.data ? abel_resident_graph(&graph, &stream->resident, &stream->feed)
                                    : ABEL_ERROR_MEMORY;
  if (!status && algorithm)
    status = stream_visit_results(stream, algorithm, copy_results, &results);
  if (!status) status = check(run->runtime, graph, results);
  abel_free(results.data);
  return status;
}
