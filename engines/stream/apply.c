/* Nodes go in batches. The other lanes' sums are merged into the first's, the program steps the
 * nodes that are due, and the sums are made nothing again. */
#include "engines/stream/apply.h"

#include "runtime/do_all.h"
#include "runtime/elements.h"
#include "runtime/util.h"

#include <abel/atomics.h>

enum { BLOCK = 4 * VERTEX_BATCH };

ABEL_INLINE void fill(size_t size, void *sums, size_t count, const void *nothing) {
  char held[LARGEST_UPDATE]; /* where no store can seem to change it */
  memcpy(held, nothing, size);
  for (size_t i = 0; i < count; i++) copy_element(sums, i, held, 0, size);
}

void abel_fill_with_nothing(void *sums, size_t count, const stream_code *code) {
  WITH_CONSTANT_SIZE(fill, code->has.update_size, sums, count, code->nothing);
}

/* A sum that no update has changed still has the bytes that it was filled with. */
ABEL_INLINE void find_touched(size_t size, abel_stream_nodes *batch, uint32_t *touched,
                              const void *nothing) {
  const abel_stream_nodes all = *batch;
  size_t found = 0;
  for (size_t i = 0; i < all.count; i++) {
    touched[found] = all.places[i];
    found += memcmp(element_at(all.sums, all.places[i], size), nothing, size) != 0;
  }
  batch->count = found;
  batch->places = touched;
}

/* Leaves in the batch only the places that have gathered something, listed in `touched`. */
static void keep_touched(abel_stream_nodes *batch, uint32_t *touched, const stream_code *code) {
  WITH_CONSTANT_SIZE(find_touched, code->has.update_size, batch, touched, code->nothing);
  assume_filled(touched);
}

ABEL_INLINE void pack(size_t size, void *sums, const uint32_t *places, size_t count) {
  for (size_t i = 0; i < count; i++) copy_element(sums, i, sums, places[i], size);
}

/* Gathers a batch of sums into others, and makes them nothing. */
static void merge(const abel_vertices *vertices, void *into, void *from, size_t count) {
  const stream_code *code = &vertices->code;
  abel_stream_nodes due = {.count = count, .places = vertices->in_order, .sums = from};
  uint32_t touched[VERTEX_BATCH];
  if (vertices->program->only_on_updates) {
    keep_touched(&due, touched, code);
    if (due.count == 0) return;
    WITH_CONSTANT_SIZE(pack, code->has.update_size, from, touched, due.count);
  }
  code->loops.gather(&(abel_stream_edges){vertices->program, due.count, .destinations = due.places,
                                          .sums = into, .updates = from});
  abel_fill_with_nothing(from, count, code);
}

static void *sum_at(const abel_vertices *vertices, unsigned ahead, unsigned lane, size_t place) {
  return element_at(vertices->gathering[ahead].sums, lane * vertices->widest + place,
                    vertices->code.has.update_size);
}

typedef struct range_job {
  abel_vertices *vertices;
  abel_stream_step step; /* with totals of zero */
  signal_set *set;
  unsigned range;
  const uint32_t *degrees; /* when starting */
  void *carried;
  uint32_t *listed;
  uint64_t speakers;
} range_job;

static range_job job_for(abel_vertices *vertices, unsigned range) {
  range_job job = {vertices, vertices->step, sent_in(vertices, vertices->step.iteration), range};
  memset(job.step.totals, 0, sizeof job.step.totals);
  return job;
}

/* With places that count from `first`. */
static abel_stream_nodes batch_from(const range_job *job, size_t first, bool *speaks) {
  const abel_vertices *vertices = job->vertices;
  return (abel_stream_nodes){
      vertices->program,
      .speaks = speaks,
      .first = vertices->stream->starts[job->range] + (abel_node)first,
      .states = element_at(abel_paged_at(&vertices->stream->states, job->range), first,
                           vertices->code.has.state_size),
      .signals =
          element_at(abel_paged_at(&job->set->signals, job->range), first, vertices->signal_stride),
      .sums = sum_at(vertices, 0, 0, first),
      .signal_stride = vertices->signal_stride};
}

static void add_totals(abel_vertices *vertices, const abel_stream_step *step) {
  for (size_t i = 0; i < ABEL_STREAM_TOTALS; i++)
    if (step->totals[i] != 0) abel_atomic_add_f64(&vertices->step.totals[i], step->totals[i]);
}

/* Sets the words of `count` nodes, of which the batch has stepped some. Returns how many speak. */
static size_t mark_speakers(uint64_t *words, size_t count, const abel_stream_nodes *batch) {
  size_t speakers = 0;
  for (size_t i = 0; i < batch->count; i++) speakers += batch->speaks[i];
  for (size_t word = 0; word < divide_up(count, 64); word++)
    words[word] =
        batch->count == count ? pack_flags((const uint8_t *)batch->speaks + 64 * word) : 0;
  for (size_t i = 0; batch->count < count && i < batch->count; i++)
    words[batch->places[i] / 64] |= (uint64_t)batch->speaks[i] << batch->places[i] % 64;
  return speakers;
}

static void prepare_to_start(abel_stream_nodes *batch, const range_job *job, size_t first) {
  static const uint32_t unknown[VERTEX_BATCH];
  const abel_stream_program *program = batch->program;
  batch->degrees = program->undirected || program->backward ? unknown : job->degrees + first;
  if (!program->resumes)
    memset(batch->states, 0, batch->count * job->vertices->code.has.state_size);
}

