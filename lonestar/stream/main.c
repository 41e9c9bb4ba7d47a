#include "graphs/values.h"
#include "lonestar/stream/algorithm.h"

#include <inttypes.h>

enum { SCC = JOB_OTHERS, MIS, MST, CONDUCTANCE, HYPERANF };

static const cli_choice choices[] = {
    {"pagerank", JOB_PAGERANK, "Ranks (default)"},
    {"bfs", JOB_BFS, "Depths"},
    {"sssp", JOB_SSSP, "Distances"},
    {"wcc", JOB_COMPONENTS, "Weak components; also cc"},
    {"cc", JOB_COMPONENTS, NULL},
    {"spmv", JOB_PRODUCT, "y[v] = the sum of weight * x[u] over edges u -> v, from x = 1"},
    {"scc", SCC, "Strong components"},
    {"mis", MIS, "A maximal independent set"},
    {"mst", MST, "A minimum spanning forest; with -o, each node's parent in it"},
    {"conductance", CONDUCTANCE, "Of the -set; with -o, each node's edges across the cut"},
    {"hyperanf", HYPERANF, "Estimates of the neighbourhood function and the effective diameter"},
    {0}};

static const cli_choice *choice = choices;
static const stream_algorithm *algorithm;
static abel_stream *stream;

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &choice, .choices = choices}, {0}};

static abel_status configure(app_run *run) {
  static const stream_algorithm *const others[] = {[SCC] = &stream_scc,
                                                   [MIS] = &stream_mis,
                                                   [MST] = &stream_mst,
                                                   [CONDUCTANCE] = &stream_conductance,
                                                   [HYPERANF] = &stream_hyperanf};
  algorithm = choice->value < JOB_OTHERS ? stream_standard((job_algorithm)choice->value)
                                         : others[choice->value];
  if (choice->value != CONDUCTANCE) cli_ignore("set", "by all but conductance");
  if (choice->value != HYPERANF) cli_ignore("runs", "by all but hyperanf");
  return algorithm->configure(run);
}

static abel_status open_stream(app_run *run, const abel_read_options *options) {
  abel_status status =
      abel_stream_open(&stream, run->runtime, run->input, options, cli_disk_options());
  if (status) return status;
  abel_feed *feed = &stream->feed;
  if (feed->graph && cli_symmetrizes()) {
    status = abel_graph_symmetrize(run->runtime, feed->graph);
    feed->size = *abel_out_edges(feed->graph);
  }
  run->edges = feed->size.edges;
  run->graph = feed->graph;
  return status || run->graph
             ? status
             : abel_graph_create_edgeless(&run->graph, run->runtime, feed->size.nodes);
}

static abel_status solve(app_run *run) {
  stream_iterations = 0;
  abel_resident_release(&stream->resident); /* reading the graph is a part of every trial */
  return algorithm->solve(run, stream);
}

static abel_status finish(app_run *run) {
  return algorithm->finish ? algorithm->finish(run, stream) : ABEL_OK;
}

static abel_status report(const app_run *run) {
  fprintf(run->out, "Iterations: %" PRIu64 "\n", stream_iterations);
  return algorithm->report(run, stream);
}

static abel_status check(app_run *run) {
  return run->promised_symmetric && !stream->symmetric ? app_refuse_asymmetry()
                                                       : algorithm->check(run, stream);
}

typedef struct writing {
  const app_run *run;
  const char *heading;
  abel_output output;
} writing;

static void write_piece(abel_values results, abel_node first, uint32_t count, void *context) {
  writing *job = context;
  abel_output_formatted(
      &job->output, job->run->runtime, count, abel_format_value_lines,
      &(abel_value_lines){job->run->graph, results, first, job->run->labels, job->heading});
}

static abel_status write_results(const app_run *run, const char *heading, const char *path) {
  writing job = {run, heading};
  abel_output_open(&job.output, run->runtime, path);
  if (heading) abel_output_print(&job.output, ABEL_NODE_HEADING "%s\n", heading);
  abel_status status = stream_visit_results(stream, algorithm, write_piece, &job);
  if (status) job.output.status = status;
  return abel_output_close(&job.output);
}

static abel_status conclude(app_run *run, abel_status status) {
  if (algorithm && algorithm->conclude) algorithm->conclude();
  if (stream && run->graph == stream->feed.graph) run->graph = NULL;
  abel_stream_close(stream);
  return status;
}

int main(int argc, char **argv) {
  static const app streaming = {
      .summary = "Runs an algorithm on a graph of any size, within a memory budget.",
      .example = "-algo pagerank web.grid -memory 512M -iterations 10 -o ranks.txt",
      .flags = flags,
      .more_flags = {job_flags, stream_conductance_flags, stream_hyperanf_flags, cli_disk_flags},
      .verified = "Verification successful.",
      .configure = configure,
      .read = open_stream,
      .solve = solve,
      .finish = finish,
      .report = report,
      .check = check,
      .write = write_results,
      .conclude = conclude};
  return app_main(&streaming, argc, argv);
}
