/* Every rank runs the app's steps, and agrees with the others after each. Only rank 0 speaks. */
#include "cli/help.h"
#include "lonestar/pregel/mpi_check.h"

#include <inttypes.h>
#include <stdlib.h>

static pregel_job self;
static abel_mpi_graph *graph;

static abel_checkpoint_options checkpoints;

static const cli_option checkpoint_flags[] = {
    {"checkpoint", "DIR", "Save the run there as it goes, and resume from there",
     .text = &checkpoints.folder},
    {"checkpointEvery", "K", "Save every K supersteps (default: 100; for PageRank and cdlp 5)",
     .u64 = &checkpoints.interval, .positive = true},
    {0}};

static abel_status agree(abel_status status) { return abel_mpi_agree(MPI_COMM_WORLD, status); }

static abel_status configure(app_run *run) {
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  run->silent = rank > 0;
  if (!checkpoints.folder) cli_ignore("checkpointEvery", "without -checkpoint");
  return pregel_configure(&self, run);
}

static abel_status create_runtime(abel_runtime **runtime, const abel_runtime_options *options) {
  return abel_mpi_runtime_create(runtime, MPI_COMM_WORLD, options);
}

static abel_status read_share(app_run *run, const abel_read_options *options) {
  abel_status status =
      abel_mpi_graph_read(&graph, MPI_COMM_WORLD, run->runtime, run->input, options);
  if (!status && cli_symmetrizes()) status = abel_mpi_graph_symmetrize(graph);
  if (status) return status;
  run->edges = graph->share.edges;
  return abel_graph_create_edgeless(&run->graph, run->runtime, graph->share.vertices);
}

static abel_status prepare(app_run *run) {
  abel_status status = self.job.algorithm == JOB_COMPONENTS && !run->promised_symmetric
                           ? abel_mpi_graph_symmetrize(graph)
                           : ABEL_OK;
  self.job.symmetric = self.options.in_edges && abel_mpi_is_symmetric(graph);
  if (!status) status = pregel_prepare(&self, run, &graph->share.own, graph->share.first);
  return status || !pregel_may_pull(&self) ? status : abel_mpi_transpose_local(graph);
}

/* Where every vertex computes in each superstep, there are few of them and each is dear. */
static abel_status run_with_checkpoints(const app_run *run) {
  enum { DENSE_INTERVAL = 5 };
  const iterative_job *job = &self.job;
  char description[128];
  snprintf(description, sizeof description, "%s %u %" PRIu64 " %a %a", run->heading, job->source,
           job->iterations, job->damping, job->max_error);
  abel_checkpoint_options options = checkpoints;
  options.job = description;
  if (!options.interval && (job->algorithm == JOB_PAGERANK || job->algorithm == JOB_COMMUNITIES))
    options.interval = DENSE_INTERVAL;
  const uint64_t before = abel_stat_value(run->runtime, "Pregel", "ResumedAt");
  abel_status status =
      abel_mpi_pregel_resume(&self.result, graph, self.program, &self.options, &options);
  const uint64_t resumed = abel_stat_value(run->runtime, "Pregel", "ResumedAt") - before;
  if (resumed) cli_note("resumed at superstep %" PRIu64 ", from %s", resumed, options.folder);
  return status;
}

static abel_status solve(app_run *run) {
  abel_free(self.result.values);
  if (graph->local) abel_graph_drop_bins(graph->local); /* each trial builds its own */
  abel_status status = checkpoints.folder
                           ? run_with_checkpoints(run)
                           : abel_mpi_pregel_run(&self.result, graph, self.program, &self.options);
  return status ? status : pregel_collect(&self, run, graph->share.own.nodes);
}

static abel_status report(const app_run *run) {
  if (self.job.algorithm == JOB_COMMUNITIES) return pregel_report_communities(run, graph);
  summary all = {job_summary_kind(&self.job)};
  summary_add(&all, run->result, graph->share.first, graph->share.own.nodes);
  if (graph->rank > 0) MPI_Send(&all, sizeof all, MPI_BYTE, 0, 0, MPI_COMM_WORLD);
  for (int peer = 1; graph->rank == 0 && peer < graph->ranks; peer++) {
    summary part;
    MPI_Recv(&part, sizeof part, MPI_BYTE, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    summary_merge(&all, &part);
  }
  summary_print(run, &all);
  return ABEL_OK;
}

static abel_status check(app_run *run) {
  if (run->promised_symmetric && !abel_mpi_is_symmetric(graph)) return app_refuse_asymmetry();
  if (self.job.algorithm == JOB_COMMUNITIES)
    run->unchecked = "its check needs the graph in one place";
  return !run->unchecked && pregel_is_checkable(&self, run)
             ? pregel_check_across_ranks(run, graph, &self)
             : ABEL_OK;
}

static abel_status write_results(const app_run *run, const char *heading, const char *path) {
  return abel_mpi_write_value_lines(graph, run->result, heading, path);
}

static abel_status conclude(app_run *run, abel_status status) {
  (void)run;
  abel_free(self.result.values);
  abel_mpi_graph_destroy(graph);
  return status;
}

int main(int argc, char **argv) {
  static app pregel = {.summary = "Runs an algorithm as a vertex program on a .gr file, "
                                  "across the ranks that mpirun starts.",
                       .example = "-algo sssp graph.gr -o distances.txt",
                       .flags = pregel_flags,
                       .more_flags = {job_flags, checkpoint_flags},
                       .verified = "Verification successful.",
                       .agree = agree,
                       .configure = configure,
                       .create_runtime = create_runtime,
                       .read = read_share,
                       .prepare = prepare,
                       .solve = solve,
                       .report = report,
                       .check = check,
                       .write = write_results,
                       .conclude = conclude};
  if (argc == 2 &&
      cli_answer_to(argv[1])) { /* the build asks for the man page, and must not need a launcher */
    pregel.agree = NULL;
    return app_main(&pregel, argc, argv);
  }
  int provided;
  int rank;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank > 0 && (!freopen("/dev/null", "w", stdout) || !freopen("/dev/null", "w", stderr)))
    MPI_Abort(MPI_COMM_WORLD, 1);
  int status = provided >= MPI_THREAD_FUNNELED
                   ? app_main(&pregel, argc, argv)
                   : cli_exit_status(
                         abel_fail(ABEL_ERROR_SYSTEM, "this MPI library does not allow threads"));
  MPI_Finalize();
  return status;
}
