/* Converts any text to a .gr within a budget, a window at a time. If that and the conversion in
 * memory both succeed, they must write the same file. The first byte chooses the options, as in
 * read.c; where it says so, the first line is repeated until the rest lies across two windows. */
#include "graphs/io/mapping.h"
#include "tests/fuzz/harness.h"

#include <stdlib.h>

enum {
  NO_WEIGHTS = 8,
  HEADER = 16,
  ACROSS = 0xe7,
  BUDGET = 8 << 20,
  WINDOW = 1 << 20,
  LARGEST_ID = 1 << 16
};

static void save_text(char path[PATH_MAX], const uint8_t *text, size_t size, bool across) {
  static uint8_t lengthened[2 * WINDOW];
  const uint8_t *end = memchr(text, '\n', size);
  size_t filled = 0;
  for (size_t line = across && end ? (size_t)(end - text) + 1 : 0;
       line && filled + size / 2 < WINDOW; filled += line)
    memcpy(lengthened + filled, text, line);
  memcpy(lengthened + filled, text, size);
  save(path, "graph", lengthened, filled + size);
}

/* Such ids are valid, but their offsets would take all the fuzzer's time. */
static bool has_costly_ids(const abel_graph *graph) {
  char id[ABEL_VALUE_TEXT_SIZE];
  const uint32_t nodes = abel_out_edges(graph)->nodes;
  return nodes && strtoull(abel_graph_node_id(graph, nodes - 1, id), NULL, 10) > LARGEST_ID;
}

static void require_same_bytes(const char *one, const char *other) {
  abel_mapping files[2];
  require(!abel_map_file(&files[0], one) && !abel_map_file(&files[1], other), "two files");
  require(files[0].size == files[1].size &&
              memcmp(files[0].data, files[1].data, files[0].size) == 0,
          "the same file within a budget as without");
  abel_unmap(&files[0]);
  abel_unmap(&files[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size == 0 || size > WINDOW / 2) return 0;
  const abel_read_options options = {.no_weights = data[0] & NO_WEIGHTS,
                                     .header = data[0] & HEADER};
  char text[PATH_MAX];
  char whole[PATH_MAX];
  char budgeted[PATH_MAX];
  save_text(text, data + 1, size - 1, (data[0] & ACROSS) == ACROSS);
  abel_graph *graph;
  const bool is_read = succeeds(abel_graph_read(&graph, fuzz_runtime(), text, &options));
  const bool is_costly = is_read && has_costly_ids(graph);
  const bool is_written =
      is_read && !is_costly &&
      succeeds(abel_graph_write(fuzz_runtime(), graph, scratch_path(whole, "whole.gr"), NULL));
  abel_graph_destroy(graph);
  if (is_costly) return 0;

  /* A file this small would be read whole, but standard input has no size. */
  require(freopen(text, "r", stdin) != NULL, "the text as standard input");
  char scratch[PATH_MAX];
  const abel_disk_options disk = {BUDGET, scratch_path(scratch, ""), .no_direct = true,
                                  .no_io_uring = true};
  if (succeeds(abel_convert_on_disk(NULL, fuzz_runtime(), "-", &options,
                                    scratch_path(budgeted, "budgeted.gr"), NULL, &disk)) &&
      is_written)
    require_same_bytes(whole, budgeted);
  return 0;
}
