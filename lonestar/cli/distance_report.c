#include "lonestar/cli/distance_report.h"

#include "lonestar/distances/length.h"

#include <inttypes.h>

enum { SUM_TEXT_SIZE = 40 };

/* 2^32 distances of 64 bits each. */
__extension__ typedef unsigned __int128 wide_sum;

typedef struct summary {
  uint64_t visited;
  uint64_t farthest_node;
  uint64_t farthest_length;
  wide_sum integer_sum;
  long double real_sum;
} summary;

typedef struct survey {
  abel_values distances;
  abel_slots *summaries;
} survey;

static void merge(summary *into, summary part) {
  if (part.visited && (!into->visited || part.farthest_length > into->farthest_length)) {
    into->farthest_node = part.farthest_node;
    into->farthest_length = part.farthest_length;
  }
  into->visited += part.visited;
  into->integer_sum += part.integer_sum;
  into->real_sum += part.real_sum;
}

static void survey_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const survey *job = context;
  const abel_values distances = job->distances;
  summary block = {0};
  for (uint64_t node = begin; node < end; node++) {
    uint64_t length = length_at(distances, node);
    if (length == infinite_length(distances.type)) continue;
    if (length >= block.farthest_length) {
      block.farthest_node = node;
      block.farthest_length = length;
    }
    block.visited++;
    block.integer_sum += length;
    if (abel_type_is_float(distances.type)) block.real_sum += double_of_bits(length);
  }
  merge(abel_slot(job->summaries, worker->thread), block);
}

static const char *sum_text(const summary *all, abel_type type, char text[SUM_TEXT_SIZE]) {
  if (abel_type_is_float(type)) {
    snprintf(text, SUM_TEXT_SIZE, "%.15Lg", all->real_sum);
    return text;
  }
  char *digit = text + SUM_TEXT_SIZE - 1;
  *digit = '\0';
  wide_sum rest = all->integer_sum;
  do *--digit = (char)('0' + rest % 10);
  while (rest /= 10);
  return digit;
}

abel_status find_report_node(abel_node *node, const app_run *run, const char *id) {
  return app_find_node(node, run, "reportNode", id, abel_out_edges(run->graph)->nodes > 1);
}

abel_status report_distances(const app_run *run, abel_node report_node) {
  survey job = {run->result, abel_per_thread(run->runtime, sizeof(summary))};
  if (!job.summaries) return ABEL_ERROR_MEMORY;
  abel_do_all_blocks(run->runtime, abel_out_edges(run->graph)->nodes, survey_block, &job, NULL);
  summary all = {0};
  for (unsigned thread = 0; thread < job.summaries->count; thread++)
    merge(&all, *(const summary *)abel_slot(job.summaries, thread));
  abel_free(job.summaries);

  char id[ABEL_VALUE_TEXT_SIZE];
  char distance[ABEL_VALUE_TEXT_SIZE];
  char sum[SUM_TEXT_SIZE];
  fprintf(run->out, "Node %s has distance %s\n", abel_graph_node_id(run->graph, report_node, id),
          abel_value_is_infinite(run->result, report_node)
              ? GALOIS_INFINITY
              : abel_value_text(run->result, report_node, distance));
  abel_value_text(run->result, all.farthest_node, distance);
  fprintf(run->out, "INFO: # visited nodes is %" PRIu64 "\n", all.visited);
  fprintf(run->out, "INFO: Max distance is %s\n", distance);
  fprintf(run->out, "INFO: Sum of visited distances is %s\n",
          sum_text(&all, run->result.type, sum));
  fprintf(run->out, "max dist: %s\n", distance);
  return ABEL_OK;
}
