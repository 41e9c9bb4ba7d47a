#include "engines/stream/stream.h"
#include "graphs/values.h"
#include "lonestar/stream/programs.h"
#include "runtime/util.h"

enum { PIECE = 1 << 16 /* nodes */ };

static const cli_choice algorithms[] = {
    {"pagerank", JOB_PAGERANK, "Ranks (default)"},
    {"bfs", JOB_BFS, "Depths"},
    {"sssp", JOB_SSSP, "Distances"},
    {"wcc", JOB_COMPONENTS, "Weak components; also cc"},
    {"cc", JOB_COMPONENTS, NULL},
    {"spmv", JOB_PRODUCT, "y[v] = the sum of weight * x[u] over edges u -> v, from x = 1"},
    {0}};

static const cli_choice *algorithm = algorithms;
static iterative_job job;
static abel_stream *stream;
static abel_stream_program program;
static abel_stream_step last;

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms}, {0}};

static abel_status configure(app_run *run) {
  return job_configure(&job, run, (job_algorithm)algorithm->value);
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
  job.source = run->start;
  job.nodes = stream->feed.size.nodes;
  job.whole_weights = !abel_type_is_float(stream->feed.size.weights.type);
  program = stream_program_for(&job);
  program.undirected |= cli_symmetrizes() && !job_keeps_previous(&job);
  if (job.algorithm == JOB_COMPONENTS && !job.iterations && stream_fits_one_pass(stream)) {
    last.iteration = 1;
    abel_status status = stream_unite(stream, program);
    if (status != ABEL_ERROR_MEMORY) return status; /* else the parents left too little */
  }
  abel_status status = abel_stream_run(&last, stream, &program);
  job.dangling_rank = last.previous[DANGLING_RANK];
  if (status || !cli_symmetrizes() || program.undirected || stream->symmetric) return status;
  return abel_fail(ABEL_ERROR_ARGUMENT,
                   "%s cannot tell which reverse edges are missing as it streams; run "
                   "graph-convert -symmetrize first",
                   algorithm->name);
}

/* Gives the results to the summary, or to the output. */
static abel_status go_through_results(const app_run *run, summary *all, abel_output *output,
                                      const char *heading) {
  void *states = abel_alloc(run->runtime, PIECE, program.state_size, ABEL_LOCAL);
  abel_values results = {job_result_type(&job),
                         abel_alloc(run->runtime, PIECE, sizeof(double), ABEL_LOCAL)};
  abel_status status = states && results.data ? ABEL_OK : ABEL_ERROR_MEMORY;
  for (uint64_t first = 0; first < job.nodes && !status; first += PIECE) {
    uint32_t count = (uint32_t)min_u64(PIECE, job.nodes - first);
    status = abel_stream_states(states, stream, (abel_node)first, count);
    if (!status) status = job_results(results, &job, states, program.state_size, count);
    if (!status && all) summary_add(all, results, (abel_node)first, count);
    if (!status && output)
      abel_output_formatted(
          output, run->runtime, count, abel_format_value_lines,
          &(abel_value_lines){run->graph, results, (abel_node)first, run->labels, heading});
  }
  abel_free(states);
  abel_free(results.data);
  return status;
}

static abel_status report(const app_run *run) {
  summary all = {job_summary_kind(&job)};
  abel_status status = go_through_results(run, &all, NULL, NULL);
  if (status) return status;
  fprintf(run->out, "Iterations: %lu\n", (unsigned long)last.iteration);
  if (job.algorithm == JOB_PRODUCT)
    fprintf(run->out, "INFO: Sum is %.15Lg\n", all.real_sum);
  else
    summary_print(run, &all);
  return ABEL_OK;
}

static abel_status check(app_run *run) {
  if (run->promised_symmetric && !stream->symmetric) return app_refuse_asymmetry();
  if (!job_keeps_previous(&job) && last.iteration == job.iterations) {
    run->unchecked = "-iterations ended the search";
    return ABEL_OK;
  }
  bool checked;
  abel_status status = stream_check(&checked, stream, &job, program.undirected);
  if (!checked) run->unchecked = "the check needs 16 bytes of the budget for each node";
  return status;
}

static abel_status write_results(const app_run *run, const char *heading, const char *path) {
  abel_output output;
  abel_output_open(&output, run->runtime, path);
  if (heading) abel_output_print(&output, ABEL_NODE_HEADING "%s\n", heading);
  abel_status status = go_through_results(run, NULL, &output, heading);
  if (status) output.status = status;
  return abel_output_close(&output);
}

static abel_status conclude(app_run *run, abel_status status) {
  if (stream && run->graph == stream->feed.graph) run->graph = NULL;
  abel_stream_close(stream);
  return status;
}

int main(int argc, char **argv) {
  static const app streaming = {
      .summary = "Runs an algorithm on a graph of any size, within a memory budget.",
      .example = "-algo pagerank web.grid -memory 512M -iterations 10 -o ranks.txt",
      .flags = flags,
      .more_flags = {job_flags, cli_disk_flags},

      .verified = "Verification successful.",
      .configure = configure,
      .read = open_stream,
      .solve = solve,
      .report = report,
      .check = check,
      .write = write_results,
      .conclude = conclude};
  return app_main(&streaming, argc, argv);
}
