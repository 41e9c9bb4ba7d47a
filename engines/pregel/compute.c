/* The first half of a superstep: running `compute` on the vertices that are due, block by block, or
 * in a thin superstep straight from the list of those that were woken. */
#include "engines/pregel/engine.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <math.h>

static abel_vertex_run run_from(const abel_pregel *engine, size_t word, size_t words) {
  const abel_pregel_program *program = engine->program;
  const size_t slot = 64 * word;
  return (abel_vertex_run){
      engine->part->first + (abel_node)slot,
      words,
      engine->part->out->offsets + slot,
      element_at(engine->result->values, slot, program->value_size),
      {program->combines ? element_at(engine->inbox.slots, slot, program->message_size) : NULL,
       engine->inbox.filled + word},
      {element_at(engine->outbox.slots, slot, program->message_size), engine->outbox.filled + word},
      engine->awake + word};
}

static size_t block_at(const abel_pregel *engine, uint64_t index) {
  return engine->listing ? engine->active.blocks[index] : index;
}

/* Without a combiner, 64 vertices at a time have their messages sorted out. */
static void compute_with_bags(abel_post *post, size_t block) {
  const abel_pregel *engine = post->engine;
  for (size_t word = block * BLOCK_WORDS; word < (block + 1) * BLOCK_WORDS; word++) {
    if (!(engine->inbox.filled[word] | engine->awake[word])) continue;
    size_t starts[65];
    if (!abel_take_mailbag(post, word, starts)) {
      post->short_of_memory = true;
      return;
    }
    abel_vertex_run run = run_from(engine, word, 1);
    run.inbox.slots = post->sorted;
    run.starts = starts;
    engine->program->compute(&post->vertex, &run);
  }
}

/* Listed blocks lie anywhere, and mostly have one vertex to run. Only for a thread that is alone,
 * since it reads their mail. */
static void prefetch_listed(const abel_pregel *engine, uint64_t index) {
  enum { AHEAD = 4 };
  if (index + 2 * AHEAD >= engine->active.count) return;
  size_t later = block_at(engine, index + 2 * AHEAD) * BLOCK_WORDS;
  __builtin_prefetch(engine->awake + later);
  __builtin_prefetch(engine->outbox.filled + later);
  size_t first = block_at(engine, index + AHEAD) * BLOCK_SIZE;
  const uint64_t *mail = engine->inbox.filled + first / 64;
  size_t word = (size_t)__builtin_ctz(occupied_words(mail) | 1U << (BLOCK_WORDS - 1));
  size_t slot = first + 64 * word + (size_t)__builtin_ctzll(mail[word] | UINT64_C(1) << 63);
  __builtin_prefetch(element_at(engine->result->values, slot, engine->program->value_size));
  __builtin_prefetch(element_at(engine->outbox.slots, slot, engine->program->message_size));
  __builtin_prefetch(engine->part->out->offsets + slot);
}

static void compute_block(abel_post *post, uint64_t index) {
  abel_pregel *engine = post->engine;
  if (engine->listing && !post->loop) prefetch_listed(engine, index);
  const abel_vertex_run run = run_from(engine, block_at(engine, index) * BLOCK_WORDS, BLOCK_WORDS);
  if (engine->program->combines)
    engine->program->compute(&post->vertex, &run);
  else
    compute_with_bags(post, block_at(engine, index));
  const uint64_t *offsets = run.offsets;
  unsigned awake = occupied_words(run.awake);
  unsigned casting = occupied_words(run.outbox.filled);
  uint64_t edges = 0;
  for (unsigned words = casting; words; words &= words - 1) {
    size_t word = (size_t)__builtin_ctz(words);
    uint64_t bits = run.outbox.filled[word];
    const uint64_t *starts = offsets + 64 * word;
    __builtin_prefetch(engine->part->out->neighbours + starts[__builtin_ctzll(bits)]);
    for (; bits; bits &= bits + (bits & -bits)) { /* a run of ones at a time */
      uint64_t after = (bits + (bits & -bits)) & ~bits;
      edges += starts[after ? __builtin_ctzll(after) : 64] - starts[__builtin_ctzll(bits)];
    }
  }
  post->cast_edges += edges;
  engine->outcomes[index] = (uint8_t)((awake ? STAYS_AWAKE : 0) | (casting ? HAS_CAST : 0));
}

static double identity_of(abel_reduction reduction) {
  if (reduction == ABEL_MIN || reduction == ABEL_MAX)
    return reduction == ABEL_MIN ? INFINITY : -INFINITY;
  return reduction == ABEL_AND;
}

