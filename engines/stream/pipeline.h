/* The pipelined grid. Sweeps alternate in direction, and each finishes one iteration, column by
 * column.
 *
 * When a column's turn comes, the ranges before it in the sweep have finished this iteration. So a
 * block from one of those serves twice: with their old signals for this iteration, and with their
 * new ones for the next. What it gives the next is carried over. The sweep after goes the other
 * way, and needs only the blocks from the other side.
 *
 * The diagonal block goes with the forward sweeps, and is held until its column has finished. The
 * first sweep has nothing carried over, so it reads the other side too.
 *
 * A program that admits updates by their destination's state cannot be served ahead, unless it is
 * monotone. Each of its sweeps is like the first. */
#ifndef ABEL_ENGINES_STREAM_PIPELINE_H
#define ABEL_ENGINES_STREAM_PIPELINE_H

#include "engines/stream/vertices.h"

/* A chunk as a part of some column: its own, or with its edges reversed that of its row. */
typedef struct visit {
  uint32_t chunk;
  uint16_t from; /* the range of the sources */
  bool reversed;
} visit;

enum { WINDOW_VISITS = 512 };

/* Visits of one column whose bytes are in memory. */
typedef struct visit_window {
  unsigned column;
  size_t count;
  const visit *visits[WINDOW_VISITS];
  const void *parts[WINDOW_VISITS][2]; /* gaps and weights */
} visit_window;

typedef struct pipeline {
  abel_vertices *vertices;
  const abel_grid *grid;
  bool weighted;
  bool both_ways;
  bool overlaps; /* iterations */
  visit *visits; /* by column, with the diagonal last */
  size_t first_visit[ABEL_GRANULES + 1];
  bool has_carried[ABEL_GRANULES];
  abel_prefetcher *prefetcher;
  visit_window windows[ABEL_WINDOWS];
  unsigned finished; /* columns of this sweep */
  struct {
    unsigned turn;
    size_t visit;
    bool wanted; /* any of the column's visits so far */
  } planner;
} pipeline;

static inline bool goes_forward(const pipeline *job) { return job->vertices->step.iteration % 2; }

/* The column whose turn in the sweep this is, and the reverse. */
static inline unsigned column_in_turn(const pipeline *job, unsigned turn) {
  return goes_forward(job) ? turn : job->vertices->ranges - 1 - turn;
}

static inline bool looks_ahead(const pipeline *job) {
  return job->overlaps && job->vertices->step.iteration != job->vertices->program->iterations;
}

/* For this iteration, or for the next. */
static inline signal_set *signals_for(const pipeline *job, unsigned ahead) {
  return sent_in(job->vertices, job->vertices->step.iteration - 1 + ahead);
}

static inline bool is_sounding(const pipeline *job, unsigned ahead, unsigned range) {
  return signals_for(job, ahead)->voices[range] != NONE_SPEAK;
}

static inline size_t bytes_of(const pipeline *job, const visit *part, size_t which) {
  const abel_grid_chunk *chunk = &job->grid->chunks[part->chunk];
  return which == 0 ? chunk->gap_bytes : job->weighted ? chunk->weight_bytes : 0;
}

abel_status abel_list_visits(pipeline *job, bool backward);

void abel_begin_sweep(pipeline *job);

/* Starts reading as far ahead as there is room, and as it is known what will be needed. */
void abel_plan_windows(pipeline *job);

#endif
