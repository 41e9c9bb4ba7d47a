#include "convert/info.h"
#include "convert/modes.h"
#include "graphs/formats/edge_stream.h"
#include "graphs/formats/format.h"
#include "lonestar/cli/progress.h"

#include <inttypes.h>
#include <string.h>

static bool info;
static bool compact;
static abel_write_options write_options;

static const cli_option flags[] = {
    {"info", NULL, "Describe the input; takes no output", .flag = &info},
    {"to", "NAME", "The output's format (default: by its suffix)", .text = &write_options.format},
    {"compact", NULL, "Number the nodes consecutively; 'new old' lines go to OUTPUT.ids",
     .flag = &compact},
    {"idMap", "FILE", "The same, with those lines in this file", .text = &write_options.id_map},
    {0}};

typedef struct graph_size {
  uint64_t nodes;
  uint64_t edges;
} graph_size;

static graph_size size_of(const abel_graph *graph) {
  return (graph_size){abel_out_edges(graph)->nodes, abel_out_edges(graph)->edges};
}

static void report(const char *output, abel_type type, graph_size in, graph_size out) {
  fprintf(cli_report_stream(output),
          "Graph type: %s\nInGraph : |V| = %" PRIu64 ", |E| = %" PRIu64 "\nOutGraph: |V| = %" PRIu64
          ", |E| = %" PRIu64 "\n",
          abel_type_name(type), in.nodes, in.edges, out.nodes, out.edges);
}

static abel_status convert_in_order(abel_runtime *runtime, const char *input, const char *output) {
  const abel_read_options options = cli_read_options();
  graph_size size;
  abel_status status =
      abel_edge_list_to_pairs(&size.nodes, &size.edges, runtime, input, output, &options);
  if (!status) report(output, ABEL_NONE, size, size);
  return status;
}

static abel_status convert(abel_runtime *runtime, const convert_mode *mode, const char *input,
                           const char *output) {
  const abel_read_options options = mode ? convert_read_options(mode) : cli_read_options();
  abel_graph *graph;
  abel_status status = cli_read_graph(&graph, runtime, input, &options);
  graph_size in = status ? (graph_size){0} : size_of(graph);
  progress_begin("Converting");
  if (!status && mode) status = convert_apply(mode, runtime, graph, abel_input_name(input));
  abel_csr written;
  if (!status) status = abel_write_and_count(&written, runtime, graph, output, &write_options);
  progress_end();
  if (!status) {
    /* Galois counts an edge list's unused ids on both lines. */
    if (mode && mode->from) in.nodes = written.nodes;
    abel_type asked = cli_read_options().weight_type;
    report(output, asked && written.weights.type ? asked : written.weights.type, in,
           (graph_size){written.nodes, written.edges});
  }
  abel_graph_destroy(graph);
  return status;
}

static abel_status describe(abel_runtime *runtime, const char *input) {
  const abel_read_options options = cli_read_options();
  abel_graph *graph;
  abel_status status = cli_read_graph(&graph, runtime, input, &options);
  if (!status) status = convert_print_info(runtime, graph);
  abel_graph_destroy(graph);
  return status;
}

/* Refuses what it can before a long read. */
static abel_status settle_output(const convert_mode *mode, const char *output) {
  static char map[PATH_MAX + 8];
  if (compact && !write_options.id_map) {
    if (abel_is_standard_output(output))
      return abel_fail(ABEL_ERROR_ARGUMENT,
                       "the map cannot go beside standard output; give -idMap FILE");
    snprintf(map, sizeof map, "%s.ids", output);
    write_options.id_map = map;
  }
  if (mode && !write_options.format) write_options.format = mode->to;
  write_options.notes = cli_notes();
  const abel_format *format;
  return abel_choose_output_format(&format, output, write_options.format);
}

static abel_status run(const cli_arguments *arguments) {
  const convert_mode *mode = convert_chosen_mode();
  const char *input = arguments->operands[0];
  const char *output = arguments->operands[1];
  if (mode && !mode->to)
    return abel_fail(ABEL_ERROR_ARGUMENT, "Galois' mode -%s is not supported", mode->name);
  if (info ? arguments->count > 1 || mode : arguments->count < 2)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "give an input and an output, or -info and an input alone");
  abel_runtime *runtime = NULL;
  abel_status status = info ? ABEL_OK : settle_output(mode, output);
  if (!status) status = cli_create_runtime(&runtime, false);
  if (status) return status;
  if (info)
    status = describe(runtime, input);
  else if (mode && strcmp(mode->name, "edgelist2binary") == 0 && !write_options.id_map)
    status = convert_in_order(runtime, input, output);
  else
    status = convert(runtime, mode, input, output);
  abel_runtime_destroy(runtime);
  return status;
}

int main(int argc, char **argv) {
  const cli_option *const tables[] = {flags, cli_input_flags, convert_mode_flags(),
                                      cli_runtime_flags, NULL};
  const cli_program program = {
      "Converts a graph. The input is known by its content, the output by its suffix.",
      "INPUT [OUTPUT]",
      "web-Google.txt.gz web.gr",
      1,
      2,
      tables};
  cli_arguments arguments;
  abel_status status = cli_parse(&arguments, &program, argc, argv);
  if (!status && !arguments.answered) status = run(&arguments);
  return cli_exit_status(status);
}
