/* A vertex program on a whole graph, in one process. */
#include "engines/pregel/engine.h"
#include "engines/pregel/printing.h"

abel_status abel_pregel_run(abel_pregel_result *result, abel_runtime *runtime,
                            const abel_graph *graph, const abel_pregel_program *program,
                            const abel_pregel_options *options) {
  const abel_csr *out = abel_out_edges(graph);
  const abel_csr *in = NULL;
  *result = (abel_pregel_result){0};
  abel_status status = options && options->in_edges ? abel_in_edges(&in, runtime, graph) : ABEL_OK;
  if (status) return status;
  return abel_pregel_run_part(result, &(abel_pregel_part){runtime, out->nodes, 0, out, in, graph},
                              program, options);
}

void abel_format_printed(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const abel_printing *job = context;
  char id[ABEL_VALUE_TEXT_SIZE];
  for (uint64_t index = begin; index < end; index++) {
    const void *value = (const char *)job->values + index * job->value_size;
    abel_put_string(text, abel_graph_node_id(job->graph, job->first + (abel_node)index, id));
    abel_put_char(text, ' ');
    for (size_t room = 64; abel_text_reserve(text, room);) {
      int length = job->print(text->data + text->size, room, value);
      if (length < (int64_t)room) {
        text->size += length > 0 ? (size_t)length : 0;
        break;
      }
      room = (size_t)length + 1;
    }
    abel_put_char(text, '\n');
  }
}

abel_status abel_pregel_write(abel_runtime *runtime, const abel_graph *graph,
                              const abel_pregel_program *program, const void *values,
                              abel_print_fn *print, const char *path) {
  if (!print) return abel_fail(ABEL_ERROR_ARGUMENT, "writing a program's values needs a printer");
  abel_output output;
  abel_output_open(&output, runtime, path);
  abel_output_formatted(&output, runtime, abel_out_edges(graph)->nodes, abel_format_printed,
                        &(abel_printing){graph, 0, values, program->value_size, print});
  return abel_output_close(&output);
}