static void brief_posts(abel_pregel *engine, unsigned threads) {
  const abel_pregel_part *part = engine->part;
  abel_vertex vertex = {.vertices = part->vertices,
                        .superstep = engine->result->supersteps,
                        .context = engine->options.context,
                        .engine = {.neighbours = part->out->neighbours,
                                   .weights = part->out->weights,
                                   .first = part->first,
                                   .in = part->in}};
  for (size_t i = 0; i < ABEL_AGGREGATORS; i++) {
    vertex.engine.reductions[i] = engine->options.reductions[i];
    vertex.engine.totals[i] = engine->totals[i] = identity_of(engine->options.reductions[i]);
    vertex.aggregated[i] = vertex.superstep ? engine->result->aggregated[i] : engine->totals[i];
  }
  for (unsigned thread = 0; thread < threads; thread++) {
    abel_post *post = vertex.engine.post = post_at(engine, thread);
    post->vertex = vertex;
    post->has_sent = false;
    post->cast_edges = 0;
  }
}

static abel_status debrief_posts(abel_pregel *engine, unsigned threads) {
  bool has_sent = false;
  engine->cast_edges = 0;
  for (unsigned thread = 0; thread < threads; thread++) {
    const abel_post *post = post_at(engine, thread);
    if (post->strayed)
      return abel_fail(ABEL_ERROR_ARGUMENT,
                       "a message was sent to vertex %u, but there are only %u", post->stray,
                       engine->part->vertices);
    if (post->wrong_aggregator)
      return abel_fail(ABEL_ERROR_ARGUMENT, "there is no aggregator %u; they are 0 to %d",
                       post->wrong_aggregator, ABEL_AGGREGATORS - 1);
    if (post->mistake) return abel_fail(ABEL_ERROR_ARGUMENT, "%s", post->mistake);
    if (post->short_of_memory) return abel_out_of_memory();
    has_sent |= post->has_sent;
    engine->cast_edges += post->cast_edges;
    for (size_t i = 0; i < ABEL_AGGREGATORS; i++)
      abel_fold_f64(engine->options.reductions[i], &engine->totals[i],
                    post->vertex.engine.totals[i]);
  }
  if (has_sent) abel_open_letters(engine);
  engine->work = engine->cast_edges + (has_sent ? engine->next.count * 16 : 0);
  return ABEL_OK;
}

static abel_status compute_blocks(abel_pregel *engine) {
  const block_list finished = engine->active;
  engine->active = engine->next;
  engine->next = finished;
  size_t blocks = block_count(engine->part->out->nodes);
  abel_selection selection = engine->options.selection;
  engine->listing = selection == ABEL_SELECT_AUTO ? engine->active.count < blocks / 2
                                                  : selection == ABEL_SELECT_LIST;
  engine->lists += engine->listing;
  if (engine->listing) blocks = engine->active.count;
  bool alone = engine->work < FEW_VERTICES;
  unsigned threads = alone ? 1 : engine->posts->count;
  brief_posts(engine, threads);
  abel_status status = abel_run_posts(engine, blocks, compute_block, alone);
  if (!status) status = debrief_posts(engine, threads);
  for (size_t index = 0; index < blocks && !status; index++) {
    size_t block = block_at(engine, index);
    if (engine->outcomes[index] & HAS_CAST) list_block(&engine->casting, block, true);
    if (!(engine->outcomes[index] & STAYS_AWAKE)) continue;
    list_block(&engine->next, block, true);
    engine->work += 64;
  }
  clear_list(&engine->active);
  return status;
}

/* The one task of a thin superstep. */
static void compute_woken(abel_post *post, uint64_t index) {
  (void)index;
  abel_pregel *engine = post->engine;
  abel_thin_step step = {run_from(engine, 0, 0), engine->woken_count, engine->woken,
                         engine->casters};
  engine->program->compute_listed(&post->vertex, &step);
  post->cast_edges = step.cast_edges;
  engine->caster_count = step.caster_count;
  engine->woken_count = step.count;
}

static abel_status compute_thin(abel_pregel *engine) {
  engine->lists++;
  brief_posts(engine, 1);
  abel_status status = abel_run_posts(engine, 1, compute_woken, true);
  if (!status) status = debrief_posts(engine, 1);
  engine->work += engine->woken_count;
  return status;
}

static void list_woken(abel_pregel *engine) {
  while (engine->woken_count)
    list_block(&engine->next, engine->woken[--engine->woken_count] / BLOCK_SIZE, true);
}

abel_status abel_compute_superstep(abel_pregel *engine) {
  const bool thin =
      engine->woken_count && !engine->next.count && engine->options.selection != ABEL_SELECT_SCAN;
  if (!thin) list_woken(engine);
  engine->caster_count = SIZE_MAX;
  engine->open = &engine->later;
  abel_status status = thin ? compute_thin(engine) : compute_blocks(engine);
  engine->open = &engine->inbox;
  list_woken(engine); /* those that have stayed awake */
  return status;
}
