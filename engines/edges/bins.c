/* Dense rounds through bins, whose cost for an edge does not grow with the graph.
 *
 * First each row of the tiling (graphs/tiling.h) writes its messages out, tile by tile. Then each
 * column reads them back and delivers them. Either side's random accesses stay within one range of
 * nodes, and so in the core's cache; all other traffic is sequential. To bound the memory, the
 * columns go in waves, each as wide as the bins can hold.
 *
 * Where neighbours lie close together, a column needs only a few rows' messages, and reads them
 * where they are. So does a round in which only some nodes send. */
#include "engines/edges/frontier.h"

#include "graphs/tiling.h"
#include "runtime/quota.h"
#include "runtime/x86_lanes.h"

#include <abel/bitset.h>

enum {
  MOST_BYTES_PER_EDGE = 6,
  MESSAGES_PER_NODE = 4, /* in a wave; each wave reads all nodes' messages again */
  LINE = 64,
  SMALL_GRAPH_BYTES = 1 << 20
};

typedef struct wave {
  const dense_round *round;
  const abel_tiling *tiling;
  unsigned side;
  uint32_t first_column;
  uint32_t end_column;
  char *bins;           /* NULL: messages are read from the table */
  uint64_t *row_starts; /* in the bins, in bytes */
} wave;

/* Copies whole lines past the cache, which they would only flush. Others see them after `drain`. */
static void stream_lines(char *to, const char *from, size_t bytes) {
#if ABEL_HAS_X86_VECTORS
  for (size_t line = 0; line < bytes; line += LINE)
    for (size_t at = line; at < line + LINE; at += sizeof(__m128i))
      _mm_stream_si128((__m128i *)(to + at), _mm_load_si128((const __m128i *)(from + at)));
#else
  memcpy(to, from, round_up(bytes, LINE));
#endif
}

static void drain(void) {
#if ABEL_HAS_X86_VECTORS
  _mm_sfence();
#endif
}

ABEL_INLINE void write_row(size_t size, const wave *work, size_t row, char *stage) {
  enum { STAGED = 256, STEP = 32, AHEAD = 512 };
  const abel_tiling *tiling = work->tiling;
  const void *table = element_at(work->round->table, row << tiling->row_bits, size);
  char *to = work->bins + work->row_starts[row];
  size_t staged = 0;
  for (const abel_tile *tile = abel_tile_at(tiling, row, work->first_column),
                       *end = abel_tile_at(tiling, row, work->end_column);
       tile < end; tile++) {
    const uint16_t *sources = tiling->sources + tile->edge;
    for (size_t left = tile[1].message - tile->message; left;) {
      size_t count = min_u64(left, STAGED - staged);
      for (size_t i = 0; i < count; i += STEP) __builtin_prefetch(sources + i + AHEAD);
      ABEL_UNROLLED
      for (size_t i = 0; i < count; i++) copy_element(stage, staged + i, table, sources[i], size);
      sources += count;
      left -= count;
      staged += count;
      if (staged < STAGED) continue;
      stream_lines(to, stage, STAGED * size);
      to += STAGED * size;
      staged = 0;
    }
  }
  stream_lines(to, stage, staged * size);
}

static void fill_bins(const abel_worker *worker, uint64_t row, uint64_t after, void *context) {
  (void)after;
  const wave *work = context;
  const edge_job *job = &work->round->frontier->job;
  char *stage = scratch_of(job, worker, 0)->in_flight.messages;
  WITH_CONSTANT_SIZE(write_row, job->has.message_size, work, row, stage);
  drain();
}

/* For a round in which only some nodes send, or weights that need converting: each edge that
 * carries a message adds it to the batch in flight. */
