#include "graphs/formats/format.h"

#include <string.h>

static abel_status check_format(const char *name) {
  if (!name || strcmp(name, "gr") == 0) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT, "there is no format '%s'", name);
}

abel_status abel_graph_read(abel_graph **graph, abel_runtime *runtime, const char *path,
                            const abel_read_options *options) {
  *graph = NULL;
  abel_input input = {.runtime = runtime, .name = abel_input_name(path)};
  if (options) input.options = *options;
  abel_status status = check_format(input.options.format);
  if (!status) status = abel_map_file(&input.bytes, path);
  if (!status) status = abel_read_gr(graph, &input);
  abel_unmap(&input.bytes);
  return status;
}

abel_status abel_graph_write(abel_runtime *runtime, const abel_graph *graph, const char *path,
                             const abel_write_options *options) {
  (void)runtime;
  abel_status status = check_format(options ? options->format : NULL);
  if (status) return status;
  abel_output output;
  abel_output_open(&output, path);
  abel_write_gr(&output, abel_out_edges(graph));
  return abel_output_close(&output);
}
