/* Both executors run a program whose every iteration depends on all before it, in exact arithmetic,
 * and must agree with a plain loop over the edges. */
#include "tests/stress/harness.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

enum { MODULUS = 65521, MEGABYTE = 1 << 20 };

typedef struct cell {
  double value;
  double degree;
  char ballast[48]; /* so that the states do not fit a small budget */
} cell;

static double stir(double signal, double weight, const void *context) {
  (void)context;
  return (double)((uint64_t)(signal * (weight + 1)) % MODULUS + 1);
}

static double add(double sum, double update) { return sum + update; }

ABEL_DEFINE_STREAM_KERNEL(stirring, stir, add)

/* Most nodes are silent, and whole ranges of them at first. */
static double start(void *state, abel_node node, uint64_t out_degree, abel_stream_step *step) {
  *(cell *)state = (cell){node, (double)out_degree};
  step->totals[0]++;
  return node % 3 == 0 && node <= step->nodes / 8 ? node + 1 : 0;
}

static double apply(void *state, double gathered, abel_stream_step *step) {
  cell *self = state;
  uint64_t value =
      (uint64_t)(3 * self->value + gathered + self->degree + step->previous[0]) % MODULUS;
  step->totals[0] += (double)(value % 7);
  self->value = (double)value;
  return value % 4 ? self->value : 0;
}

static cell *run_plainly(abel_runtime *runtime, const abel_csr *csr,
                         const abel_stream_program *program) {
  cell *cells = zeroed(runtime, csr->nodes, sizeof *cells);
  double *signals = zeroed(runtime, 2 * (size_t)csr->nodes, sizeof *signals);
  double *sums = signals + csr->nodes;
  abel_stream_step step = {.nodes = csr->nodes};
  for (abel_node node = 0; node < csr->nodes; node++)
    signals[node] =
        start(&cells[node], node, program->undirected ? 0 : abel_degree(csr, node), &step);
  while (step.iteration++ < program->iterations) {
    step.previous[0] = step.totals[0];
    step.totals[0] = 0;
    for (abel_node node = 0; node < csr->nodes; node++)
      for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
        abel_node other = csr->neighbours[edge];
        double weight = program->weighted ? abel_value_f64(csr->weights, edge) : 1;
        if (signals[node] != 0) sums[other] += stir(signals[node], weight, NULL);
        if (program->undirected && other != node && signals[other] != 0)
          sums[node] += stir(signals[other], weight, NULL);
      }
    for (abel_node node = 0; node < csr->nodes; node++) {
      signals[node] =
          program->only_on_updates && sums[node] == 0 ? 0 : apply(&cells[node], sums[node], &step);
      sums[node] = 0;
    }
  }
  abel_free(signals);
  return cells;
}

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

static void compare(abel_runtime *runtime, const abel_graph *graph, const char *path,
                    const abel_disk_options *disk, unsigned variant) {
  const abel_csr *csr = abel_out_edges(graph);
  const abel_stream_program program = {sizeof(cell),
                                       0,
                                       &stirring,
                                       start,
                                       apply,
                                       .iterations = 1 + variant % 5,
                                       .only_on_updates = variant % 2,
                                       .weighted = variant % 3,
                                       .undirected = variant % 4 == 1};
  cell *expected = run_plainly(runtime, csr, &program);
  cell *found = zeroed(runtime, csr->nodes, sizeof *found);
  abel_stream *stream;
  REQUIRE_OK(abel_stream_open(&stream, runtime, path, NULL, disk));
  REQUIRE(abel_stream_size(stream)->edges == csr->edges);
  REQUIRE(abel_stream_states(found, stream, 0, 1) == ABEL_ERROR_ARGUMENT);
  REQUIRE_OK(abel_stream_run(NULL, stream, &program));
  REQUIRE_OK(abel_stream_states(found, stream, 0, csr->nodes));
  for (abel_node node = 0; node < csr->nodes; node++)
    REQUIRE(found[node].value == expected[node].value &&
            found[node].degree == expected[node].degree);
  abel_stream_close(stream);
  abel_free(expected);
  abel_free(found);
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
        begin_case(turn < 2 ? "the shuffle" : "the grid");
        compare(runtime, graph, paths[turn >= 2], &disk, variant);
      }
      abel_graph_destroy(graph);
    }
    abel_runtime_destroy(runtime);
  }
  REQUIRE(unlink(paths[0]) == 0 && unlink(paths[1]) == 0 &&
          rmdir(folder) == 0); /* so no scratch file is left */
  return 0;
}
