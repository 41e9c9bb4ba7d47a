#include "cli/progress.h"
#include "convert/info.h"
#include "convert/modes.h"
#include "graphs/formats/edge_stream.h"
#include "graphs/formats/format.h"
#include "runtime/util.h"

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
  return (graph_size){abel_out_edges(graph)->nodes - graph->unused_ids,
                      abel_out_edges(graph)->edges};
}

/* Standard output, unless one of the files goes there. */
static FILE *report_stream(const char *output) {
  const char *const paths[] = {output, write_options.id_map, convert_permutation_path()};
  for (size_t i = 0; i < COUNT_OF(paths); i++)
    if (cli_report_stream(paths[i]) == stderr) return stderr;
  return stdout;
}

static bool mode_is(const char *name) {
  return convert_chosen_mode() && strcmp(convert_chosen_mode()->name, name) == 0;
}

static abel_status report(abel_runtime *runtime, const char *output, abel_type type, graph_size in,
                          graph_size out) {
  FILE *stream = report_stream(output);
  fprintf(stream, "Graph type: %s\n", abel_type_name(type));
  bool removes = mode_is("gr2cgr") || mode_is("gr2trigr") || mode_is("gr2lowdegreegr");
  if (removes && in.edges == out.edges)
    fputs("Graph already simplified; copy input to output\n", stream);
  fprintf(stream, "InGraph : |V| = %" PRIu64 ", |E| = %" PRIu64 "\n", in.nodes, in.edges);
  fprintf(stream, "OutGraph: |V| = %" PRIu64 ", |E| = %" PRIu64 "\n", out.nodes, out.edges);
  /* Galois ends with the header of an empty table. */
  return convert_chosen_mode() ? abel_stats_write(runtime, stream) : ABEL_OK;
}

/* As METIS counts: no loops, and an edge together with its reverse. */
static uint64_t undirected_edges(const abel_csr *csr) {
  uint64_t ends = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++)
      ends += csr->neighbours[edge] != node;
  return ends / 2;
}

/* The file's order is lost in a graph, so only a conversion that needs no graph keeps it. */
static bool keeps_order(void) {
  const abel_read_options options = cli_read_options();
  return mode_is("edgelist2binary") && strcmp(write_options.format, "pairs32") == 0 &&
         !write_options.id_map && !options.format && !options.vertices && !cli_symmetrizes();
}

static abel_status convert_in_order(abel_runtime *runtime, const char *input, const char *output) {
  const abel_read_options options = cli_read_options();
  graph_size size;
  abel_status status =
      abel_edge_list_to_pairs(&size.nodes, &size.edges, runtime, input, output, &options);
  return status ? status : report(runtime, output, options.weight_type, size, size);
}

/* Whether the graph will only be written, with each node at the place of its id. */
static bool may_keep_gaps(const convert_mode *mode, const char *output) {
  const abel_format *format;
  return !(mode && mode->transform) && !cli_symmetrizes() && !write_options.id_map &&
         !abel_choose_output_format(&format, output, write_options.format) &&
         format->numbering == ABEL_FROM_ZERO && !format->edges_only;
}

static abel_status convert(abel_runtime *runtime, const convert_mode *mode, const char *input,
                           const char *output) {
  const abel_read_options options = mode ? convert_read_options(mode) : cli_read_options();
  abel_graph *graph;
  progress_begin("Reading");
  abel_status status = may_keep_gaps(mode, output)
                           ? abel_read_with_gaps(&graph, runtime, input, &options)
                           : cli_read_graph(&graph, runtime, input, &options);
  graph_size in = status ? (graph_size){0} : size_of(graph);
  progress_begin("Converting");
  if (!status && mode) status = convert_apply(mode, runtime, graph, abel_input_name(input));
  abel_csr written;
  if (!status)
    status =
        abel_write_and_count(&written, runtime, graph, output, &write_options, cli_disk_options());
  progress_end();
  if (!status) {
    /* Galois counts an edge list's unused ids on both lines. */
    if (mode && mode->from) in.nodes = written.nodes;
    if (mode_is("gr2metis")) in.edges = written.edges = undirected_edges(abel_out_edges(graph));
    abel_type asked = cli_read_options().weight_type;
    status = report(runtime, output,
                    asked && (mode || written.weights.type) ? asked : written.weights.type, in,
                    (graph_size){written.nodes, written.edges});
  }
  abel_graph_destroy(graph);
  return status;
}

static abel_status convert_within_budget(abel_runtime *runtime, const convert_mode *mode,
                                         const char *input, const char *output) {
  if ((mode && mode->transform) || cli_symmetrizes())
    return abel_fail(ABEL_ERROR_ARGUMENT, "a transform needs the graph in memory; drop -memory");
  const abel_read_options options = mode ? convert_read_options(mode) : cli_read_options();
  if (mode && options.no_weights && !cli_read_options().no_weights)
    cli_note("%s: any third column is dropped; -edgeType=TYPE keeps it", abel_input_name(input));
  abel_csr written = {0};
  progress_begin("Converting");
  abel_status status = abel_convert_on_disk(&written, runtime, input, &options, output,
                                            &write_options, cli_disk_options());
  progress_end();
  const graph_size size = {written.nodes, written.edges};
  return status ? status : report(runtime, output, written.weights.type, size, size);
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
  if (mode && mode->renumbers && (compact || write_options.id_map))
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "-%s numbers the nodes itself; for its map, give -outputNodePermutation FILE",
                     mode->name);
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

static abel_status convert_files(abel_runtime *runtime, const convert_mode *mode, const char *input,
                                 const char *output) {
  const cli_output outputs[] = {{"the graph", output, true},
                                {"the map", write_options.id_map},
                                {"the permutation", convert_permutation_path()}};
  abel_status status = cli_check_outputs(runtime, input, outputs, COUNT_OF(outputs));
  if (status) return status;
  if (cli_disk_options()->memory) return convert_within_budget(runtime, mode, input, output);
  return keeps_order() ? convert_in_order(runtime, input, output)
                       : convert(runtime, mode, input, output);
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
  convert_note_idle_flags(mode);
  if (info) cli_ignore("to compact idMap memory scratch noDirect noIoUring", "by -info");
  abel_runtime *runtime = NULL;
  abel_status status = info ? ABEL_OK : settle_output(mode, output);
  if (!status) status = cli_create_runtime(&runtime);
  if (!status)
    status = info ? describe(runtime, input) : convert_files(runtime, mode, input, output);
  abel_runtime_destroy(runtime);
  return status;
}

int main(int argc, char **argv) {
  const cli_option *const tables[] = {flags,          cli_input_flags,   convert_mode_flags(),
                                      cli_disk_flags, cli_runtime_flags, NULL};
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
