/* Reading a journal back. A first pass checks all of it, so that a refusal changes nothing; a
 * second loads the checkpoint and applies the updates. */
#include "engines/journal/journal.h"
#include "graphs/io/mapping.h"

#include <abel/memory.h>
#include <abel/progress.h>

#include <inttypes.h>
#include <stdlib.h>

enum { BATCH = 1 << 14 };

typedef struct restoring {
  abel_journal *journal;
  abel_mapping bytes;
  start_record start;
  abel_text records; /* a `record` for each that is whole */
  uint64_t first_change;
} restoring;

static const record *record_at(const restoring *job, uint64_t number) {
  return (const record *)job->records.data + number;
}

static abel_status refuse(const restoring *job, const char *why) {
  return abel_fail(ABEL_ERROR_INPUT, "%s: %s", job->journal->path, why);
}

static abel_status refuse_damage(const restoring *job) {
  return abel_fail(ABEL_ERROR_INPUT, "%s: this journal is damaged at byte %" PRIu64,
                   job->journal->path, job->journal->written.bytes);
}

static size_t edges_in(const restoring *job, uint64_t number) {
  return min_u64(EDGES_PER_RECORD, job->start.edges - (number - 1) * EDGES_PER_RECORD);
}

static bool are_valid_edges(const restoring *job, const record *found) {
  size_t count = edges_in(job, found->header.number);
  if (found->header.size != 8 * count && found->header.size != 16 * count) return false;
  for (size_t end = 0; end < 2 * count; end++) {
    abel_node node;
    memcpy(&node, found->content + end * sizeof node, sizeof node);
    if (node >= job->start.nodes) return false;
  }
  return true;
}

/* `nodes` is how many there were before it, and then after. */
static bool are_valid_changes(const restoring *job, const record *found, uint32_t *nodes) {
  change_record head;
  if (found->header.size < sizeof head) return false;
  memcpy(&head, found->content, sizeof head);
  const char *at = found->content + sizeof head;
  const char *end = found->content + found->header.size;
  if (head.nodes < max_u64(*nodes, job->start.nodes) || head.nodes > UINT32_MAX ||
      head.name_bytes > (size_t)(end - at))
    return false;
  uint64_t names = 0;
  for (uint64_t i = 0; i < head.name_bytes; i++) names += *at++ == '\0';
  if (head.name_bytes && (names != head.nodes - *nodes || at[-1])) return false;
  *nodes = (uint32_t)head.nodes;
  for (abel_update update; at < end;)
    if (!(at = abel_take_entry(&update, at, end)) ||
        max_u64(update.source, update.destination) >= head.nodes)
      return false;
  return true;
}

static bool is_valid_start(restoring *job, const record *found) {
  if (found->header.size != sizeof job->start) return false;
  memcpy(&job->start, found->content, sizeof job->start);
  job->first_change = 1 + divide_up(min_u64(job->start.edges, job->bytes.size), EDGES_PER_RECORD);
  return job->start.has_checkpoint == 1 ||
         (job->start.has_checkpoint == 0 && job->start.edges == 0);
}

static bool is_in_place(restoring *job, const record *found) {
  journal_extent *read = &job->journal->written;
  if (found->header.number != read->records) return false;
  if (read->records == 0) return found->header.kind == START_RECORD && is_valid_start(job, found);
  return read->records < job->first_change
             ? found->header.kind == EDGE_RECORD && are_valid_edges(job, found)
             : found->header.kind == CHANGE_RECORD && are_valid_changes(job, found, &read->nodes);
}

static bool has_later_record(const char *at, const char *end) {
  for (record found; (at = memmem(at, (size_t)(end - at), RECORD_MARK, strlen(RECORD_MARK))); at++)
    if (abel_read_record(&found, at, end)) return true;
  return false;
}

static abel_status check_preamble(const restoring *job) {
  journal_preamble preamble;
  if (job->bytes.size < sizeof preamble ||
      memcmp(job->bytes.data, JOURNAL_MAGIC, sizeof preamble.magic) != 0)
    return refuse(job, "this is no journal, or its start is damaged");
  memcpy(&preamble, job->bytes.data, sizeof preamble);
  if (preamble.version == JOURNAL_VERSION) return ABEL_OK;
  return abel_fail(ABEL_ERROR_INPUT,
                   "%s: this journal has version %" PRIu64
                   ", which needs a newer Abel, or is damaged",
                   job->journal->path, preamble.version);
}

static abel_status check_records(restoring *job) {
  abel_journal *journal = job->journal;
  journal_extent *read = &journal->written;
  const char *end = job->bytes.data + job->bytes.size;
  *read = (journal_extent){0, sizeof(journal_preamble), 0, journal->first_nodes};
  for (record found; abel_read_record(&found, job->bytes.data + read->bytes, end);
       read->records++) {
    if (!is_in_place(job, &found)) return refuse_damage(job);
    if (job->start.identity != journal->identity)
      return refuse(job,
                    "this is the journal of another graph, or of one that was read in another way");
    abel_put_bytes(&job->records, &found, sizeof found);
    read->bytes += sizeof found.header + found.header.size;
    if (read->records + 1 == job->first_change + job->start.has_checkpoint)
      read->checkpoint_bytes = read->bytes;
  }
  if (job->records.failed) return abel_out_of_memory();
  /* The start was written whole, so it cannot be torn. */
  return !read->checkpoint_bytes || has_later_record(job->bytes.data + read->bytes, end)
             ? refuse_damage(job)
             : ABEL_OK;
}