static void deliver_some(const wave *work, edge_scratch *scratch, const abel_edge_task *tile) {
  const size_t weight_size = scratch->job->stored_weight_size;
  const uint64_t *sending = work->round->sending;
  size_t sent = SIZE_MAX;
  for (size_t begin = 0; begin < tile->count; begin += BATCH) {
    const abel_edge_batch in_flight = scratch->in_flight;
    size_t kept = 0;
    for (size_t edge = begin, end = min_u64(begin + BATCH, tile->count); edge < end; edge++) {
      sent += tile->targets[edge] & 1;
      abel_node sender = in_flight.senders[kept] = tile->first_source + tile->sources[sent];
      in_flight.nodes[kept] = tile->first + tile->targets[edge] / 2U;
      if (weight_size == 4) copy_element(scratch->stored_weights, kept, tile->weights, edge, 4);
      if (weight_size == 8) copy_element(scratch->stored_weights, kept, tile->weights, edge, 8);
      kept += bit_of(sending, sender);
    }
    scratch->in_flight.count = kept;
    abel_deliver_from_table(scratch, work->round->table, tile->flags, tile->first, NULL);
  }
}

static void deliver_tile(const wave *work, edge_scratch *scratch, size_t row, size_t column,
                         uint8_t *woken) {
  const abel_tiling *tiling = work->tiling;
  const edge_job *job = scratch->job;
  const abel_tile *tile = abel_tile_at(tiling, row, column);
  if (tile[1].edge == tile->edge) return;
  abel_edge_task task = {.step = ABEL_STEP_TILE,
                         .first = (abel_node)(column << tiling->column_bits),
                         .count = tile[1].edge - tile->edge,
                         .flags = woken,
                         .sources = tiling->sources + tile->edge,
                         .targets = tiling->targets + tile->edge,
                         .first_source = (abel_node)(row << tiling->row_bits),
                         .by_source = !work->bins};
  if (job->stored_weight_size)
    task.weights = element_at(tiling->weights, tile->edge, job->stored_weight_size);
  size_t size = job->has.message_size;
  task.table =
      work->bins
          ? element_at(work->bins + work->row_starts[row],
                       tile->message - abel_tile_at(tiling, row, work->first_column)->message, size)
          : element_at(work->round->table, task.first_source, size);
  scratch->work += task.count;
  if (work->round->full && !job->converts)
    run_task(scratch, &task);
  else
    deliver_some(work, scratch, &task);
}

static void empty_bins(const abel_worker *worker, uint64_t index, uint64_t after, void *context) {
  (void)after;
  const wave *work = context;
  const abel_tiling *tiling = work->tiling;
  abel_frontier *frontier = work->round->frontier;
  edge_job *job = &frontier->job;
  edge_scratch *scratch = scratch_of(job, worker, frontier->state.round);
  size_t column = work->first_column + index;
  uint8_t woken[1 << ABEL_MOST_COLUMN_BITS];
  if (!frontier->fixed) memset(woken, 0, (size_t)1 << tiling->column_bits);
  for (size_t row = 0; row < tiling->rows; row++)
    deliver_tile(work, scratch, row, column, frontier->fixed ? NULL : woken);
  end_task(scratch);
  if (frontier->fixed) return;
  size_t begin = (column << tiling->column_bits) / 64;
  size_t end = abel_bitset_words(min_u64((column + 1) << tiling->column_bits, job->nodes));
  for (size_t word = begin; word < end; word++)
    frontier->next[word] =
        (work->side ? frontier->next[word] : 0) | pack_flags(woken + 64 * (word - begin));
  if (work->side + 1 == job->side_count)
    add_woken(scratch, abel_size_of_words(job, frontier->next, begin, end));
}

