#include "graphs/text_output.h"

#include <abel/graph_io.h>

const char *abel_type_name(abel_type type) {
  static const char *const names[] = {"void",  "uint32",  "int32",  "uint64",
                                      "int64", "float32", "float64"};
  return type <= ABEL_F64 ? names[type] : "unknown";
}

const char *abel_value_text(abel_values values, uint64_t index, char text[ABEL_VALUE_TEXT_SIZE]) {
  *abel_format_value(text, values, index) = '\0';
  return text;
}

typedef struct result {
  const abel_graph *graph;
  abel_values values;
} result;

static void format_result(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const result *job = context;
  char buffer[ABEL_VALUE_TEXT_SIZE];
  for (uint64_t node = begin; node < end; node++) {
    abel_put_string(text, abel_graph_node_id(job->graph, (abel_node)node, buffer));
    abel_put_char(text, ' ');
    if (abel_value_is_infinite(job->values, node))
      abel_put_string(text, "inf");
    else
      abel_put_value(text, job->values, node);
    abel_put_char(text, '\n');
  }
}

abel_status abel_values_write(abel_runtime *runtime, const abel_graph *graph, abel_values values,
                              const char *path) {
  abel_output output;
  abel_output_open(&output, path);
  abel_output_formatted(&output, runtime, abel_out_edges(graph)->nodes, format_result,
                        &(result){graph, values});
  return abel_output_close(&output);
}
