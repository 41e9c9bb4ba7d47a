/* Opens any bytes as a journal. The seeds are journals of updates alone or, with WITH_CHECKPOINT,
 * ones that start from a checkpoint. */
#include "engines/journal/records.h"
#include "tests/fuzz/harness.h"

enum { MOST_NODES = 1 << 12 };

static const char *name_of(abel_node node, void *context) {
  (void)context;
  return node % 2 ? "odd" : "even";
}

static abel_status restore_name(abel_node node, const char *name, void *context) {
  (void)node, (void)context;
  return strlen(name) < 100 ? ABEL_OK : abel_fail(ABEL_ERROR_INPUT, "too long a name");
}

static abel_status open_journal(abel_journal **journal, abel_dynamic **graph) {
  char folder[PATH_MAX];
  require(!abel_dynamic_create(graph, fuzz_runtime(), NULL) && !abel_dynamic_grow(*graph, 2),
          "a graph");
  return abel_journal_open(journal, *graph, scratch_path(folder, ""),
                           &(abel_journal_options){WITH_CHECKPOINT, 0, name_of, restore_name});
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
  (void)count, (void)arguments;
  static const abel_update updates[] = {{ABEL_INSERT, 0, 1, 1},       {ABEL_INSERT, 1, 4, 2.5},
                                        {ABEL_INSERT, 1, 4, 7},       {ABEL_INSERT, 3, 3, 1},
                                        {ABEL_DELETE_LIGHTEST, 1, 4}, {ABEL_REMOVE_NODE, 3},
                                        {ABEL_DELETE, 0, 1, 1},       {ABEL_INSERT, 5, 0, 1}};
  char path[PATH_MAX];
  abel_journal *journal;
  abel_dynamic *graph;
  require(!open_journal(&journal, &graph), "a journal");
  for (size_t i = 0; i < COUNT_OF(updates); i += 2) {
    require(!abel_dynamic_apply(graph, updates + i, 2, NULL) && !abel_journal_sync(journal),
            "updates");
    offer_seed(scratch_path(path, "journal"));
  }
  require(!abel_journal_close(journal), "a closed journal");
  abel_dynamic_destroy(graph);
  return 0;
}

/* Such counts are valid, but would take all the fuzzer's time and memory. */
static bool has_costly_nodes(const char *at, const char *end) {
  for (record found; abel_read_record(&found, at, end); at = found.content + found.header.size) {
    start_record start = {0};
    change_record change = {0};
    if (found.header.kind == START_RECORD)
      memcpy(&start, found.content, min_u64(sizeof start, found.header.size));
    if (found.header.kind == CHANGE_RECORD)
      memcpy(&change, found.content, min_u64(sizeof change, found.header.size));
    if (start.nodes > MOST_NODES || (change.nodes > MOST_NODES && change.nodes <= UINT32_MAX))
      return true;
  }
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *bytes = (const char *)data;
  if (has_costly_nodes(bytes + min_u64(size, sizeof(journal_preamble)), bytes + size)) return 0;
  char path[PATH_MAX];
  save(path, "journal", data, size);
  abel_journal *journal;
  abel_dynamic *graph;
  if (succeeds(open_journal(&journal, &graph))) {
    abel_graph *snapshot;
    require(!abel_dynamic_snapshot(&snapshot, graph), "a snapshot");
    check_graph(snapshot);
    abel_graph_destroy(snapshot);
    require(!abel_journal_close(journal), "a closed journal");
  }
  abel_dynamic_destroy(graph);
  return 0;
}
