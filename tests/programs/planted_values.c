/* Linked into copies of the engines' apps, whose checkers are no part of the library. It replaces
 * the engine's answer by the numbers in PLANTED: one for each node, or for a sum `value/previous`.
 * The build defines which engine it wraps. */
#include "lonestar/common/iterative_job.h"

#include <stdlib.h>

static void plant(void *states, size_t state_size, abel_node first, uint32_t count) {
  char *text = getenv("PLANTED");
  for (abel_node node = 0; text && *text && node < first + count; node++) {
    const double value = strtod(text, &text);
    const bool has_previous = *text == '/';
    const double previous = has_previous ? strtod(text + 1, &text) : 0;
    if (node < first) continue;
    void *state = (char *)states + (node - first) * state_size;
    if (state_size == sizeof(uint32_t))
      *(uint32_t *)state = value < UINT32_MAX ? (uint32_t)value : UINT32_MAX;
    else
      *(double *)state = value;
    if (has_previous) ((job_state *)state)->previous = previous;
  }
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
#if defined(WRAPS_abel_stream_states)
#include "engines/stream/stream.h"
#include "lonestar/stream/boruvka.h"

__typeof__(abel_stream_states) __real_abel_stream_states, __wrap_abel_stream_states;

abel_status __wrap_abel_stream_states(void *states, const abel_stream *stream, abel_node first,
                                      uint32_t count) {
  const abel_status status = __real_abel_stream_states(states, stream, first, count);
  if (!status) plant(states, stream->states.item_size, first, count);
  return status;
}

__typeof__(stream_boruvka) __real_stream_boruvka, __wrap_stream_boruvka;

/* For a forest, the numbers are the weights of the path 0, 1, 2, and so on. */
abel_status __wrap_stream_boruvka(abel_stream *stream, forest_edge_fn *add, void *context) {
  char *text = getenv("PLANTED");
  if (!text || !*text) return __real_stream_boruvka(stream, add, context);
  abel_status status = ABEL_OK;
  for (abel_node node = 0; *text && !status; node++)
    status = add(node, node + 1, strtod(text, &text), context);
  return status;
}
#elif defined(WRAPS_abel_mpi_pregel_run)
#include "engines/pregel/mpi/world.h"

__typeof__(abel_mpi_pregel_run) __real_abel_mpi_pregel_run, __wrap_abel_mpi_pregel_run;

abel_status __wrap_abel_mpi_pregel_run(abel_pregel_result *result, abel_mpi_graph *graph,
                                       const abel_pregel_program *program,
                                       const abel_pregel_options *options) {
  const abel_status status = __real_abel_mpi_pregel_run(result, graph, program, options);
  if (!status)
    plant(result->values, program->value_size, graph->share.first, graph->share.own.nodes);
  return status;
}
#else
__typeof__(abel_pregel_run) __real_abel_pregel_run, __wrap_abel_pregel_run;

abel_status __wrap_abel_pregel_run(abel_pregel_result *result, abel_runtime *runtime,
                                   const abel_graph *graph, const abel_pregel_program *program,
                                   const abel_pregel_options *options) {
  const abel_status status = __real_abel_pregel_run(result, runtime, graph, program, options);
  if (!status) plant(result->values, program->value_size, 0, abel_out_edges(graph)->nodes);
  return status;
}
#endif
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
