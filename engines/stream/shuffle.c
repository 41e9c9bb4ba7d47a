/* Scatter, shuffle, gather (Roy, Mihailovic and Zwaenepoel, 2013). One pass splits the edges by
 * their source's range. Each iteration streams a range's edges against its signals, shuffles the
 * updates by their destination's range, and then streams each range's updates against its states.
 *
 * Ranges are the size of the cache if the budget has buffers for that many. Edges, updates and
 * nodes all stay in memory as far as it goes. */
#include "engines/stream/apply.h"
#include "engines/stream/settler.h"
#include "engines/stream/speaking.h"
#include "graphs/disk/spill.h"
#include "graphs/disk/survey.h"
#include "runtime/elements.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/memory.h>

#include <stdlib.h>

enum { CACHED_NODES = 1 << 15, FEWEST_NODES = 1 << 10, BUFFERED_WORDS = 3 * ABEL_SLICE };

/* A lane's updates on their way to the spill, or back. A record is a node and an update. */
typedef struct ABEL_CACHE_ALIGNED update_buffer {
  size_t words;
  uint32_t records[BUFFERED_WORDS];
  uint32_t spare[BUFFERED_WORDS];
  _Alignas(ABEL_CACHE_LINE) char updates[VERTEX_BATCH * LARGEST_UPDATE];
} update_buffer;

typedef struct shuffle {
  abel_vertices *vertices;
  abel_feed *feed;
  abel_type type;
  unsigned update_words;
  abel_ranges ranges;
  uint64_t spare;
  abel_survey survey;
  bool reversing;
  uint64_t inner_edges; /* within a range */
  bool settles;
  abel_spill *edges;
  abel_spill *updates;
  update_buffer *buffers; /* by lane */
  uint32_t *degrees;
  abel_settler settler;
} shuffle;

static bool fits_with(shuffle *job, uint64_t budget, uint64_t nodes) {
  abel_vertices *vertices = job->vertices;
  abel_cut_ranges(&job->ranges, job->feed->size.nodes, nodes, NULL, 0);
  vertices->ranges = job->ranges.count;
  vertices->widest = job->ranges.widest;
  uint64_t memory = working_memory(feed_budget(job->feed, budget));
  uint64_t least = job->feed->disk.reserved + abel_vertices_memory(vertices) +
                   vertices->widest * sizeof *job->degrees +
                   2 * abel_spill_least_memory(job->ranges.count);
  job->spare = memory - least;
  return least <= memory;
}

/* `room` is what a node of a range must have to spare. */
static bool cut_ranges(shuffle *job, uint64_t budget, uint64_t room) {
  for (uint64_t nodes = CACHED_NODES; nodes <= UINT32_MAX; nodes *= 2)
    if (fits_with(job, budget, nodes) && job->spare >= room * job->ranges.widest) return true;
  for (uint64_t nodes = CACHED_NODES / 2; nodes >= FEWEST_NODES; nodes /= 2)
    if (fits_with(job, budget, nodes) && job->spare >= room * job->ranges.widest) return true;
  return false;
}

static bool plan(uint64_t budget, void *context) {
  shuffle *job = context;
  job->vertices->lanes = abel_lane_count(job->feed->disk.runtime, budget);
  job->vertices->generations = 1;
  return (job->vertices->code.monotone && cut_ranges(job, budget, SETTLING_ROOM)) ||
         cut_ranges(job, budget, 0);
}

static abel_status split_edges(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                               void *context) {
  (void)lane;
  shuffle *job = context;
  unsigned words = record_words(job->type);
  if (!job->reversing) abel_survey_add(&job->survey, records, count, job->type);
  const abel_stream_program *program = job->vertices->program;
  if (!job->reversing && (program->undirected || !program->backward))
    return abel_spill_add(job->edges, records, spare, count);
  size_t kept = 0;
  for (const uint32_t *at = records; at < records + count * words; at += words) {
    bool dealt_before = job->reversing && at[0] == at[1];
    set_record(records + kept * words, job->type, at[1], at[0], record_weight_bits(at, job->type));
    kept += !dealt_before;
  }
  return abel_spill_add(job->edges, records, spare, kept);
}

static abel_status count_degrees(unsigned lane, unsigned range, const uint32_t *records,
                                 size_t count, void *context) {
  (void)lane;
  shuffle *job = context;
  const uint32_t first = job->ranges.starts[range];
  uint64_t inner = 0;
  for (const uint32_t *at = records; at < records + count * record_words(job->type);
       at += record_words(job->type)) {
    if (++job->degrees[at[0] - first] == 0) return abel_refuse_degree(at[0]);
    inner += at[1] - first < range_size(&job->ranges, range);
  }
  job->inner_edges += inner;
  return ABEL_OK;
}

static abel_status start_range(unsigned range, void *context) {
  const shuffle *job = context;
  abel_status status = abel_start_range(job->vertices, range, job->degrees);
  memset(job->degrees, 0, job->ranges.widest * sizeof *job->degrees);
  return status;
}

