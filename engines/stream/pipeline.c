#include "engines/stream/pipeline.h"

#include "engines/stream/apply.h"
#include "engines/stream/settler.h"
#include "engines/stream/speaking.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/memory.h>

#include <stdlib.h>

typedef struct sweeper {
  pipeline job;
  uint64_t spare;
  size_t diagonal_bytes; /* of the largest */
  size_t diagonal_edges; /* likewise */
  uint64_t room;         /* that the settler should have to spare */
  abel_paged carried;
  abel_settler settler;
  char *held; /* the diagonal's bytes, visit after visit */
  size_t held_bytes;
  const visit_window *window;
  bool has_states; /* of the column, for admitting updates */
  bool again;      /* the window is the diagonal, for the next iteration */
} sweeper;

static bool plan(uint64_t budget, void *context) {
  sweeper *run = context;
  const pipeline *job = &run->job;
  abel_vertices *vertices = job->vertices;
  uint64_t memory = working_memory(budget);
  uint64_t fixed = vertices->stream->feed.disk.reserved + run->diagonal_bytes +
                   vertices->widest * (vertices->code.has.update_size + 2 * sizeof(uint32_t)) +
                   job->grid->chunk_count * sizeof(abel_grid_chunk) +
                   job->first_visit[vertices->ranges] * sizeof(visit);
  vertices->lanes = abel_lane_count(job->grid->input->runtime, budget);
  while (vertices->lanes > 1 && fixed + abel_vertices_memory(vertices) + run->room > memory)
    vertices->lanes--;
  run->spare = memory - fixed - abel_vertices_memory(vertices);
  return fixed + abel_vertices_memory(vertices) <= memory;
}

/* The edges as the program sees them. A loop is its own reverse, so it counts only once. */
static abel_stream_edges columns_of(const pipeline *job, const visit *part, abel_grid_edges *edges,
                                    double *weights) {
  const abel_grid_chunk *chunk = &job->grid->chunks[part->chunk];
  const unsigned column = part->reversed ? chunk->row : chunk->column;
  size_t count = edges->count;
  if (job->both_ways && part->reversed && chunk->row == chunk->column) {
    count = 0;
    for (size_t i = 0; i < edges->count; i++) {
      edges->sources[count] = edges->sources[i];
      edges->destinations[count] = edges->destinations[i];
      if (job->weighted) edges->weights[count] = edges->weights[i];
      count += edges->sources[i] != edges->destinations[i];
    }
  }
  for (size_t i = 0; job->weighted && i < count; i++)
    weights[i] = weight_of_bits(edges->weights[i], job->grid->size.weights.type);
  return (abel_stream_edges){.count = count,
                             .sources = part->reversed ? edges->destinations : edges->sources,
                             .destinations = part->reversed ? edges->sources : edges->destinations,
                             .weights = job->weighted ? weights : NULL,
                             .first_destination = job->grid->starts[column],
                             .states = abel_paged_at(&job->vertices->stream->states, column)};
}

/* Whether the visit serves this iteration, or the next. */
static bool serves(const sweeper *run, const visit *part, unsigned ahead) {
  const pipeline *job = &run->job;
  if (run->again) return ahead;
  bool earlier = column_in_turn(job, part->from) < column_in_turn(job, run->window->column);
  return is_sounding(job, ahead, part->from) && (!ahead || (earlier && looks_ahead(job)));
}

static abel_status run_visit(unsigned lane, size_t index, void *context) {
  const sweeper *run = context;
  const pipeline *job = &run->job;
  const visit *part = run->window->visits[index];
  const void *const *bytes = run->window->parts[index];
  const bool serving[] = {serves(run, part, 0), serves(run, part, 1)};
  void *sums[2] = {NULL, NULL};
  abel_chunk_reader reader;
  abel_grid_edges decoded;
  abel_status status = abel_chunk_begin(&reader, job->grid, &job->grid->chunks[part->chunk],
                                        bytes[0], job->weighted ? bytes[1] : NULL, !run->again);
  while (!status && (serving[0] || serving[1]) && !(status = abel_chunk_next(&decoded, &reader)) &&
         decoded.count) {
    double weights[VERTEX_BATCH];
    const abel_stream_edges edges = columns_of(job, part, &decoded, weights);
    for (unsigned ahead = 0; ahead < 2; ahead++) {
      if (!serving[ahead]) continue;
      kept_edges room;
      abel_stream_edges speaking =
          abel_keep_speaking(edges, &room, job->vertices, signals_for(job, ahead), part->from);
      if (speaking.count == 0) continue;
      if (!sums[ahead]) sums[ahead] = sums_of(job->vertices, ahead, lane);
      speaking.sums = sums[ahead];
      job->vertices->code.loops.cross(&speaking);
    }
  }
  return status;
}

