/* A program of doubles, with a kernel from the macro or one by hand. */
#include "tests/engines/stream.h"

enum { MODULUS = 65521 };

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

void compare_doubles(abel_runtime *runtime, const abel_csr *csr, abel_stream *stream,
                     unsigned variant) {
  const abel_stream_kernel by_hand = {stirring.scatter, stirring.gather};
  const abel_stream_program program = {sizeof(cell),
                                       0,
                                       scramble(variant) % 3 ? &stirring : &by_hand,
                                       start,
                                       apply,
                                       .iterations = 1 + variant % 5,
                                       .only_on_updates = variant % 2,
                                       .weighted = variant % 3,
                                       .undirected = variant % 4 == 1};
  cell *expected = run_plainly(runtime, csr, &program);
  cell *found = zeroed(runtime, csr->nodes, sizeof *found);
  REQUIRE_OK(abel_stream_run(NULL, stream, &program));
  REQUIRE_OK(abel_stream_states(found, stream, 0, csr->nodes));
  for (abel_node node = 0; node < csr->nodes; node++)
    REQUIRE(found[node].value == expected[node].value &&
            found[node].degree == expected[node].degree);
  abel_free(expected);
  abel_free(found);
}
