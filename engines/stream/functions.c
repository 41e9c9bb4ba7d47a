/* Checks a program, and gives one of doubles the loops that the macro stamps for a typed one. */
#include "engines/stream/functions.h"

#include <math.h>

static void step_doubles(const abel_stream_nodes *nodes, abel_stream_step *step) {
  const abel_stream_program program = *nodes->program;
  const double *sums = nodes->sums;
  double *signals = nodes->signals;
  for (size_t i = 0; i < nodes->count; i++) {
    const uint32_t place = nodes->places[i];
    void *state = (char *)nodes->states + place * program.state_size;
    double signal = program.silence;
    if (nodes->degrees)
      signal = program.start(state, nodes->first + place, nodes->degrees[place], step);
    else if (!program.only_on_updates || sums[place] != program.silence)
      signal = program.apply(state, sums[place], step);
    if ((nodes->speaks[i] = signal != program.silence)) signals[place] = signal;
  }
}

/* These three are for a kernel that no macro has made. */
static void scatter_by_hand(const abel_stream_edges *edges) {
  double *values = edges->updates;
  double ones[VERTEX_BATCH];
  for (size_t i = 0; i < edges->count; i++) {
    values[i] = ((const double *)edges->signals)[edges->sources[i]];
    ones[i] = 1;
  }
  edges->program->kernel->scatter(values, edges->weights ? edges->weights : ones, edges->count,
                                  edges->program->context);
}

static void gather_by_hand(const abel_stream_edges *edges) {
  edges->program->kernel->gather(edges->sums, edges->destinations, edges->updates, edges->count);
}

static void cross_by_hand(const abel_stream_edges *edges) {
  double values[VERTEX_BATCH];
  abel_stream_edges halves = *edges;
  halves.updates = values;
  scatter_by_hand(&halves);
  gather_by_hand(&halves);
}

static abel_status settle_doubles(stream_code *code, const abel_stream_program *program) {
  static const abel_stream_functions by_hand = {
      .scatter = scatter_by_hand, .gather = gather_by_hand, .cross = cross_by_hand};
  const abel_stream_kernel *kernel = program->kernel;
  if (!kernel || !kernel->scatter || !kernel->gather || !program->start || !program->apply)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "a streaming program needs a kernel, start and apply, or else functions");
  if (isnan(program->silence)) return abel_fail(ABEL_ERROR_ARGUMENT, "silence cannot be NaN");
  code->loops = kernel->inlined[program->weighted] ? *kernel->inlined[program->weighted] : by_hand;
  code->loops.step = step_doubles;
  code->has =
      (abel_stream_traits){program->state_size, sizeof(double), sizeof(double), program->weighted};
  memcpy(code->nothing, &program->silence, sizeof program->silence);
  return ABEL_OK;
}

static const char *fault_of(const abel_stream_program *program, const abel_stream_traits *has) {
  if (program->state_size || program->silence != 0 || program->kernel || program->start ||
      program->apply)
    return "it has functions, which take the place of state_size, silence, kernel, start and apply";
  if (!has->complete) return "its functions need start, nothing, gather and apply";
  if (!has->one_scatter)
    return "it needs just one of scatter and scatter_weighted, or none if a signal is an update";
  if ((program->weighted || program->no_negative_weights) && !has->weighted)
    return "it asks for weights, which only scatter_weighted sees";
  if (has->signal_size > LARGEST_UPDATE || has->update_size > LARGEST_UPDATE)
    return "its signals or updates are larger than 256 bytes";
  return NULL;
}

static abel_status settle_typed(stream_code *code, const abel_stream_program *program) {
  code->loops = *program->functions;
  code->has = code->loops.traits();
  const char *fault = fault_of(program, &code->has);
  if (fault) return abel_fail(ABEL_ERROR_ARGUMENT, "the streaming program cannot run: %s", fault);
  code->loops.nothing(code->nothing);
  return ABEL_OK;
}

abel_status abel_settle_functions(stream_code *code, const abel_stream_program *program) {
  abel_status status = (program->functions ? settle_typed : settle_doubles)(code, program);
  if (status) return status;
  if (code->has.state_size == 0 || code->has.state_size > LARGEST_STATE)
    return abel_fail(ABEL_ERROR_ARGUMENT, "state size %zu is not within 1 to %d",
                     code->has.state_size, LARGEST_STATE);
  if (program->monotone && !program->only_on_updates)
    return abel_fail(ABEL_ERROR_ARGUMENT, "a monotone program must also be only_on_updates");
  /* A limit counts the edges that a signal crosses, so it holds the run to one an iteration. */
  code->monotone = program->monotone && !program->iterations;
  return ABEL_OK;
}
