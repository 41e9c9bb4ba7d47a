/* Which chunks a sweep reads, and when. */
#include "engines/stream/pipeline.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/memory.h>

abel_status abel_list_visits(pipeline *job, bool backward) {
  abel_runtime *runtime = job->grid->input->runtime;
  const size_t chunks = job->grid->chunk_count;
  size_t count = chunks * (job->both_ways ? 2 : 1);
  if (count > UINT32_MAX) return abel_reject(job->grid->input, NULL, "it has too many chunks");
  uint64_t *keys = abel_alloc(runtime, count, sizeof *keys, ABEL_LOCAL);
  job->visits = abel_alloc(runtime, count, sizeof *job->visits, ABEL_LOCAL);
  abel_status status = keys && job->visits ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (uint64_t i = 0; i < count && !status; i++) {
    const abel_grid_chunk *chunk = &job->grid->chunks[i < chunks ? i : i - chunks];
    bool reversed = (i >= chunks) != backward;
    uint64_t column = reversed ? chunk->row : chunk->column;
    uint64_t from = reversed ? chunk->column : chunk->row;
    keys[i] = column << 48 | (from == column ? UINT16_MAX : from) << 32 | i;
    job->first_visit[column + 1]++;
  }
  if (!status) status = abel_sort_u64(runtime, keys, count);
  for (size_t i = 0; i < count && !status; i++) {
    bool second = (uint32_t)keys[i] >= chunks;
    bool reversed = second != backward;
    uint32_t chunk = (uint32_t)(keys[i] - (second ? chunks : 0));
    job->visits[i] = (visit){
        chunk, reversed ? job->grid->chunks[chunk].column : job->grid->chunks[chunk].row, reversed};
  }
  for (unsigned column = 0; column < job->grid->footer.ranges; column++)
    job->first_visit[column + 1] += job->first_visit[column];
  abel_free(keys);
  return status;
}

static void begin_turn(pipeline *job, unsigned turn) {
  job->planner.turn = turn;
  job->planner.visit =
      turn < job->vertices->ranges ? job->first_visit[column_in_turn(job, turn)] : 0;
  job->planner.wanted = false;
}

void abel_begin_sweep(pipeline *job) {
  job->finished = 0;
  begin_turn(job, 0);
}

typedef enum need { NOT_NEEDED, NEEDED, NOT_YET_KNOWN } need;

static need need_of(const pipeline *job, unsigned from) {
  unsigned column = column_in_turn(job, job->planner.turn);
  unsigned from_turn = column_in_turn(job, from);
  bool sounding = is_sounding(job, 0, from);
  if (!job->overlaps) return sounding ? NEEDED : NOT_NEEDED;
  if (from_turn > job->planner.turn)
    return sounding && job->vertices->step.iteration == 1 ? NEEDED : NOT_NEEDED;
  if (from == column && !goes_forward(job)) return NOT_NEEDED;
  if (sounding || !looks_ahead(job)) return sounding ? NEEDED : NOT_NEEDED;
  if (from == column)
    return !job->vertices->program->only_on_updates || job->planner.wanted ||
                   job->has_carried[column]
               ? NEEDED
               : NOT_NEEDED;
  if (from_turn >= job->finished) return NOT_YET_KNOWN;
  return is_sounding(job, 1, from) ? NEEDED : NOT_NEEDED;
}

static uint64_t position_of(const pipeline *job, const visit *part, size_t which) {
  const abel_grid_chunk *chunk = &job->grid->chunks[part->chunk];
  return which ? chunk->weights_at : chunk->gaps_at;
}

/* Returns false if it stopped at a visit that cannot be decided yet. Signals that are on disk are
 * loaded for one range at a time, so a window has visits from at most one such. */
static bool choose_visits(pipeline *job, visit_window *window) {
  const signal_set *set = job->vertices->sent; /* both have the same room */
  unsigned resident = (unsigned)min_u64(set->signals.resident, set->speakers.resident);
  size_t bytes = 0;
  size_t ranges = 0;
  unsigned on_disk = UINT_MAX;
  for (; job->planner.visit < job->first_visit[window->column + 1] && window->count < WINDOW_VISITS;
       job->planner.visit++) {
    const visit *part = &job->visits[job->planner.visit];
    need found = need_of(job, part->from);
    if (found == NOT_YET_KNOWN) return false;
    if (found == NOT_NEEDED) continue;
    const visit *last = window->count ? window->visits[window->count - 1] : NULL;
    for (size_t which = 0; which < 2; which++) {
      bool joined = last && position_of(job, last, which) + bytes_of(job, last, which) ==
                                position_of(job, part, which);
      ranges += !joined && bytes_of(job, part, which);
      bytes += bytes_of(job, part, which);
    }
    if (ranges > ABEL_WINDOW_RANGES ||
        bytes + ranges * ABEL_RANGE_SLACK > abel_window_size(job->prefetcher))
      break;
    if (part->from >= resident && on_disk != UINT_MAX && on_disk != part->from) break;
    if (part->from >= resident) on_disk = part->from;
    window->visits[window->count++] = part;
    job->planner.wanted = true;
  }
  return true;
}

void abel_plan_windows(pipeline *job) {
  bool known = true;
  for (unsigned place; known && job->planner.turn < job->vertices->ranges &&
                       abel_can_plan(job->prefetcher, &place);) {
    visit_window *window = &job->windows[place];
    window->column = column_in_turn(job, job->planner.turn);
    window->count = 0;
    known = choose_visits(job, window);
    for (size_t which = 0; which < 2; which++)
      for (size_t i = 0; i < window->count; i++)
        window->parts[i][which] =
            abel_plan_range(job->prefetcher, position_of(job, window->visits[i], which),
                            bytes_of(job, window->visits[i], which));
    if (window->count) abel_start_window(job->prefetcher);
    if (job->planner.visit == job->first_visit[window->column + 1])
      begin_turn(job, job->planner.turn + 1);
  }
}
