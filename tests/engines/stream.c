/* Each executor runs each form of a program, on graphs and budgets of several sizes. */
#include "tests/engines/stream.h"

#include <stdlib.h>
#include <unistd.h>

enum { MEGABYTE = 1 << 20 };

/* Directed, with loops, duplicates, a hub, sinks, and both near and far edges. */
static abel_graph *sample(abel_runtime *runtime, uint32_t nodes, uint32_t edges, abel_type type) {
  abel_node *ends = zeroed(runtime, 2 * (size_t)edges, sizeof *ends);
  uint32_t *whole = zeroed(runtime, edges, sizeof *whole);
  double *real = zeroed(runtime, edges, sizeof *real);
  for (uint32_t i = 0; i < edges; i++) {
    ends[i] = (abel_node)(scramble(i) % (nodes - nodes / 10));
    ends[edges + i] = i % 5 == 0
                          ? nodes / 2
                          : (abel_node)((ends[i] + scramble(~i) % (i % 2 ? 3 : nodes)) % nodes);
    real[i] = whole[i] = i % 1000;
  }
  abel_graph *graph;
  REQUIRE_OK(
      abel_graph_from_edges(&graph, runtime,
                            &(abel_edge_arrays){nodes, edges, ends, ends + edges,
                                                type == ABEL_F64 ? (void *)real : whole, type}));
  abel_free(ends);
  abel_free(whole);
  abel_free(real);
  return graph;
}

static void compare_all(abel_runtime *runtime, const abel_csr *csr, const char *path,
                        const abel_disk_options *disk, unsigned variant) {
  abel_stream *stream;
  REQUIRE_OK(abel_stream_open(&stream, runtime, path, NULL, disk));
  REQUIRE(abel_stream_size(stream)->edges == csr->edges);
  REQUIRE(abel_stream_states(NULL, stream, 0, 1) == ABEL_ERROR_ARGUMENT);
  compare_typed(runtime, csr, stream, variant);
  compare_doubles(runtime, csr, stream, variant);
  check_refusals(stream);
  abel_stream_close(stream);
}

int main(void) {
  static const unsigned teams[] = {1, 2, 8};
  static const struct {
    uint32_t nodes;
    uint32_t edges;
    uint64_t memory;
  } sizes[] = {{1, 3, MEGABYTE},
               {700, 40000, 64 * MEGABYTE},
               {40000, 50000, 2 * MEGABYTE},
               {40000, 50000, 256 * MEGABYTE}};
  char folder[] = "/tmp/abel-test-XXXXXX";
  char paths[2][sizeof folder + 8];
  REQUIRE(mkdtemp(folder));
  snprintf(paths[0], sizeof paths[0], "%s/g.gr", folder);
  snprintf(paths[1], sizeof paths[1], "%s/g.grid", folder);
  unsigned variant = 0;
  for (size_t team = 0; team < COUNT_OF(teams); team++) {
    REQUIRE(setenv("ABEL_VECTORS", team == 1 ? "scalar" : "", 1) == 0);
    abel_runtime *runtime = runtime_of(teams[team]);
    for (size_t size = 0; size < COUNT_OF(sizes); size++) {
      abel_graph *graph = sample(runtime, sizes[size].nodes, sizes[size].edges,
                                 (team + size) % 2 ? ABEL_F64 : ABEL_U32);
      const abel_disk_options disk = {sizes[size].memory, folder, .no_direct = team == 0,
                                      .no_io_uring = team == 2};
      begin_case("building a grid");
      REQUIRE_OK(abel_graph_write(runtime, graph, paths[0], NULL));
      REQUIRE_OK(abel_convert_on_disk(NULL, runtime, paths[0], NULL, paths[1], NULL, &disk));
      for (unsigned turn = 0; turn < 7; turn++, variant++) {
        begin_case(turn < 3 ? "the .gr" : "the grid");
        compare_all(runtime, abel_out_edges(graph), paths[turn >= 3], &disk, variant);
      }
      abel_graph_destroy(graph);
    }
    abel_runtime_destroy(runtime);
  }
  REQUIRE(unlink(paths[0]) == 0 && unlink(paths[1]) == 0 &&
          rmdir(folder) == 0); /* so no scratch file is left */
  return 0;
}
