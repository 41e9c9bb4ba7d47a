/* Takes any bytes as a .grid: into memory, and through the streaming engine. */
#include "tests/fuzz/harness.h"

static double carry(double signal, double weight, const void *context) {
  (void)context;
  return signal + weight;
}
static double add(double sum, double update) { return sum + update; }
ABEL_DEFINE_STREAM_KERNEL(summing, carry, add)

static double start(void *state, abel_node node, uint64_t out_degree, abel_stream_step *step) {
  (void)step;
  return *(double *)state = node % 3 ? (double)out_degree : 0;
}

static double apply(void *state, double gathered, abel_stream_step *step) {
  (void)step;
  return *(double *)state = gathered;
}

int LLVMFuzzerInitialize(int *count, char ***arguments) {
  (void)count, (void)arguments;
  char path[PATH_MAX];
  for (abel_shape shape = ABEL_KRONECKER; shape <= ABEL_ROAD; shape++) {
    abel_graph *graph;
    const abel_generate_options small = {.degree = 2, .no_weights = shape == ABEL_UNIFORM};
    require(!abel_graph_generate(&graph, fuzz_runtime(), shape, 4, &small) &&
                !abel_graph_write(fuzz_runtime(), graph, scratch_path(path, "g.grid"), NULL),
            "a grid");
    offer_seed(path);
    abel_graph_destroy(graph);
  }
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char path[PATH_MAX];
  save(path, "g.grid", data, size);
  const abel_read_options as_grid = {.format = "grid"};
  abel_graph *graph;
  if (succeeds(abel_graph_read(&graph, fuzz_runtime(), path, &as_grid))) check_graph(graph);
  abel_graph_destroy(graph);

  /* Only within a small budget does the engine decode the chunks itself. */
  const abel_disk_options disk = {
      .memory = size % 2 ? 1 << 20 : 0, .no_direct = true, .no_io_uring = true};
  abel_stream *stream;
  if (!succeeds(abel_stream_open(&stream, fuzz_runtime(), path, &as_grid, &disk))) return 0;
  for (int weighted = 0; weighted < 2; weighted++)
    succeeds(abel_stream_run(&(abel_stream_step){0}, stream,
                             &(abel_stream_program){sizeof(double), 0, &summing, start, apply,
                                                    .iterations = 2, .weighted = weighted,
                                                    .undirected = weighted}));
  abel_stream_close(stream);
  return 0;
}
