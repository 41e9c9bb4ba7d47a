/* Reads any bytes as FUZZED_FORMAT, or as whatever they seem to be if that is "detect". The result
 * must be a sound graph or a message. The first byte chooses the options. */
#include "runtime/util.h"
#include "tests/fuzz/harness.h"

enum { TYPE_BITS = 7, NO_WEIGHTS = 8, HEADER = 16, VERTICES = 32, COLUMNS = 128 };

static void check_weights(abel_type type, const abel_read_options *options) {
  require(!type || !options->no_weights, "no weights");
  require(!type || !options->weight_type || type == options->weight_type, "the chosen type");
}

static void check_note(const char *message, void *context) {
  (void)context;
  require(*message && !strchr(message, '\n'), "a note of one line");
}

/* Such ids are valid, but ask for gigabytes of offsets, which would take all the fuzzer's time. */
static bool has_costly_ids(const uint8_t *records, size_t size) {
  for (uint32_t word, i = 0; i < size / sizeof word; i++) {
    memcpy(&word, records + i * sizeof word, sizeof word);
    if (i % 3 < 2 && word >> 16 && !(word >> 28)) return true;
  }
  return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size == 0 || (strcmp(FUZZED_FORMAT, "wpairs32") == 0 && has_costly_ids(data + 1, size - 1)))
    return 0;
  const uint8_t choices = data[0];
  abel_read_options options = {.format = strcmp(FUZZED_FORMAT, "detect") ? FUZZED_FORMAT : NULL,
                               .weight_type = (abel_type)((choices & TYPE_BITS) % (ABEL_F64 + 1)),
                               .no_weights = choices & NO_WEIGHTS,
                               .header = choices & HEADER,
                               .notes = {check_note},
                               .columns = choices & COLUMNS ? "source,2,cost" : NULL};
  static const char *const ligra_files[] = {"part.config", "part.idx", "part.adj"};
  static const char *const text_files[] = {"graph", "vertices"};
  const bool is_ligra = strcmp(FUZZED_FORMAT, "ligra32") == 0;
  const bool has_vertices = !is_ligra && (choices & VERTICES) && memchr(data + 1, '\f', size - 1);
  const char *const *files = is_ligra ? ligra_files : text_files;
  save_parts(files, is_ligra ? COUNT_OF(ligra_files) : 1 + (size_t)has_vertices, data + 1,
             size - 1);
  char path[PATH_MAX];
  char vertices[PATH_MAX];
  if (has_vertices) options.vertices = scratch_path(vertices, files[1]);
  abel_graph *graph;
  if (!succeeds(abel_graph_read(&graph, fuzz_runtime(), scratch_path(path, files[0]), &options))) {
    require(!graph, "no graph after a failure");
    return 0;
  }
  check_graph(graph);
  check_weights(abel_out_edges(graph)->weights.type, &options);
  abel_graph_destroy(graph);
  return 0;
}