static void fetch_edges(abel_update *edges, uint64_t begin, size_t count, const void *context) {
  const restoring *job = context;
  for (uint64_t edge = begin; edge < begin + count; edge++, edges++) {
    const record *found = record_at(job, 1 + edge / EDGES_PER_RECORD);
    const char *ends = found->content + 8 * (edge % EDGES_PER_RECORD);
    size_t before_weights = 8 * edges_in(job, found->header.number);
    *edges = (abel_update){ABEL_INSERT, .weight = 1};
    memcpy(&edges->source, ends, sizeof(abel_node));
    memcpy(&edges->destination, ends + sizeof(abel_node), sizeof(abel_node));
    if (found->header.size > before_weights)
      memcpy(&edges->weight, ends + before_weights, sizeof(double));
  }
}

/* The graph keeps its place in memory, its keeper and the type that it prefers for its weights. */
static abel_status load_checkpoint(const restoring *job) {
  abel_dynamic *graph = job->journal->graph;
  abel_dynamic *loaded;
  abel_status status = abel_dynamic_load(
      &loaded, graph->runtime,
      &(abel_dynamic_source){job->start.nodes, job->start.edges, ABEL_F64, fetch_edges, job});
  if (status) return status;
  const abel_dynamic first = *graph;
  *graph = *loaded;
  graph->keeper = first.keeper;
  graph->weight_type = first.weight_type;
  *loaded = first;
  loaded->keeper = NULL;
  abel_dynamic_destroy(loaded);
  return ABEL_OK;
}

static abel_status restore_names(const restoring *job, const char *names, const change_record *head,
                                 abel_node first) {
  const abel_journal_options *options = &job->journal->options;
  abel_status status = ABEL_OK;
  for (abel_node node = first; options->restore_name && node < head->nodes && !status; node++) {
    status = options->restore_name(node, head->name_bytes ? names : "", options->context);
    if (head->name_bytes) names += strlen(names) + 1;
  }
  return status;
}

static abel_status apply_changes(const restoring *job, const record *found, abel_update *batch,
                                 uint32_t *named) {
  abel_journal *journal = job->journal;
  change_record head;
  memcpy(&head, found->content, sizeof head);
  const char *at = found->content + sizeof head + head.name_bytes;
  const char *end = found->content + found->header.size;
  abel_status status = restore_names(job, found->content + sizeof head, &head, *named);
  *named = (uint32_t)head.nodes;
  if (!status) status = abel_add_nodes(journal->graph, *named);
  bool is_checkpoint = job->start.has_checkpoint && found->header.number == job->first_change;
  journal->ends_with_updates = at < end && !is_checkpoint;
  while (at < end && !status) {
    size_t count = 0;
    while (count < BATCH && at < end) at = abel_take_entry(&batch[count++], at, end);
    abel_text effects = {0};
    status = abel_change_edges(journal->graph, batch, count, *named, NULL, &effects);
    free(effects.data);
    if (!is_checkpoint) journal->updates += count;
  }
  return status;
}

static abel_status apply_records(const restoring *job) {
  abel_journal *journal = job->journal;
  abel_runtime *runtime = journal->graph->runtime;
  abel_update *batch = abel_alloc(runtime, BATCH, sizeof *batch, ABEL_LOCAL);
  abel_status status = !batch                      ? ABEL_ERROR_MEMORY
                       : job->start.has_checkpoint ? load_checkpoint(job)
                                                   : ABEL_OK;
  journal->updates = job->start.updates;
  uint32_t named = journal->first_nodes;
  for (uint64_t number = job->first_change; number < journal->written.records && !status;
       number++) {
    status = abel_report_progress(runtime, "restoring", number, journal->written.records);
    if (!status) status = apply_changes(job, record_at(job, number), batch, &named);
  }
  abel_free(batch);
  return status;
}

abel_status abel_journal_restore(abel_journal *journal) {
  restoring job = {journal};
  abel_status status = abel_map_file(&job.bytes, journal->path);
  if (!status) status = check_preamble(&job);
  if (!status) status = check_records(&job);
  if (!status) status = apply_records(&job);
  if (!status && job.bytes.size > journal->written.bytes)
    abel_journal_note(journal,
                      "dropped its last %" PRIu64 " bytes, from a write that did not finish",
                      job.bytes.size - journal->written.bytes);
  if (!status && journal->updates)
    abel_journal_note(journal, "restored %" PRIu64 " update%s", journal->updates,
                      journal->updates == 1 ? "" : "s");
  free(job.records.data);
  abel_unmap(&job.bytes);
  return status;
}
