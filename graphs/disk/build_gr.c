/* The edges are dealt out by ranges of sources, and each range is put in order in memory. One that
 * is too large for that, as a hub's may be, is read again for each part of its place in the file.
 */
#include "graphs/disk/build.h"
#include "graphs/disk/spill.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/memory.h>

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct gr_build {
  abel_feed *feed;
  abel_file file;
  abel_gr_layout layout;
  uint64_t loads[ABEL_GRANULES];
  abel_ranges ranges;
  uint64_t spill_memory;
  size_t most_edges; /* in memory at a time */
  abel_spill *edges;
  uint32_t *slice;
  uint64_t *ends; /* by node of the range */
  uint64_t *next;
  abel_node *neighbours;
  abel_values weights;
} gr_build;

static bool plan(uint64_t budget, void *context) {
  gr_build *job = context;
  const abel_csr *size = &job->feed->size;
  uint64_t quarter = working_memory(budget) / 4;
  uint64_t most_nodes = quarter / (2 * sizeof(uint64_t));
  job->spill_memory = quarter;
  job->most_edges = min_u64(2 * quarter / (sizeof(abel_node) + abel_type_size(size->weights.type)),
                            size->edges + 1);
  abel_cut_ranges(&job->ranges, size->nodes, most_nodes, job->loads, job->most_edges);
  return job->ranges.widest <= most_nodes && abel_spill_least_memory(job->ranges.count) <= quarter;
}

static abel_status deal_edges(unsigned lane, uint32_t *records, uint32_t *spare, size_t count,
                              void *edges) {
  (void)lane;
  return abel_spill_add(edges, records, spare, count);
}

/* Advances `next` over the range's edges, and keeps those that land from `begin` to `end`. */
static abel_status place_edges(const gr_build *job, unsigned range, uint64_t begin, uint64_t end) {
  const abel_type type = job->weights.type;
  uint64_t total = abel_spill_count(job->edges, range);
  for (uint64_t done = 0; done < total; done += ABEL_SLICE) {
    size_t count = min_u64(ABEL_SLICE, total - done);
    abel_status status = abel_spill_load(job->slice, job->edges, range, done, count);
    if (status) return status;
    for (const uint32_t *at = job->slice; at < job->slice + count * record_words(type);
         at += record_words(type)) {
      uint64_t place = job->next[at[0] - job->ranges.starts[range]]++ - begin;
      if (place >= end - begin) continue;
      job->neighbours[place] = at[1];
      set_weight_bits(job->weights, place, record_weight_bits(at, type));
    }
  }
  return ABEL_OK;
}

static abel_status write_range(const gr_build *job, unsigned range, uint64_t first) {
  size_t nodes = range_size(&job->ranges, range);
  size_t weight_size = abel_type_size(job->weights.type);
  memset(job->next, 0, nodes * sizeof *job->next);
  abel_status status = place_edges(job, range, 0, 0);
  uint64_t last = first;
  for (size_t i = 0; i < nodes; i++) job->ends[i] = last += job->next[i];
  if (!status)
    status =
        abel_file_write(&job->file, job->ends, nodes * sizeof *job->ends,
                        sizeof job->layout.header + job->ranges.starts[range] * sizeof *job->ends);
  for (uint64_t begin = first; begin < last && !status; begin += job->most_edges) {
    size_t count = min_u64(job->most_edges, last - begin);
    job->next[0] = first;
    memcpy(job->next + 1, job->ends, (nodes - 1) * sizeof *job->ends);
    status = place_edges(job, range, begin, begin + count);
    if (!status)
      status = abel_file_write(&job->file, job->neighbours, count * sizeof(abel_node),
                               job->layout.neighbours_at + begin * sizeof(abel_node));
    if (!status)
      status = abel_file_write(&job->file, job->weights.data, count * weight_size,
                               job->layout.weights_at + begin * weight_size);
  }
  return status;
}

static abel_status write_frame(const gr_build *job) {
  const abel_gr_layout *layout = &job->layout;
  size_t padding = layout->header.edges % 2 * sizeof(abel_node);
  abel_gr_trailer trailer;
  size_t trailer_size = abel_gr_trailer_for(&trailer, layout->weight_type);
  abel_status status = abel_file_write(&job->file, &layout->header, sizeof layout->header, 0);
  if (!status)
    status = abel_file_write(&job->file, &(abel_node){0}, padding, layout->weights_at - padding);
  return status ? status
                : abel_file_write(&job->file, &trailer, trailer_size,
                                  layout->weights_at +
                                      layout->header.edges * layout->header.weight_size);
}

static abel_status build(gr_build *job) {
  abel_feed *feed = job->feed;
  abel_runtime *runtime = feed->disk.runtime;
  abel_type type = feed->size.weights.type;
  abel_status status = abel_feed_count_loads(job->loads, feed, 0);
  if (!status) status = abel_require_budget(feed->disk.options.memory, plan, job);
  if (!status)
    status = abel_spill_create(&job->edges, &feed->disk, &job->ranges,
                               (abel_record_shape){record_words(type), 0}, job->spill_memory,
                               feed->size.edges);
  if (!status)
    status =
        abel_feed_run(feed, &(abel_feed_pass){1, true, deal_edges, job->edges, "dealing edges"});
  if (status) return status;
  job->slice = abel_alloc(runtime, ABEL_SLICE, record_words(type) * sizeof(uint32_t), ABEL_LOCAL);
  job->ends = abel_alloc(runtime, job->ranges.widest, sizeof *job->ends, ABEL_LOCAL);
  job->next = abel_alloc(runtime, job->ranges.widest, sizeof *job->next, ABEL_LOCAL);
  job->neighbours = abel_alloc(runtime, job->most_edges, sizeof(abel_node), ABEL_LOCAL);
  job->weights =
      (abel_values){type, abel_alloc(runtime, job->most_edges, abel_type_size(type), ABEL_LOCAL)};
  if (!job->slice || !job->ends || !job->next || !job->neighbours || !job->weights.data)
    return ABEL_ERROR_MEMORY;
  uint64_t first = 0;
  for (unsigned range = 0; range < job->ranges.count && !status;
       first += abel_spill_count(job->edges, range++))
    status = write_range(job, range, first);
  return status ? status : write_frame(job);
}

abel_status abel_build_gr(abel_output *output, abel_feed *feed) {
  if (!abel_output_is_seekable(output))
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "%s: within a budget, a .gr can be neither piped nor compressed",
                     output->name);
  gr_build *job = calloc(1, sizeof *job);
  if (!job) return abel_out_of_memory();
  job->feed = feed;
  job->file = (abel_file){1, {output->file}, {output->name}};
  job->layout = abel_gr_layout_for(&feed->size);
  abel_status status = build(job);
  lseek(output->file, 0, SEEK_END); /* for whoever shares the descriptor */
  void *arrays[] = {job->slice, job->ends, job->next, job->neighbours, job->weights.data};
  for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
  abel_spill_destroy(job->edges);
  free(job);
  return status;
}
