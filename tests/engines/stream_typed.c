/* A program on padded types of three sizes, which looks at both ends of an edge. */
#include "tests/engines/stream.h"

#include <string.h>

typedef struct cell {
  uint64_t value;
  char ballast[40]; /* so that the states do not fit a small budget */
} cell;

typedef struct news {
  uint8_t highest;
  uint64_t sum;
  uint16_t count;
} news;

static bool start(cell *self, uint16_t *signal, abel_node node, uint64_t degree,
                  abel_stream_step *step) {
  self->value += node + degree;
  *signal = (uint16_t)self->value;
  return node % 3 == 0 && node <= step->nodes / 8;
}

static news stir_weighted(uint16_t signal, double weight, abel_hop hop) {
  uint64_t mixed = scramble(*(const uint64_t *)hop.context + signal + 3 * (uint64_t)weight +
                            UINT64_C(5) * hop.from + UINT64_C(7) * hop.to);
  return (news){(uint8_t)mixed, mixed, 1};
}

static news stir(uint16_t signal, abel_hop hop) { return stir_weighted(signal, 1, hop); }
static bool suits(const cell *self, news update) { return (self->value + update.sum) % 3; }
static news no_news(void) { return (news){0}; }

/* It leaves rubbish in the padding, as a compiler may. */
static news add(news one, news other) {
  news both;
  memset(&both, ABEL_CLEARS_PADDING ? 0xAB : 0, sizeof both);
  both.highest = one.highest > other.highest ? one.highest : other.highest;
  both.sum = one.sum + other.sum;
  both.count = (uint16_t)(one.count + other.count);
  return both;
}

static bool apply(cell *self, uint16_t *signal, news all, abel_node node, abel_stream_step *step) {
  self->value = scramble(self->value + all.highest + all.sum + all.count + node +
                         (uint64_t)step->previous[1]);
  step->totals[1] += (double)(self->value % 7);
  *signal = (uint16_t)(self->value >> 8);
  return self->value % 4;
}

ABEL_DEFINE_STREAM_FUNCTIONS(choosy, cell, uint16_t, news, .start = start, .scatter = stir,
                             .admit = suits, .nothing = no_news, .gather = add, .apply = apply)
ABEL_DEFINE_STREAM_FUNCTIONS(weighing, cell, uint16_t, news, .start = start,
                             .scatter_weighted = stir_weighted, .nothing = no_news, .gather = add,
                             .apply = apply)

typedef struct plain_node {
  cell state;
  uint16_t signal;
  bool speaks;
  news sum;
} plain_node;

static void cross(plain_node *nodes, const abel_stream_program *program, abel_node from,
                  abel_node to, double weight) {
  const bool weighs = program->functions == &weighing;
  const news update = stir_weighted(nodes[from].signal, weighs ? weight : 1,
                                    (abel_hop){from, to, (void *)program->context});
  if (nodes[from].speaks && (weighs || suits(&nodes[to].state, update)))
    nodes[to].sum = add(nodes[to].sum, update);
}

static void run_plainly(plain_node *nodes, const abel_csr *csr,
                        const abel_stream_program *program) {
  abel_stream_step step = {.nodes = csr->nodes};
  for (abel_node node = 0; node < csr->nodes; node++)
    nodes[node].speaks =
        start(&nodes[node].state, &nodes[node].signal, node,
              program->undirected || program->backward ? 0 : abel_degree(csr, node), &step);
  while (step.iteration++ < program->iterations) {
    step.previous[1] = step.totals[1];
    step.totals[1] = 0;
    for (abel_node node = 0; node < csr->nodes; node++)
      for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
        const abel_node ends[] = {node, csr->neighbours[edge]};
        const bool back = program->backward;
        cross(nodes, program, ends[back], ends[!back], abel_value_f64(csr->weights, edge));
        if (program->undirected && ends[0] != ends[1])
          cross(nodes, program, ends[!back], ends[back], abel_value_f64(csr->weights, edge));
      }
    for (abel_node node = 0; node < csr->nodes; nodes[node++].sum = no_news())
      nodes[node].speaks =
          (!program->only_on_updates || nodes[node].sum.sum) &&
          apply(&nodes[node].state, &nodes[node].signal, nodes[node].sum, node, &step);
  }
}

void compare_typed(abel_runtime *runtime, const abel_csr *csr, abel_stream *stream,
                   unsigned variant) {
  plain_node *expected = zeroed(runtime, csr->nodes, sizeof *expected);
  cell *found = zeroed(runtime, csr->nodes, sizeof *found);
  for (uint64_t run = 0; run < 2; run++) {
    const uint64_t dice = scramble(2 * variant + run);
    const abel_stream_program program = {.functions = dice & 1 ? &choosy : &weighing,
                                         .iterations = 1 + (dice >> 8) % 4,
                                         .only_on_updates = dice & 2,
                                         .undirected = dice & 4,
                                         .backward = dice & 8,
                                         .resumes = run > 0,
                                         .context = &dice};
    run_plainly(expected, csr, &program);
    REQUIRE_OK(abel_stream_run(NULL, stream, &program));
    REQUIRE_OK(abel_stream_states(found, stream, 0, csr->nodes));
    for (abel_node node = 0; node < csr->nodes; node++)
      REQUIRE(found[node].value == expected[node].state.value);
  }
  abel_free(expected);
  abel_free(found);
}

ABEL_DEFINE_STREAM_FUNCTIONS(unfinished, char, char, char, .start = NULL)

static void require_refusal(abel_stream *stream, abel_stream_program program, const char *words) {
  REQUIRE(abel_stream_run(NULL, stream, &program) == ABEL_ERROR_ARGUMENT &&
          strstr(abel_error(), words));
}

/* The latest run must have left states of another size. */
void check_refusals(abel_stream *stream) {
  require_refusal(stream, (abel_stream_program){.functions = &choosy, .resumes = true},
                  "its own have 48");
  require_refusal(stream, (abel_stream_program){.functions = &choosy, .resumes = true},
                  "no run has finished");
  require_refusal(stream, (abel_stream_program){.functions = &choosy, .weighted = true},
                  "scatter_weighted");
  require_refusal(stream, (abel_stream_program){.functions = &choosy, .silence = 1},
                  "take the place");
  require_refusal(stream, (abel_stream_program){.functions = &unfinished}, "need start");
}
