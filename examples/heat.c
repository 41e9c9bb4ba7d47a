/* An edge-centric program of one's own, for a graph of any size: heat spreads from node 0 for ten
 * steps, and each node passes half of what it has along its out-edges. Prints what node 0 keeps. */
#include <abel/abel.h>

#include <stdio.h>
#include <stdlib.h>

typedef struct place {
  double heat;
  double degree;
} place;

static double carry(double share, double weight, const void *context) {
  (void)weight, (void)context;
  return share;
}

static double add(double sum, double share) { return sum + share; }

ABEL_DEFINE_STREAM_KERNEL(conduction, carry, add)

static double share_of(const place *self) {
  return self->degree > 0 ? self->heat / 2 / self->degree : 0;
}

static double start(void *state, abel_node node, uint64_t out_degree, abel_stream_step *step) {
  (void)step;
  *(place *)state = (place){node == 0, (double)out_degree};
  return share_of(state);
}

static double apply(void *state, double received, abel_stream_step *step) {
  (void)step;
  place *self = state;
  self->heat += received - share_of(self) * self->degree;
  return share_of(self);
}

static void check(abel_status status) {
  if (status == ABEL_OK) return;
  fprintf(stderr, "heat: %s\n", abel_error());
  exit(EXIT_FAILURE);
}

int main(int argc, char **argv) {
  if (argc != 2) check(abel_fail(ABEL_ERROR_ARGUMENT, "usage: heat GRAPH"));
  const abel_stream_program program = {.state_size = sizeof(place),
                                       .kernel = &conduction,
                                       .start = start,
                                       .apply = apply,
                                       .iterations = 10};
  abel_runtime *runtime;
  abel_stream *stream;
  place origin;
  check(abel_runtime_create(&runtime, NULL));
  check(
      abel_stream_open(&stream, runtime, argv[1], NULL, &(abel_disk_options){.memory = 64 << 20}));
  check(abel_stream_run(NULL, stream, &program));
  check(abel_stream_states(&origin, stream, 0, 1));
  printf("%.9g\n", origin.heat);
  abel_stream_close(stream);
  abel_runtime_destroy(runtime);
  return EXIT_SUCCESS;
}