/* Takes as many columns as the bins hold. One that alone is too much reads from the table. */
static void plan_wave(wave *work) {
  const abel_frontier *frontier = work->round->frontier;
  const abel_tiling *tiling = work->tiling;
  size_t size = frontier->job.has.message_size;
  work->first_column = work->end_column;
  work->bins = NULL;
  if (!frontier->bin_memory || !work->round->full || frontier->job.converts) {
    work->end_column = tiling->columns;
    return;
  }
  uint64_t header = round_up(tiling->rows * sizeof *work->row_starts, LINE);
  uint64_t bytes = header + (uint64_t)tiling->rows * LINE;
  while (work->end_column < tiling->columns &&
         (bytes += tiling->column_messages[work->end_column] * size) <= frontier->bin_bytes)
    work->end_column++;
  if (work->end_column == work->first_column) {
    work->end_column++;
    return;
  }
  work->bins = frontier->bin_memory;
  work->row_starts = frontier->bin_memory;
  for (uint64_t row = 0, start = header; row < tiling->rows; row++) {
    work->row_starts[row] = start;
    start += round_up(size * (abel_tile_at(tiling, row, work->end_column)->message -
                              abel_tile_at(tiling, row, work->first_column)->message),
                      LINE);
  }
}

static const abel_tiling *known_tiling(const edge_job *job, unsigned side) {
  return abel_known_tiling(abel_store_of(job->sides[side]), job->stored_weight_size > 0);
}

abel_status abel_bin_round(const dense_round *round) {
  edge_job *job = &round->frontier->job;
  abel_status status = ABEL_OK;
  for (unsigned side = 0; side < job->side_count; side++) {
    wave work = {round, known_tiling(job, side), side};
    while (!status && !job->stopped && work.end_column < work.tiling->columns) {
      plan_wave(&work);
      if (work.bins) status = abel_do_edge_blocks(job, work.tiling->rows, 1, fill_bins, &work);
      if (!status)
        status =
            abel_do_edge_blocks(job, work.end_column - work.first_column, 1, empty_bins, &work);
    }
  }
  return status;
}

bool abel_bins_would_be_uneven(const edge_job *job) {
  const abel_csr *both[] = {abel_out_edges(job->graph), abel_known_in_edges(job->graph)};
  return abel_tiling_is_uneven(job->runtime, both[job->direction == ABEL_BACKWARD],
                               both[job->direction != ABEL_BACKWARD]);
}

bool abel_bins_are_built(const edge_job *job) {
  return known_tiling(job, 0) && known_tiling(job, job->side_count - 1);
}

bool abel_prepare_bins(abel_frontier *frontier) {
  const edge_job *job = &frontier->job;
  const abel_csr *csr = job->sides[0];
  if (frontier->bins_are_ready && abel_bins_are_built(job)) return true;
  bool weighted = job->stored_weight_size > 0;
  uint64_t most = MOST_BYTES_PER_EDGE * csr->edges + SMALL_GRAPH_BYTES;
  uint64_t tiling_bytes = abel_tiling_bytes(job->runtime, csr, false);
  if (tiling_bytes > most) return false; /* there are more tiles than edges */
  if (job->scattered)
    frontier->bin_bytes = min_u64(most - tiling_bytes,
                                  (uint64_t)MESSAGES_PER_NODE * job->nodes * job->has.message_size);
  uint64_t wanted = frontier->bin_bytes;
  for (unsigned side = 0; side < job->side_count; side++)
    wanted += known_tiling(job, side) ? 0 : abel_tiling_bytes(job->runtime, csr, weighted);
  /* Half, since the kernel counts the pages of a mapped graph as free. */
  if (wanted > SMALL_GRAPH_BYTES && wanted > abel_memory_room() / 2) return false;
  for (unsigned side = 0; side < job->side_count; side++)
    if (!abel_tiling_of(job->runtime, abel_store_of(job->sides[side]), weighted)) return false;
  if (frontier->bin_bytes && !frontier->bin_memory)
    frontier->bin_memory = abel_alloc(job->runtime, frontier->bin_bytes, 1, ABEL_INTERLEAVED);
  return frontier->bins_are_ready = true;
}

void abel_graph_drop_bins(abel_graph *graph) {
  const abel_csr *in = abel_known_in_edges(graph);
  abel_store_drop_tilings(graph->out);
  if (in) abel_store_drop_tilings(abel_store_of(in));
}