static abel_status load_states(unsigned range, void *context) {
  const shuffle *job = context;
  return job->vertices->code.has.admits && abel_spill_count(job->updates, range)
             ? abel_paged_load(&job->vertices->stream->states, range)
             : ABEL_OK;
}

static abel_status flush_updates(unsigned lane, size_t index, void *context) {
  (void)lane;
  const shuffle *job = context;
  update_buffer *buffer = &job->buffers[index];
  size_t count = buffer->words / job->update_words;
  buffer->words = 0;
  return abel_spill_add(job->updates, buffer->records, buffer->spare, count);
}

ABEL_INLINE void write_updates(size_t size, uint32_t *records, const abel_stream_edges edges) {
  for (size_t i = 0; i < edges.count; i++, records += 1 + divide_up(size, sizeof *records)) {
    records[0] = edges.destinations[i];
    copy_element(records + 1, 0, edges.updates, i, size);
  }
}

ABEL_INLINE void read_updates(size_t size, uint32_t *places, const abel_stream_edges edges,
                              const uint32_t *records) {
  for (size_t i = 0; i < edges.count; i++, records += 1 + divide_up(size, sizeof *records)) {
    places[i] = records[0] - edges.first_destination;
    copy_element(edges.updates, i, records + 1, 0, size);
  }
}

typedef struct edge_columns {
  uint32_t sources[VERTEX_BATCH];
  uint32_t destinations[VERTEX_BATCH];
  double weights[VERTEX_BATCH];
} edge_columns;

/* Up to a batch of a range's edges. Their destinations count from node 0. */
static abel_stream_edges unpack_edges(edge_columns *room, const shuffle *job, unsigned range,
                                      const uint32_t *records, size_t count) {
  const abel_type type = job->type;
  const uint32_t first = job->ranges.starts[range];
  count = min_u64(VERTEX_BATCH, count);
  for (size_t i = 0; i < count; i++, records += record_words(type)) {
    room->sources[i] = records[0] - first;
    room->destinations[i] = records[1];
    if (type) room->weights[i] = record_weight(records, type);
  }
  return (abel_stream_edges){.count = count,
                             .sources = room->sources,
                             .destinations = room->destinations,
                             .weights = type ? room->weights : NULL};
}

/* Edges are filed only by source, so it takes a pass of its own to find those within the range. */
static abel_status settle(shuffle *job, unsigned range) {
  const uint64_t total = abel_spill_count(job->edges, range);
  uint32_t records[VERTEX_BATCH * ABEL_WIDEST_RECORD];
  abel_status status = abel_paged_load(&job->vertices->stream->states, range);
  for (uint64_t done = 0; done < total && !status; done += VERTEX_BATCH) {
    const size_t count = min_u64(VERTEX_BATCH, total - done);
    if ((status = abel_spill_load(records, job->edges, range, done, count))) break;
    edge_columns room;
    const abel_stream_edges edges = unpack_edges(&room, job, range, records, count);
    abel_add_inner_edges(&job->settler, range, &edges);
  }
  return status ? status : abel_settle_range(&job->settler, range);
}

static abel_status begin_scattering(unsigned range, void *context) {
  shuffle *job = context;
  abel_status status = abel_load_signals(job->vertices->sent, range);
  return status || !job->settles ? status : settle(job, range);
}

static abel_status scatter_edges(unsigned lane, unsigned range, const uint32_t *records,
                                 size_t count, void *context) {
  shuffle *job = context;
  const abel_vertices *vertices = job->vertices;
  update_buffer *buffer = &job->buffers[lane];
  abel_status status = ABEL_OK;
  for (size_t done = 0; done < count && !status; done += VERTEX_BATCH) {
    edge_columns all;
    kept_edges kept;
    abel_stream_edges edges = abel_keep_speaking(
        unpack_edges(&all, job, range, records + done * record_words(job->type), count - done),
        &kept, vertices, vertices->sent, range);
    edges.updates = buffer->updates;
    vertices->code.loops.scatter(&edges);
    if (buffer->words + edges.count * job->update_words > BUFFERED_WORDS)
      status = flush_updates(lane, lane, job);
    WITH_CONSTANT_SIZE(write_updates, vertices->code.has.update_size,
                       buffer->records + buffer->words, edges);
    buffer->words += edges.count * job->update_words;
  }
  return status;
}

static abel_status gather_updates(unsigned lane, unsigned range, const uint32_t *records,
                                  size_t count, void *context) {
  const shuffle *job = context;
  abel_vertices *vertices = job->vertices;
  uint32_t places[VERTEX_BATCH];
  abel_stream_edges edges = {vertices->program,
                             .destinations = places,
                             .first_destination = job->ranges.starts[range],
                             .states = abel_paged_at(&vertices->stream->states, range),
                             .sums = sums_of(vertices, 0, lane),
                             .updates = job->buffers[lane].updates};
  for (size_t done = 0; done < count; done += VERTEX_BATCH) {
    edges.count = min_u64(VERTEX_BATCH, count - done);
    WITH_CONSTANT_SIZE(read_updates, vertices->code.has.update_size, places, edges,
                       records + done * job->update_words);
    vertices->code.loops.gather(&edges);
  }
  return ABEL_OK;
}