static abel_status run_window(sweeper *run, const visit_window *window, bool again) {
  const pipeline *job = &run->job;
  run->window = window;
  run->again = again;
  abel_status status = ABEL_OK;
  if (job->vertices->code.has.admits && !run->has_states)
    status = abel_paged_load(&job->vertices->stream->states, window->column);
  run->has_states = true;
  for (size_t i = 0; i < window->count && !status; i++)
    for (unsigned ahead = 0;
         ahead < 2 && !status && (i == 0 || window->visits[i]->from != window->visits[i - 1]->from);
         ahead++)
      if (serves(run, window->visits[i], ahead))
        status = abel_load_signals(signals_for(job, ahead), window->visits[i]->from);
  return status ? status
                : abel_run_lanes(job->grid->input->runtime, job->vertices->lanes, window->count,
                                 run_visit, run);
}

static void hold_diagonal(sweeper *run, const visit_window *window) {
  for (size_t i = 0; i < window->count && looks_ahead(&run->job); i++)
    for (size_t which = 0; which < 2 && window->visits[i]->from == window->column; which++) {
      size_t bytes = bytes_of(&run->job, window->visits[i], which);
      memcpy(run->held + run->held_bytes, window->parts[i][which], bytes);
      run->held_bytes += bytes;
    }
}

static abel_status run_held_diagonal(sweeper *run, unsigned column) {
  const pipeline *job = &run->job;
  visit_window window;
  window.column = column;
  window.count = 0;
  const char *at = run->held;
  abel_status status = ABEL_OK;
  for (size_t index = job->first_visit[column], end = job->first_visit[column + 1];
       index < end && !status; index++) {
    if (job->visits[index].from != column) continue;
    window.visits[window.count] = &job->visits[index];
    for (size_t which = 0; which < 2; at += bytes_of(job, &job->visits[index], which++))
      window.parts[window.count][which] = at;
    if (++window.count < WINDOW_VISITS && index + 1 < end) continue;
    status = run_window(run, &window, true);
    window.count = 0;
  }
  run->window = NULL;
  return status;
}

static abel_status settle_held_diagonal(sweeper *run, unsigned column) {
  const pipeline *job = &run->job;
  const char *at = run->held;
  abel_status status = ABEL_OK;
  for (const visit *part = job->visits + job->first_visit[column];
       part < job->visits + job->first_visit[column + 1] && !status; part++) {
    if (part->from != column) continue;
    abel_chunk_reader reader;
    abel_grid_edges decoded;
    status = abel_chunk_begin(&reader, job->grid, &job->grid->chunks[part->chunk], at,
                              job->weighted ? at + bytes_of(job, part, 0) : NULL, false);
    while (!status && !(status = abel_chunk_next(&decoded, &reader)) && decoded.count) {
      double weights[VERTEX_BATCH];
      const abel_stream_edges edges = columns_of(job, part, &decoded, weights);
      abel_add_inner_edges(&run->settler, column, &edges);
    }
    at += bytes_of(job, part, 0) + bytes_of(job, part, 1);
  }
  return status ? status : abel_settle_range(&run->settler, column);
}

static abel_status finish_column(sweeper *run, unsigned column) {
  pipeline *job = &run->job;
  void *carried = abel_paged_at(&run->carried, column);
  abel_status status = job->has_carried[column] ? abel_paged_load(&run->carried, column) : ABEL_OK;
  if (!status)
    status = abel_finish_range(job->vertices, column, job->has_carried[column] ? carried : NULL);
  if (!status && run->held_bytes && is_sounding(job, 1, column)) {
    if (abel_settling_pays(&run->settler)) status = settle_held_diagonal(run, column);
    if (!status) status = run_held_diagonal(run, column);
  }
  run->held_bytes = 0;
  run->has_states = false;
  job->finished++;
  job->has_carried[column] = has_gathered(job->vertices, 1);
  if (status || !job->has_carried[column]) return status;
  abel_carry_sums(job->vertices, column, carried);
  return abel_paged_store(&run->carried, column);
}

static abel_status sweep(sweeper *run) {
  pipeline *job = &run->job;
  abel_status status = ABEL_OK;
  for (abel_begin_sweep(job); job->finished < job->vertices->ranges && !status;) {
    unsigned column = column_in_turn(job, job->finished);
    unsigned place;
    abel_plan_windows(job);
    if (!abel_has_window(job->prefetcher, &place) || job->windows[place].column != column) {
      status = finish_column(run, column);
    } else if (!(status = abel_await_window(job->prefetcher))) {
      status = run_window(run, &job->windows[place], false);
      hold_diagonal(run, &job->windows[place]);
      abel_release_window(job->prefetcher);
    }
  }
  return status;
}

static abel_status start(sweeper *run) {
  const pipeline *job = &run->job;
  uint32_t *degrees =
      abel_alloc(job->grid->input->runtime, job->vertices->widest, sizeof *degrees, ABEL_LOCAL);
  abel_status status = degrees ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (unsigned range = 0; range < job->vertices->ranges && !status; range++) {
    abel_grid_degrees(degrees, job->grid, range);
    status = abel_start_range(job->vertices, range, degrees);
  }
  abel_free(degrees);
  return status;
}

