#include "tests/fuzz/harness.h"

#include "graphs/io/mapping.h"

#include <ftw.h>
#include <stdlib.h>
#include <unistd.h>

enum { CHECKED_IDS = 256 };

static abel_runtime *runtime;
static char folder[PATH_MAX / 2];

void require(bool holds, const char *what) {
  if (holds) return;
  fprintf(stderr, "expected %s; last message: %s\n", what, abel_error());
  abort();
}

bool succeeds(abel_status status) {
  require(!status || *abel_error(), "a message");
  return !status;
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place) {
  (void)about, (void)kind, (void)place;
  return remove(path);
}

static void finish(void) {
  nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
  abel_runtime_destroy(runtime);
}

abel_runtime *fuzz_runtime(void) {
  if (runtime) return runtime;
  const char *parent = getenv("TMPDIR");
  snprintf(folder, sizeof folder, "%s/abel-fuzz-XXXXXX", parent ? parent : "/tmp");
  require(mkdtemp(folder) != NULL, "a scratch folder");
  require(!abel_runtime_create(&runtime, &(abel_runtime_options){.threads = 1, .no_sync = true}),
          "a runtime");
  require(atexit(finish) == 0, "an exit handler");
  return runtime;
}

const char *scratch_path(char path[PATH_MAX], const char *name) {
  fuzz_runtime();
  snprintf(path, PATH_MAX, "%s/%s", folder, name);
  return path;
}

static void write_file(const char *path, const void *data, size_t size) {
  unlink(path); /* some file systems flush a file that is truncated and written again */
  FILE *file = fopen(path, "we");
  require(file && fwrite(data, 1, size, file) == size && fclose(file) == 0, "a scratch file");
}

const char *save(char path[PATH_MAX], const char *name, const uint8_t *data, size_t size) {
  write_file(scratch_path(path, name), data, size);
  return path;
}

void save_parts(const char *const *names, size_t count, const uint8_t *data, size_t size) {
  char path[PATH_MAX];
  for (size_t i = 0; i < count; i++) {
    const uint8_t *feed = i + 1 < count ? memchr(data, '\f', size) : NULL;
    size_t length = feed ? (size_t)(feed - data) : size;
    save(path, names[i], data, length);
    data += length + (feed != NULL);
    size -= length + (feed != NULL);
  }
}

void offer_seed(const char *path) {
  static unsigned offered;
  const char *seeds = getenv("ABEL_FUZZ_SEEDS");
  if (!seeds) return;
  char copy[PATH_MAX];
  snprintf(copy, sizeof copy, "%s/seed-%u", seeds, offered++);
  abel_mapping bytes;
  require(!abel_map_file(&bytes, path), "a seed");
  write_file(copy, bytes.data, bytes.size);
  abel_unmap(&bytes);
}

void check_graph(const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  require(csr->offsets[0] == 0 && csr->offsets[csr->nodes] == csr->edges, "offsets from 0 to M");
  for (abel_node node = 0; node < csr->nodes; node++)
    require(csr->offsets[node] <= csr->offsets[node + 1], "ascending offsets");
  for (uint64_t edge = 0; edge < csr->edges; edge++)
    require(csr->neighbours[edge] < csr->nodes, "edges that lead to nodes");
  for (abel_node node = 0, found; node < csr->nodes && node < CHECKED_IDS; node++) {
    char buffer[ABEL_VALUE_TEXT_SIZE];
    const char *id = abel_graph_node_id(graph, node, buffer);
    require(!abel_graph_find_node(&found, graph, id) && found == node, "each id to find its node");
  }
}
