/* One pass over a feed. It goes window by window, and each window slice by slice. */
#include "graphs/disk/feed.h"
#include "graphs/edge_walk.h"
#include "graphs/text/numbers.h"
#include "runtime/util.h"

#include <abel/memory.h>
#include <abel/progress.h>

#include <inttypes.h>

enum { MOST_SLICES = ABEL_WINDOW_RANGES / 2, OFFSETS_AT_A_TIME = 1 << 16 };

/* Edges of the file from `first` on, or one chunk of a grid. */
typedef struct slice {
  uint64_t first;
  size_t count;
  abel_node source; /* of the first edge, in a .gr */
  const char *ends;
  const char *weights;
} slice;

typedef struct pass_job {
  abel_feed *feed;
  const abel_feed_pass *pass;
  abel_type type;
  uint32_t *buffers; /* two for each lane */
  abel_prefetcher *prefetcher;
  uint64_t next;       /* edge or chunk to plan */
  abel_node next_node; /* up to which a .gr's offsets are checked */
  size_t counts[ABEL_WINDOWS];
  slice slices[ABEL_WINDOWS][MOST_SLICES];
  const slice *current;
} pass_job;

static const uint64_t *end_offsets(const abel_feed *feed) {
  return (const uint64_t *)(feed->input.bytes.data + sizeof feed->gr.header);
}

static abel_status check_offsets(abel_feed *feed) {
  uint64_t before = 0;
  for (abel_node node = 0; node < feed->size.nodes; before = end_offsets(feed)[node++]) {
    if (end_offsets(feed)[node] < before)
      return abel_reject(&feed->input, NULL,
                         "corrupt: the edges of node %u start at %" PRIu64 " but end at %" PRIu64,
                         node, before, end_offsets(feed)[node]);
    if (node % OFFSETS_AT_A_TIME == 0)
      abel_mapping_forget(&feed->input.bytes, 0, node * sizeof(uint64_t));
  }
  if (before == feed->size.edges) return ABEL_OK;
  return abel_reject(&feed->input, NULL,
                     "corrupt: its nodes have %" PRIu64 " edges, but its header says %" PRIu64,
                     before, feed->size.edges);
}

/* Where a slice's two parts lie in the file. */
typedef struct extents {
  uint64_t positions[2];
  size_t bytes[2];
} extents;

static extents extents_of(const pass_job *job, const slice *part) {
  const abel_feed *feed = job->feed;
  size_t weight_size = abel_type_size(job->type);
  if (feed->grid) {
    const abel_grid_chunk *chunk = &feed->grid->chunks[part->first];
    return (extents){{chunk->gaps_at, chunk->weights_at},
                     {chunk->gap_bytes, weight_size ? chunk->weight_bytes : 0}};
  }
  size_t id_size = 4 * feed->gr.header.version;
  if (!id_size)
    return (extents){{part->first * feed->raw.size, 0}, {part->count * feed->raw.size, 0}};
  return (extents){{feed->gr.neighbours_at + part->first * id_size,
                    feed->gr.weights_at + part->first * weight_size},
                   {part->count * id_size, part->count * weight_size}};
}

static uint64_t total_of(const abel_feed *feed) {
  return feed->grid ? feed->grid->chunk_count : feed->size.edges;
}

static void plan_window(pass_job *job, unsigned place) {
  abel_feed *feed = job->feed;
  slice *slices = job->slices[place];
  size_t count = 0;
  for (size_t room = abel_window_size(job->prefetcher);
       count < MOST_SLICES && job->next < total_of(feed); count++) {
    slices[count] =
        (slice){job->next, feed->grid ? 1 : min_u64(ABEL_SLICE, feed->size.edges - job->next)};
    extents where = extents_of(job, &slices[count]);
    size_t needed = where.bytes[0] + where.bytes[1] + 2 * ABEL_RANGE_SLACK;
    if (needed > room) break;
    room -= needed;
    while (feed->gr.header.version && end_offsets(feed)[job->next_node] <= job->next)
      if (++job->next_node % OFFSETS_AT_A_TIME == 0)
        abel_mapping_forget(&feed->input.bytes, 0, job->next_node * sizeof(uint64_t));
    slices[count].source = job->next_node;
    job->next += slices[count].count;
  }
  for (size_t part = 0; part < 2; part++)
    for (slice *at = slices; at < slices + count; at++) {
      extents where = extents_of(job, at);
      *(part ? &at->weights : &at->ends) =
          abel_plan_range(job->prefetcher, where.positions[part], where.bytes[part]);
    }
  job->counts[place] = count;
  abel_start_window(job->prefetcher);
}

/* These return the largest id. */
static uint64_t unpack_gr(uint32_t *records, const pass_job *job, const slice *part) {
  const uint64_t *ends = end_offsets(job->feed);
  const abel_values neighbours = {job->feed->gr.header.version == 1 ? ABEL_U32 : ABEL_U64,
                                  (void *)part->ends};
  const abel_values weights = {job->type, (void *)part->weights};
  uint64_t largest = 0;
  abel_node source = part->source;
  for (size_t i = 0; i < part->count; source++)
    for (size_t end = min_u64(ends[source] - part->first, part->count); i < end; i++) {
      largest = max_u64(largest, weight_bits(neighbours, i));
      set_record(records + i * record_words(weights.type), weights.type, source,
                 (abel_node)weight_bits(neighbours, i), weight_bits(weights, i));
    }
  return largest;
}

