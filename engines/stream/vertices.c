#include "engines/stream/vertices.h"

#include "engines/stream/apply.h"
#include "runtime/util.h"
#include "runtime/vectors.h"

#include <abel/memory.h>
#include <abel/progress.h>

/* A range's speakers are so small that they count as the program's own. */
uint64_t abel_vertices_memory(const abel_vertices *vertices) {
  const abel_stream_traits *has = &vertices->code.has;
  return vertices->widest *
         (has->state_size +
          vertices->generations * (vertices->signal_stride + vertices->lanes * has->update_size));
}

static abel_status create_signals(signal_set *set, abel_vertices *vertices, uint64_t *spare) {
  const abel_stream *stream = vertices->stream;
  const abel_disk *disk = &stream->feed.disk;
  set->voices = abel_alloc(disk->runtime, vertices->ranges, sizeof *set->voices, ABEL_LOCAL);
  if (!set->voices) return ABEL_ERROR_MEMORY;
  abel_status status = abel_paged_create(&set->speakers, disk, vertices->word_starts,
                                         vertices->ranges, sizeof(uint64_t), spare);
  return status ? status
                : abel_paged_create(&set->signals, disk, stream->starts, vertices->ranges,
                                    vertices->signal_stride, spare);
}

static abel_status create_sums(lane_sums *gathering, const abel_vertices *vertices) {
  abel_runtime *runtime = vertices->stream->feed.disk.runtime;
  size_t count = vertices->lanes * vertices->widest;
  gathering->used = abel_alloc(runtime, vertices->lanes, sizeof(bool), ABEL_LOCAL);
  gathering->sums = abel_alloc(runtime, count, vertices->code.has.update_size, ABEL_BLOCKED);
  if (!gathering->used || !gathering->sums) return ABEL_ERROR_MEMORY;
  abel_fill_with_nothing(gathering->sums, count, &vertices->code);
  return ABEL_OK;
}

static abel_status create_states(const abel_vertices *vertices, uint64_t *spare) {
  abel_stream *stream = vertices->stream;
  abel_paged former = stream->states;
  abel_status status = abel_paged_create(&stream->states, &stream->feed.disk, stream->starts,
                                         vertices->ranges, vertices->code.has.state_size, spare);
  if (!status && vertices->program->resumes)
    status = abel_paged_move(&stream->states, vertices->ranges, &former);
  abel_paged_destroy(&former);
  return status;
}

/* Signals are read for every block, and states only once an iteration, so signals get the memory
 * first. */
abel_status abel_vertices_create(abel_vertices *vertices, uint64_t *spare) {
  vertices->wide = abel_usable_vectors() == ABEL_AVX512;
  for (uint32_t i = 0; i < VERTEX_BATCH; i++) vertices->in_order[i] = i;
  for (unsigned range = 0; range <= vertices->ranges; range++)
    vertices->word_starts[range] = vertices->stream->starts[range] / 64 + range;
  abel_status status = ABEL_OK;
  const uint64_t share = *spare / vertices->generations;
  for (unsigned i = 0; i < vertices->generations && !status; i++) {
    uint64_t left = share;
    status = create_signals(&vertices->sent[i], vertices, &left);
    *spare -= share - left;
  }
  if (!status) status = create_states(vertices, spare);
  for (unsigned i = 0; i < vertices->generations && !status; i++)
    status = create_sums(&vertices->gathering[i], vertices);
  return status;
}

void abel_vertices_destroy(abel_vertices *vertices) {
  for (size_t i = 0; i < COUNT_OF(vertices->sent); i++) {
    abel_paged_destroy(&vertices->sent[i].signals);
    abel_paged_destroy(&vertices->sent[i].speakers);
    abel_free(vertices->sent[i].voices);
    abel_free(vertices->gathering[i].sums);
    abel_free(vertices->gathering[i].used);
  }
}

abel_status abel_load_signals(const signal_set *set, unsigned range) {
  abel_status status = abel_paged_load(&set->speakers, range);
  return status ? status : abel_paged_load(&set->signals, range);
}

abel_status abel_store_range(const abel_vertices *vertices, const signal_set *set, unsigned range) {
  abel_status status = abel_paged_store(&vertices->stream->states, range);
  if (status || set->voices[range] == NONE_SPEAK) return status;
  status = abel_paged_store(&set->speakers, range);
  return status ? status : abel_paged_store(&set->signals, range);
}

bool abel_next_iteration(abel_status *status, abel_vertices *vertices) {
  const abel_stream_program *program = vertices->program;
  abel_stream_step *step = &vertices->step;
  memcpy(step->previous, step->totals, sizeof step->totals);
  memset(step->totals, 0, sizeof step->totals);
  *status = abel_report_progress(vertices->stream->feed.disk.runtime, "iterating", step->iteration,
                                 program->iterations);
  if (*status) return false;
  bool silent = true;
  const uint8_t *voices = sent_in(vertices, step->iteration)->voices;
  for (unsigned range = 0; range < vertices->ranges; range++) silent &= voices[range] == NONE_SPEAK;
  /* Nodes that are applied regardless may have more to say later, if something else ends the run.
   */
  if (silent && (program->only_on_updates || !(program->iterations || program->is_done)))
    return false;
  if (step->iteration > 0 &&
      (step->iteration == program->iterations || (program->is_done && program->is_done(step))))
    return false;
  step->iteration++;
  return true;
}
