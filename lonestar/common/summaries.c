#include "lonestar/common/summaries.h"

#include "algorithms/common/length.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <inttypes.h>
#include <stdlib.h>

static double as_printed(double rank) {
  char text[ABEL_VALUE_TEXT_SIZE];
  snprintf(text, sizeof text, "%g", rank);
  return strtod(text, NULL);
}

/* Ranks that print alike are a tie, which the lower id wins; rounding must not decide it. */
static bool outranks(ranked_node one, ranked_node other) {
  bool tied = one.rank == other.rank || (fabs(one.rank - other.rank) < 2e-5 * fabs(other.rank) &&
                                         as_printed(one.rank) == as_printed(other.rank));
  return tied ? one.node < other.node : one.rank > other.rank;
}

static void list_rank(summary *into, ranked_node entry) {
  size_t at = into->listed;
  if (at == TOP_RANKS && entry.rank <= into->top[at - 1].rank &&
      entry.node > into->top[at - 1].node)
    return;
  for (; at > 0 && outranks(entry, into->top[at - 1]); at--) into->top[at] = into->top[at - 1];
  into->top[at] = entry;
  into->listed += into->listed < TOP_RANKS;
}

static void add_distances(summary *part, abel_values distances, size_t count) {
  for (size_t i = 0; i < count; i++) {
    uint64_t length = length_at(distances, i);
    if (length == infinite_length(distances.type)) continue;
    part->farthest = max_u64(part->farthest, length);
    part->count++;
    part->integer_sum += length;
    if (abel_type_is_float(distances.type)) part->real_sum += double_of_bits(length);
  }
}

void summary_add(summary *into, abel_values values, abel_node first, size_t count) {
  summary part = {into->kind, values.type, .least_rank = INFINITY};
  if (into->kind == DISTANCES) add_distances(&part, values, count);
  for (size_t i = 0; into->kind == COMPONENTS && i < count; i++)
    part.count += abel_value_f64(values, i) == (double)(first + i);
  double sum = 0;
  for (size_t i = 0; into->kind == RANKS && i < count; i++, part.count++) {
    double rank = abel_value_f64(values, i);
    sum += rank;
    if (rank < part.least_rank) part.least_rank = rank;
    list_rank(into, (ranked_node){rank, first + (abel_node)i});
  }
  part.real_sum += sum;
  summary_merge(into, &part);
}

void summary_merge(summary *into, const summary *part) {
  if (part->count == 0) return;
  into->least_rank = into->count ? fmin(into->least_rank, part->least_rank) : part->least_rank;
  into->type = part->type;
  into->count += part->count;
  into->farthest = max_u64(into->farthest, part->farthest);
  into->integer_sum += part->integer_sum;
  into->real_sum += part->real_sum;
  for (size_t i = 0; i < part->listed; i++) list_rank(into, part->top[i]);
}

const char *summary_sum_text(const summary *all, char text[SUM_TEXT_SIZE]) {
  if (abel_type_is_float(all->type)) {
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

void forest_add(forest_sum *sum, abel_values weights, uint64_t edge) {
  const double real = abel_value_f64(weights, edge);
  const uint64_t whole = abel_type_is_float(weights.type) ? 0 : abel_value_u64(weights, edge);
  sum->edges++;
  sum->real += real;
  if (real < 0)
    sum->whole -= 0 - whole;
  else
    sum->whole += whole;
}

void forest_print(const app_run *run, const forest_sum *sum, uint32_t nodes) {
  const summary weight = {.type = sum->type,
                          .integer_sum = (wide_sum)(sum->whole < 0 ? -sum->whole : sum->whole),
                          .real_sum = sum->real};
  char text[SUM_TEXT_SIZE];
  fprintf(run->out, "MST weight: %s%s\nNum trees: %u\nTree edges: %u\n", sum->whole < 0 ? "-" : "",
          summary_sum_text(&weight, text), nodes - sum->edges, sum->edges);
}

static void print_distances(FILE *out, const summary *all) {
  char farthest[ABEL_VALUE_TEXT_SIZE];
  char sum[SUM_TEXT_SIZE];
  uint64_t whole = all->farthest;
  double real = double_of_bits(whole);
  abel_value_text(abel_type_is_float(all->type) ? (abel_values){ABEL_F64, &real}
                                                : (abel_values){ABEL_U64, &whole},
                  0, farthest);
  fprintf(out, "INFO: # visited nodes is %" PRIu64 "\nINFO: Max distance is %s\n", all->count,
          farthest);
  fprintf(out, "INFO: Sum of visited distances is %s\nmax dist: %s\n", summary_sum_text(all, sum),
          farthest);
}

static void print_ranks(const app_run *run, const summary *all) {
  fprintf(run->out, "INFO: Max rank is %g\nINFO: Min rank is %g\n", all->top[0].rank,
          all->least_rank);
  fprintf(run->out, "INFO: Sum is %Lg\nRank PageRank Id\n", all->real_sum);
  char id[ABEL_VALUE_TEXT_SIZE];
  for (size_t i = 0; i < all->listed; i++)
    fprintf(run->out, "%zu: %g %s\n", i + 1, all->top[i].rank,
            abel_graph_node_id(run->graph, all->top[i].node, id));
}

void summary_print(const app_run *run, const summary *all) {
  if (all->kind == DISTANCES) print_distances(run->out, all);
  if (all->kind == RANKS) print_ranks(run, all);
  if (all->kind == COMPONENTS) fprintf(run->out, "Total components: %" PRIu64 "\n", all->count);
}

typedef struct survey {
  abel_values values;
  abel_slots *parts;
} survey;

static void survey_block(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const survey *job = context;
  const abel_values block = {job->values.type,
                             (char *)job->values.data + begin * abel_type_size(job->values.type)};
  summary_add(abel_slot(job->parts, worker->thread), block, (abel_node)begin, end - begin);
}

abel_status report_summary(const app_run *run, summary_kind kind) {
  summary all = {kind};
  survey job = {run->result, abel_per_thread(run->runtime, sizeof all)};
  if (!job.parts) return ABEL_ERROR_MEMORY;
  for (unsigned thread = 0; thread < job.parts->count; thread++)
    *(summary *)abel_slot(job.parts, thread) = all;
  abel_do_whole_blocks(run->runtime, abel_out_edges(run->graph)->nodes, survey_block, &job, NULL);
  for (unsigned thread = 0; thread < job.parts->count; thread++)
    summary_merge(&all, abel_slot(job.parts, thread));
  abel_free(job.parts);
  summary_print(run, &all);
  return ABEL_OK;
}

void print_label_counts(const app_run *run, const char *things, uint32_t count, uint32_t largest) {
  fprintf(run->out, "Total %s: %u\nLargest size: %u\n", things, count, largest);
}

abel_status report_labels(const app_run *run, const char *things) {
  const uint32_t nodes = abel_out_edges(run->graph)->nodes;
  uint32_t *sizes = abel_alloc(run->runtime, nodes, sizeof *sizes, ABEL_LOCAL);
  if (!sizes) return ABEL_ERROR_MEMORY;
  uint32_t count = 0;
  uint32_t largest = 0;
  for (abel_node node = 0; node < nodes; node++) {
    const uint32_t size = ++sizes[abel_value_u64(run->result, node)];
    count += size == 1;
    if (size > largest) largest = size;
  }
  print_label_counts(run, things, count, largest);
  abel_free(sizes);
  return ABEL_OK;
}