static uint64_t unpack_raw(uint32_t *records, const pass_job *job, const slice *part) {
  const abel_type type = job->type;
  const abel_type id_type = job->feed->raw.id_type;
  const size_t size = job->feed->raw.size;
  bool converts = type && type != job->feed->raw.weight_type;
  if (size == 2 * sizeof *records) { /* plain pairs are records already */
    uint32_t most = 0;
    memcpy(records, part->ends, part->count * size);
    for (size_t i = 0; i < 2 * part->count; i++) most = records[i] > most ? records[i] : most;
    return most;
  }
  uint64_t largest = 0;
  for (size_t i = 0; i < part->count; i++) {
    const abel_values ends = {id_type, (void *)(part->ends + i * size)};
    const char *stored = part->ends + i * size + 2 * abel_type_size(id_type);
    abel_number weight = {weight_bits((abel_values){converts ? ABEL_F64 : type, (void *)stored}, 0),
                          ABEL_REAL};
    if (converts) abel_fit_number(&weight, type);
    largest = max_u64(largest, max_u64(weight_bits(ends, 0), weight_bits(ends, 1)));
    set_record(records + i * record_words(type), type, (abel_node)weight_bits(ends, 0),
               (abel_node)weight_bits(ends, 1), weight.bits);
  }
  return largest;
}

static abel_status unpack_chunk(uint32_t *records, const pass_job *job, const slice *part) {
  const abel_grid *grid = job->feed->grid;
  const abel_grid_chunk *chunk = &grid->chunks[part->first];
  abel_chunk_reader reader;
  abel_grid_edges edges;
  abel_status status =
      abel_chunk_begin(&reader, grid, chunk, part->ends, job->type ? part->weights : NULL, true);
  while (!status && !(status = abel_chunk_next(&edges, &reader)) && edges.count)
    for (size_t i = 0; i < edges.count; i++, records += record_words(job->type))
      set_record(records, job->type, grid->starts[chunk->row] + edges.sources[i],
                 grid->starts[chunk->column] + edges.destinations[i],
                 job->type ? edges.weights[i] : 0);
  return status;
}

static uint32_t *buffer_of(const pass_job *job, unsigned lane, size_t which) {
  return job->buffers + (2 * (size_t)lane + which) * ABEL_SLICE * ABEL_WIDEST_RECORD;
}

static abel_status visit_slice(unsigned lane, size_t index, void *context) {
  const pass_job *job = context;
  const abel_feed *feed = job->feed;
  const slice *part = &job->current[index];
  uint32_t *records = buffer_of(job, lane, 0);
  uint64_t largest =
      feed->grid ? 0 : (feed->gr.header.version ? unpack_gr : unpack_raw)(records, job, part);
  if (largest >= feed->size.nodes)
    return abel_reject(&feed->input, NULL,
                       "corrupt: an edge names node %" PRIu64 ", but there can be only %u nodes",
                       largest, feed->size.nodes);
  abel_status status = feed->grid ? unpack_chunk(records, job, part) : ABEL_OK;
  size_t count = feed->grid ? feed->grid->chunks[part->first].edges : part->count;
  return status
             ? status
             : job->pass->visit(lane, records, buffer_of(job, lane, 1), count, job->pass->context);
}

static abel_status visit_memory(unsigned lane, size_t index, void *context) {
  const pass_job *job = context;
  const abel_csr *csr = &job->feed->size;
  uint32_t *record = buffer_of(job, lane, 0);
  uint64_t end = min_u64((index + 1) * ABEL_SLICE, csr->edges);
  for (edge_walk at = walk_from(csr, index * ABEL_SLICE); at.edge < end;
       walk_on(csr, &at), record += record_words(job->type))
    set_record(record, job->type, at.source, csr->neighbours[at.edge],
               weight_bits(csr->weights, at.edge));
  return job->pass->visit(lane, buffer_of(job, lane, 0), buffer_of(job, lane, 1),
                          end - index * ABEL_SLICE, job->pass->context);
}

static abel_status read_windows(pass_job *job) {
  abel_feed *feed = job->feed;
  abel_status status = feed->gr.header.version ? check_offsets(feed) : ABEL_OK;
  if (!status) status = abel_prefetcher_create(&job->prefetcher, &feed->file, &feed->disk);
  for (unsigned place; !status; abel_release_window(job->prefetcher)) {
    while (job->next < total_of(feed) && abel_can_plan(job->prefetcher, &place))
      plan_window(job, place);
    if (!abel_has_window(job->prefetcher, &place) || (status = abel_await_window(job->prefetcher)))
      break;
    job->current = job->slices[place];
    status =
        abel_run_lanes(feed->disk.runtime, job->pass->lanes, job->counts[place], visit_slice, job);
    if (!status && job->pass->task)
      status = abel_report_progress(feed->disk.runtime, job->pass->task, job->next, total_of(feed));
  }
  if (!status) feed->bytes_read += abel_bytes_read(job->prefetcher);
  abel_prefetcher_destroy(job->prefetcher);
  abel_mapping_forget(&feed->input.bytes, 0, feed->input.bytes.size);
  return status;
}

abel_status abel_feed_run(abel_feed *feed, const abel_feed_pass *pass) {
  abel_runtime *runtime = feed->disk.runtime;
  pass_job job = {feed, pass, pass->weighted ? feed->size.weights.type : ABEL_NONE,
                  abel_alloc(runtime, 2 * (size_t)pass->lanes,
                             ABEL_SLICE * ABEL_WIDEST_RECORD * sizeof(uint32_t), ABEL_LOCAL)};
  if (!job.buffers) return ABEL_ERROR_MEMORY;
  abel_status status = feed->size.offsets ? abel_run_lanes(runtime, pass->lanes,
                                                           divide_up(feed->size.edges, ABEL_SLICE),
                                                           visit_memory, &job)
                                          : read_windows(&job);
  abel_free(job.buffers);
  return status;
}
