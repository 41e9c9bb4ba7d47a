/* The nodes' side of a run, which both executors share: states, signals, and the sums that are
 * being gathered for one range at a time. Each lane gathers into sums of its own, so there is no
 * atomic. */
#ifndef ABEL_ENGINES_STREAM_VERTICES_H
#define ABEL_ENGINES_STREAM_VERTICES_H

#include "engines/stream/paged.h"
#include "graphs/disk/feed.h"
#include "graphs/disk/ranges.h"

#include <abel/stream.h>

struct abel_stream {
  abel_feed feed;
  uint32_t starts[ABEL_GRANULES + 1]; /* of the latest run's ranges */
  abel_paged states;
  double waited; /* for reads, since the work began */
  double began;
  bool finished;
  bool symmetric;
};

enum { VERTEX_BATCH = ABEL_GRID_BATCH };

/* Sums by lane and place, silent except where `used`. */
typedef struct lane_sums {
  double *sums;
  bool *used; /* by lane */
} lane_sums;

typedef struct abel_vertices {
  abel_stream *stream;
  const abel_stream_program *program;
  abel_stream_step step;
  unsigned ranges;
  size_t widest;
  unsigned lanes;
  bool wide;              /* AVX-512 may be used */
  unsigned generations;   /* of signals, and of sums: 2 where iterations overlap */
  abel_paged signals[2];  /* by the parity of the iteration that made them, if there are two */
  bool *sounding[2];      /* by range, likewise: whether any signal is not silent */
  uint64_t *speakers[2];  /* a bit for each such signal, or NULL; each range starts a word */
  lane_sums gathering[2]; /* for this iteration, and for the next */
  uint32_t places[VERTEX_BATCH]; /* 0, 1, 2... */
  double ones[VERTEX_BATCH];
} abel_vertices;

/* The least that it takes. */
uint64_t abel_vertices_memory(const abel_vertices *vertices);

/* With the stream's `starts` and the fields up to `generations` set. `spare` is what it may take
 * beyond the least, less what it takes. Destroy it after a failure too; the states stay in the
 * stream. */
abel_status abel_vertices_create(abel_vertices *vertices, uint64_t *spare);
void abel_vertices_destroy(abel_vertices *vertices);

static inline unsigned generation_of(const abel_vertices *vertices, uint64_t iteration) {
  return (unsigned)(iteration % vertices->generations);
}

static inline uint64_t *speakers_of(const abel_vertices *vertices, unsigned generation,
                                    unsigned range) {
  uint64_t *all = vertices->speakers[generation];
  return all ? all + vertices->stream->starts[range] / 64 + range : NULL;
}

static inline double *sums_of(abel_vertices *vertices, unsigned ahead, unsigned lane) {
  vertices->gathering[ahead].used[lane] = true;
  return vertices->gathering[ahead].sums + lane * vertices->widest;
}

abel_status abel_start_range(abel_vertices *vertices, unsigned range, const uint32_t *degrees);

/* Applies what the lanes have gathered for this iteration, and `carried`, which may be NULL. */
abel_status abel_finish_range(abel_vertices *vertices, unsigned range, const double *carried);

/* Moves what the lanes have gathered for the next iteration to `carried`. */
void abel_carry_sums(abel_vertices *vertices, unsigned range, double *carried);
bool abel_has_gathered(const abel_vertices *vertices, unsigned ahead);

/* Ends the iteration, and returns whether another follows. */
bool abel_next_iteration(abel_status *status, abel_vertices *vertices);

/* At most VERTEX_BATCH edges, with their ends counted from their ranges' starts. */
typedef struct edge_columns {
  size_t count;
  const uint32_t *sources;
  const uint32_t *destinations;
  const double *weights; /* NULL: all 1 */
} edge_columns;

typedef struct update_columns {
  size_t count;
  const uint32_t *destinations;
  double values[VERTEX_BATCH];
  uint32_t kept_destinations[VERTEX_BATCH];
} update_columns;

/* The signals of that generation and range must be loaded. */
void abel_scatter(update_columns *updates, const abel_vertices *vertices, unsigned generation,
                  unsigned range, const edge_columns *edges);

abel_status abel_refuse_weight(const abel_stream *stream, abel_node source, abel_node destination,
                               double weight);

/* Around a run or a pass: the second adds its bytes and times to the statistics. */
void abel_stream_begin_work(abel_stream *stream);
abel_status abel_stream_count_work(const abel_stream *stream);

/* The executors. They add to the feed's count of bytes read. */
abel_status abel_run_grid(abel_vertices *vertices);
abel_status abel_run_shuffle(abel_vertices *vertices);

#endif
