/* The nodes' side of a run, which all executors share: states, signals, and the sums that are
 * being gathered for one range at a time. Each lane gathers into sums of its own, so there is no
 * atomic. */
#ifndef ABEL_ENGINES_STREAM_VERTICES_H
#define ABEL_ENGINES_STREAM_VERTICES_H

#include "engines/stream/functions.h"
#include "engines/stream/stream.h"

enum { NONE_SPEAK, SOME_SPEAK, ALL_SPEAK };

/* What the nodes send after one iteration. */
typedef struct signal_set {
  abel_paged signals;
  abel_paged speakers; /* a bit for each node that has one; each range starts a word */
  uint8_t *voices;     /* by range: one of the three above */
} signal_set;

/* Sums by lane and place, which are nothing except where `used`. */
typedef struct lane_sums {
  char *sums;
  bool *used; /* by lane */
} lane_sums;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is only one. */
typedef struct abel_vertices {
  abel_stream *stream;
  const abel_stream_program *program;
  stream_code code;
  abel_stream_step step;
  size_t signal_stride;
  unsigned ranges;
  size_t widest;
  unsigned lanes;
  unsigned generations;   /* of signals, and of sums: 2 where iterations overlap */
  bool wide;              /* AVX-512 may be used */
  signal_set sent[2];     /* by the parity of the iteration that made them, if there are two */
  lane_sums gathering[2]; /* for this iteration, and for the next */
  uint32_t word_starts[ABEL_GRANULES + 1]; /* of the speakers, by range */
  uint32_t in_order[VERTEX_BATCH];         /* 0, 1, 2... */
} abel_vertices;

/* The least that it takes. */
uint64_t abel_vertices_memory(const abel_vertices *vertices);

/* With the stream's `starts` and the fields up to `generations` set. `spare` is what it may take
 * beyond the least, less what it takes. Destroy it after a failure too; the states stay in the
 * stream. */
abel_status abel_vertices_create(abel_vertices *vertices, uint64_t *spare);
void abel_vertices_destroy(abel_vertices *vertices);

static inline signal_set *sent_in(abel_vertices *vertices, uint64_t iteration) {
  return &vertices->sent[iteration % vertices->generations];
}

static inline uint32_t nodes_in(const abel_vertices *vertices, unsigned range) {
  return vertices->stream->starts[range + 1] - vertices->stream->starts[range];
}

static inline void *sums_of(abel_vertices *vertices, unsigned ahead, unsigned lane) {
  vertices->gathering[ahead].used[lane] = true;
  return vertices->gathering[ahead].sums + lane * vertices->widest * vertices->code.has.update_size;
}

static inline bool has_gathered(const abel_vertices *vertices, unsigned ahead) {
  return memchr(vertices->gathering[ahead].used, true, vertices->lanes);
}

abel_status abel_load_signals(const signal_set *set, unsigned range);

/* Stores the range's states, and its signals if it has any. */
abel_status abel_store_range(const abel_vertices *vertices, const signal_set *set, unsigned range);

/* Ends the iteration, and returns whether another follows. */
bool abel_next_iteration(abel_status *status, abel_vertices *vertices);

/* The executors. They add to the feed's count of bytes read. */
abel_status abel_run_grid(abel_vertices *vertices);
abel_status abel_run_shuffle(abel_vertices *vertices);
abel_status abel_run_in_memory(abel_vertices *vertices);

/* As abel_least_budget. It overwrites the fields from `ranges` to `generations`. */
abel_status abel_least_for_shuffle(uint64_t *least, abel_vertices *vertices);

bool abel_can_run_in_memory(const abel_vertices *vertices);

#endif