static void measure(sweeper *run) {
  const pipeline *job = &run->job;
  abel_vertices *vertices = job->vertices;
  vertices->ranges = job->grid->footer.ranges;
  vertices->generations = 2;
  vertices->widest = 0;
  uint64_t inner_edges = 0;
  memcpy(vertices->stream->starts, job->grid->starts,
         (vertices->ranges + 1) * sizeof *job->grid->starts);
  for (unsigned column = 0; column < vertices->ranges; column++) {
    size_t bytes = 0;
    size_t edges = 0;
    for (const visit *part = job->visits + job->first_visit[column];
         part < job->visits + job->first_visit[column + 1]; part++) {
      if (part->from != column) continue;
      bytes += bytes_of(job, part, 0) + bytes_of(job, part, 1);
      edges += job->grid->chunks[part->chunk].edges;
    }
    inner_edges += edges;
    run->diagonal_edges = max_u64(run->diagonal_edges, edges);
    run->diagonal_bytes = max_u64(run->diagonal_bytes, bytes);
    vertices->widest =
        max_u64(vertices->widest, job->grid->starts[column + 1] - job->grid->starts[column]);
  }
  bool settles = vertices->code.monotone && inner_edges >= job->grid->footer.edges / INNER_SHARE;
  run->room = settles ? SETTLING_ROOM * vertices->widest : 0;
}

static abel_status lay_out(sweeper *run) {
  pipeline *job = &run->job;
  const abel_grid_footer *footer = &job->grid->footer;
  const abel_stream_program *program = job->vertices->program;
  if (job->weighted && program->no_negative_weights && footer->has_negative)
    return abel_refuse_weight(job->vertices->stream, footer->negative_ends[0],
                              footer->negative_ends[1], double_of_bits(footer->negative_weight));
  job->vertices->stream->symmetric = footer->symmetric;
  job->both_ways = program->undirected && !footer->symmetric;
  job->overlaps = !job->vertices->code.has.admits || job->vertices->code.monotone;
  return abel_list_visits(job, program->backward);
}

static abel_status prepare(sweeper *run, abel_feed *feed) {
  pipeline *job = &run->job;
  abel_status status =
      abel_settler_create(&run->settler, job->vertices, run->diagonal_edges, &run->spare);
  if (!status) status = abel_vertices_create(job->vertices, &run->spare);
  if (!status)
    status = abel_paged_create(&run->carried, &feed->disk, job->grid->starts, job->vertices->ranges,
                               job->vertices->code.has.update_size, &run->spare);
  if (!status) status = abel_prefetcher_create(&job->prefetcher, &feed->file, &feed->disk);
  if (status) return status;
  run->held =
      abel_alloc(feed->disk.runtime, run->diagonal_bytes + VARINT_SLACK, 1, ABEL_INTERLEAVED);
  return run->held ? start(run) : ABEL_ERROR_MEMORY;
}

/* Ranges that are too wide for this program within the budget are cut anew by
 * the shuffle. */
static abel_status choose_executor(bool *shuffles, sweeper *run, uint64_t budget) {
  uint64_t least_shuffled = 0;
  abel_status status = abel_least_for_shuffle(&least_shuffled, run->job.vertices);
  if (status) return status;
  measure(run);
  const uint64_t least = abel_least_budget(budget, plan, run);
  *shuffles = least > budget;
  return abel_require_least(budget, min_u64(least, least_shuffled));
}

static abel_status sweep_all(sweeper *run, abel_feed *feed) {
  abel_status status = prepare(run, feed);
  while (!status && abel_next_iteration(&status, run->job.vertices)) status = sweep(run);
  if (!status) feed->bytes_read += abel_bytes_read(run->job.prefetcher);
  return status;
}

abel_status abel_run_grid(abel_vertices *vertices) {
  abel_feed *feed = &vertices->stream->feed;
  sweeper *run = calloc(1, sizeof *run);
  if (!run) return abel_out_of_memory();
  run->job.vertices = vertices;
  run->job.grid = feed->grid;
  run->job.weighted = vertices->code.has.weighted && feed->size.weights.type;
  abel_status status = lay_out(run);
  bool shuffles = false;
  if (!status) status = choose_executor(&shuffles, run, feed->disk.options.memory);
  if (!status && !shuffles) status = sweep_all(run, feed);
  abel_prefetcher_destroy(run->job.prefetcher);
  abel_paged_destroy(&run->carried);
  abel_settler_destroy(&run->settler);
  abel_free(run->held);
  abel_free(run->job.visits);
  free(run);
  if (!shuffles) return status;
  status = abel_run_shuffle(vertices);
  if (!status && !vertices->stream->noted_shuffle)
    abel_remark(&feed->input, NULL,
                "its ranges are too wide for this work within the budget, so it "
                "ran on the slower shuffle; raise -memory, or convert it with a lower one");
  vertices->stream->noted_shuffle = true;
  return status;
}