static abel_status finish_range(unsigned range, void *context) {
  return abel_finish_range(((shuffle *)context)->vertices, range, NULL);
}

static abel_status iterate(shuffle *job) {
  unsigned lanes = job->vertices->lanes;
  job->settles =
      abel_settling_pays(&job->settler) && job->inner_edges >= job->feed->size.edges / INNER_SHARE;
  abel_status status =
      abel_spill_visit(&job->feed->bytes_read, job->edges,
                       &(abel_spill_scan){lanes, job->vertices->sent->voices, begin_scattering,
                                          scatter_edges, NULL, job});
  if (!status) status = abel_run_lanes(job->feed->disk.runtime, lanes, lanes, flush_updates, job);
  if (!status)
    status = abel_spill_visit(
        NULL, job->updates,
        &(abel_spill_scan){lanes, NULL, load_states, gather_updates, finish_range, job});
  return status ? status : abel_spill_clear(job->updates);
}

static abel_status allocate(shuffle *job) {
  const abel_disk *disk = &job->feed->disk;
  uint64_t edges = job->feed->size.edges * (job->vertices->program->undirected ? 2 : 1);
  uint64_t least = abel_spill_least_memory(job->ranges.count);
  abel_status status = abel_settler_create(&job->settler, job->vertices,
                                           2 * edges / max_u64(job->ranges.count, 1), &job->spare);
  uint64_t for_nodes = job->spare / 2;
  job->spare -= for_nodes;
  if (!status) status = abel_vertices_create(job->vertices, &for_nodes);
  /* Updates are written and read each iteration, and edges only read, so updates get the memory
   * first. */
  uint64_t spare = job->spare + for_nodes;
  uint64_t for_updates = min_u64(spare / 4 * 3, edges * job->update_words * sizeof(uint32_t) * 2);
  if (!status)
    status =
        abel_spill_create(&job->updates, disk, &job->ranges,
                          (abel_record_shape){job->update_words, 0}, least + for_updates, edges);
  if (!status)
    status = abel_spill_create(&job->edges, disk, &job->ranges,
                               (abel_record_shape){record_words(job->type), 0},
                               least + spare - for_updates, edges);
  if (status) return status;
  job->buffers =
      abel_alloc(disk->runtime, job->vertices->lanes, sizeof *job->buffers, ABEL_BLOCKED);
  job->degrees = abel_alloc(disk->runtime, job->ranges.widest, sizeof *job->degrees, ABEL_LOCAL);
  return job->buffers && job->degrees ? ABEL_OK : ABEL_ERROR_MEMORY;
}

static abel_status split(shuffle *job) {
  const abel_stream_program *program = job->vertices->program;
  const abel_feed_pass pass = {job->vertices->lanes, job->type != ABEL_NONE, split_edges, job,
                               "dealing edges"};
  abel_survey_start(&job->survey);
  abel_status status = abel_feed_run(job->feed, &pass);
  const abel_survey *seen = &job->survey;
  if (!status && program->no_negative_weights && seen->negative != UINT64_MAX)
    return abel_refuse_weight(job->vertices->stream, (abel_node)(seen->negative >> 32),
                              (abel_node)seen->negative, seen->negative_weight);
  job->vertices->stream->symmetric = seen->balance == 0;
  job->reversing = program->undirected && seen->balance != 0;
  if (!status && job->reversing) status = abel_feed_run(job->feed, &pass);
  return status
             ? status
             : abel_spill_visit(&job->feed->bytes_read, job->edges,
                                &(abel_spill_scan){1, NULL, NULL, count_degrees, start_range, job});
}

static shuffle *create_job(abel_vertices *vertices) {
  shuffle *job = calloc(1, sizeof *job);
  if (!job) return NULL;
  job->vertices = vertices;
  job->feed = &vertices->stream->feed;
  job->type = vertices->code.has.weighted ? job->feed->size.weights.type : ABEL_NONE;
  job->update_words = 1 + (unsigned)divide_up(vertices->code.has.update_size, sizeof(uint32_t));
  return job;
}

abel_status abel_least_for_shuffle(uint64_t *least, abel_vertices *vertices) {
  shuffle *job = create_job(vertices);
  if (!job) return abel_out_of_memory();
  *least = abel_least_budget(job->feed->disk.options.memory, plan, job);
  free(job);
  return ABEL_OK;
}

abel_status abel_run_shuffle(abel_vertices *vertices) {
  shuffle *job = create_job(vertices);
  if (!job) return abel_out_of_memory();
  abel_status status = abel_require_budget(job->feed->disk.options.memory, plan, job);
  memcpy(vertices->stream->starts, job->ranges.starts, sizeof job->ranges.starts);
  if (!status) status = allocate(job);
  if (!status) status = split(job);
  while (!status && abel_next_iteration(&status, vertices)) status = iterate(job);
  abel_spill_destroy(job->edges);
  abel_spill_destroy(job->updates);
  abel_settler_destroy(&job->settler);
  abel_free(job->buffers);
  abel_free(job->degrees);
  free(job);
  return status;
}