static void step_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  range_job *job = context;
  abel_vertices *vertices = job->vertices;
  const stream_code *code = &vertices->code;
  uint64_t *words = abel_paged_at(&job->set->speakers, job->range);
  abel_stream_step step = job->step;
  size_t speakers = 0;
  for (size_t first = begin; first < end; first += VERTEX_BATCH) {
    const size_t count = min_u64(VERTEX_BATCH, end - first);
    void *sums = sum_at(vertices, 0, 0, first);
    for (unsigned lane = 1; lane < vertices->lanes; lane++)
      if (vertices->gathering[0].used[lane])
        merge(vertices, sums, sum_at(vertices, 0, lane, first), count);
    if (job->carried)
      merge(vertices, sums, element_at(job->carried, first, code->has.update_size), count);
    bool speaks[VERTEX_BATCH] = {0};
    uint32_t touched[VERTEX_BATCH];
    abel_stream_nodes batch = batch_from(job, first, speaks);
    batch.count = count;
    batch.places = vertices->in_order;
    if (job->degrees)
      prepare_to_start(&batch, job, first);
    else if (vertices->program->only_on_updates)
      keep_touched(&batch, touched, code);
    code->loops.step(&batch, &step);
    if (batch.count && !job->degrees) abel_fill_with_nothing(sums, count, code);
    speakers += mark_speakers(words + first / 64, count, &batch);
  }
  if (speakers) abel_atomic_add_u64(&job->speakers, speakers);
  add_totals(vertices, &step);
}

static void run_blocks(range_job *job, size_t count, abel_block_fn *body) {
  abel_do_whole_blocks(job->vertices->stream->feed.disk.runtime, count, body, job,
                       &(abel_do_all_options){.block_size = BLOCK});
}

static abel_status step_range(range_job *job) {
  abel_vertices *vertices = job->vertices;
  const uint32_t nodes = nodes_in(vertices, job->range);
  run_blocks(job, nodes, step_block);
  memset(vertices->gathering[0].used, false, vertices->lanes);
  job->set->voices[job->range] = job->speakers == 0      ? NONE_SPEAK
                                 : job->speakers < nodes ? SOME_SPEAK
                                                         : ALL_SPEAK;
  return abel_store_range(vertices, job->set, job->range);
}

abel_status abel_start_range(abel_vertices *vertices, unsigned range, const uint32_t *degrees) {
  range_job job = job_for(vertices, range);
  job.degrees = degrees;
  abel_status status =
      vertices->program->resumes ? abel_paged_load(&vertices->stream->states, range) : ABEL_OK;
  return status ? status : step_range(&job);
}

abel_status abel_finish_range(abel_vertices *vertices, unsigned range, void *carried) {
  range_job job = job_for(vertices, range);
  job.carried = carried;
  if (vertices->program->only_on_updates && !carried && !has_gathered(vertices, 0)) {
    job.set->voices[range] = NONE_SPEAK;
    return ABEL_OK;
  }
  abel_status status = abel_paged_load(&vertices->stream->states, range);
  return status ? status : step_range(&job);
}

ABEL_INLINE void clear_listed(size_t size, void *sums, const abel_stream_nodes *batch,
                              const void *nothing) {
  for (size_t i = 0; i < batch->count; i++) copy_element(sums, batch->places[i], nothing, 0, size);
}

/* Puts ABEL_NO_NODE in place of those that stay silent. */
static void step_listed(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const range_job *job = context;
  const stream_code *code = &job->vertices->code;
  abel_stream_step step = job->step;
  for (size_t first = begin; first < end; first += VERTEX_BATCH) {
    const size_t count = min_u64(VERTEX_BATCH, end - first);
    bool speaks[VERTEX_BATCH];
    uint32_t touched[VERTEX_BATCH];
    abel_stream_nodes batch = batch_from(job, 0, speaks);
    batch.count = count;
    batch.places = job->listed + first;
    keep_touched(&batch, touched, code);
    code->loops.step(&batch, &step);
    WITH_CONSTANT_SIZE(clear_listed, code->has.update_size, sum_at(job->vertices, 0, 0, 0), &batch,
                       code->nothing);
    for (size_t i = 0; i < count; i++)
      job->listed[first + i] = i < batch.count && speaks[i] ? touched[i] : ABEL_NO_NODE;
  }
  add_totals(job->vertices, &step);
}

size_t abel_apply_listed(abel_vertices *vertices, unsigned range, uint32_t *places, size_t count) {
  range_job job = job_for(vertices, range);
  job.listed = places;
  run_blocks(&job, count, step_listed);
  size_t speakers = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t place = places[speakers] = places[i];
    speakers += place != ABEL_NO_NODE;
  }
  return speakers;
}

static void carry_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const range_job *job = context;
  const abel_vertices *vertices = job->vertices;
  for (size_t first = begin; first < end; first += VERTEX_BATCH) {
    const size_t count = min_u64(VERTEX_BATCH, end - first);
    void *into = element_at(job->carried, first, vertices->code.has.update_size);
    abel_fill_with_nothing(into, count, &vertices->code);
    for (unsigned lane = 0; lane < vertices->lanes; lane++)
      if (vertices->gathering[1].used[lane])
        merge(vertices, into, sum_at(vertices, 1, lane, first), count);
  }
}

void abel_carry_sums(abel_vertices *vertices, unsigned range, void *carried) {
  run_blocks(&(range_job){vertices, .carried = carried}, nodes_in(vertices, range), carry_block);
  memset(vertices->gathering[1].used, false, vertices->lanes);
}
