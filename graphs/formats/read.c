#include "graphs/formats/format.h"

#include <stdio.h>
#include <unistd.h>

/* Ligra and iPregel name a graph by what its three files have in common. */
static const char *complete_path(const char *path, char buffer[PATH_MAX]) {
  snprintf(buffer, PATH_MAX, "%s.config", path);
  return access(path, F_OK) != 0 && access(buffer, F_OK) == 0 ? buffer : path;
}

void abel_remark_on_idle_options(const abel_input *input, const abel_format *format) {
  if (format->read == abel_format_edgelist.read || format == &abel_format_konect) return;
  if (input->options.header)
    abel_remark(input, NULL, "-header is ignored, as this is %s and no table", format->name);
  if (input->options.columns && !format->has_attributes)
    abel_remark(input, NULL, "-columns is ignored, as this is %s and no table", format->name);
}

abel_status abel_open_graph(abel_input *input, const abel_format **format, char buffer[PATH_MAX],
                            abel_runtime *runtime, const char *path,
                            const abel_read_options *options) {
  *input = abel_input_named(runtime, path, options);
  if (input->options.weight_type > ABEL_F64)
    return abel_fail(ABEL_ERROR_ARGUMENT, "%d is no weight type", (int)input->options.weight_type);
  abel_status status =
      input->options.format ? abel_find_format(format, input->options.format) : ABEL_OK;
  if (!status) status = abel_input_open(input, runtime, complete_path(path, buffer), options);
  if (!status) status = abel_detect_format(format, input);
  if (!status) abel_remark_on_idle_options(input, *format);
  if (status || !input->options.vertices || (*format)->numbering == ABEL_ANY_IDS) return status;
  return abel_fail(ABEL_ERROR_ARGUMENT, "%s is %s, which numbers its own nodes; drop -vertices",
                   input->name, (*format)->name);
}

static abel_status read_graph(abel_graph **graph, abel_runtime *runtime, const char *path,
                              const abel_read_options *options, bool keeps_gaps) {
  *graph = NULL;
  abel_input input;
  const abel_format *format = NULL;
  char buffer[PATH_MAX];
  abel_status status = abel_open_graph(&input, &format, buffer, runtime, path, options);
  input.keeps_gaps = keeps_gaps && format && format->read == abel_format_edgelist.read;
  if (!status && format) status = format->read(graph, &input, format);
  if (*graph && format) (*graph)->format = format->name;
  abel_input_close(&input);
  return status;
}

abel_status abel_graph_read(abel_graph **graph, abel_runtime *runtime, const char *path,
                            const abel_read_options *options) {
  return read_graph(graph, runtime, path, options, false);
}

abel_status abel_read_with_gaps(abel_graph **graph, abel_runtime *runtime, const char *path,
                                const abel_read_options *options) {
  return read_graph(graph, runtime, path, options, true);
}

const char *abel_graph_format(const abel_graph *graph) { return graph->format; }

bool abel_graph_terminals(const abel_graph *graph, abel_node *source, abel_node *sink) {
  *source = graph->has_terminals ? graph->terminals[0] : ABEL_NO_NODE;
  *sink = graph->has_terminals ? graph->terminals[1] : ABEL_NO_NODE;
  return graph->has_terminals;
}
