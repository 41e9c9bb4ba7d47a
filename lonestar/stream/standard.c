/* The steps of PageRank, the product, the searches and weak components. */
#include "lonestar/stream/programs.h"

static iterative_job job;

static abel_status configure(app_run *run) { return job_configure(&job, run, job.algorithm); }

static abel_stream_program chosen_program(void) {
  abel_stream_program program = stream_program_for(&job);
  program.undirected |= cli_symmetrizes() && !job_keeps_previous(&job);
  return program;
}

static abel_status solve(app_run *run, abel_stream *stream) {
  job.source = run->start;
  job.nodes = stream->feed.size.nodes;
  job.whole_weights = !abel_type_is_float(stream->feed.size.weights.type);
  if (job.algorithm == JOB_COMPONENTS && !job.iterations && stream_fits_one_pass(stream)) {
    stream_iterations = 1;
    return stream_unite(stream, run->promised_symmetric);
  }
  const abel_stream_program program = chosen_program();
  abel_stream_step last;
  abel_status status = stream_run(&last, stream, &program);
  job.dangling_rank = last.previous[DANGLING_RANK];
  return status || program.undirected
             ? status
             : stream_require_symmetrized(stream,
                                          job.algorithm == JOB_PAGERANK ? "pagerank" : "spmv");
}

static abel_status results(abel_values *values, const void *states, size_t count) {
  values->type = job_result_type(&job);
  return job_results(*values, &job, states, stream_program_for(&job).functions->traits().state_size,
                     count);
}

static abel_status report(const app_run *run, const abel_stream *stream) {
  summary all = {job_summary_kind(&job)};
  abel_status status = stream_summarize(&all, stream, stream_standard(job.algorithm));
  if (status) return status;
  if (job.algorithm == JOB_PRODUCT)
    fprintf(run->out, "INFO: Sum is %.15Lg\n", all.real_sum);
  else
    summary_print(run, &all);
  return ABEL_OK;
}

static abel_status check(app_run *run, abel_stream *stream) {
  if (!job_keeps_previous(&job) && job.iterations && stream_iterations == job.iterations) {
    run->unchecked = "-iterations ended the search";
    return ABEL_OK;
  }
  return stream_check(run, stream, &job, chosen_program().undirected);
}

const stream_algorithm *stream_standard(job_algorithm algorithm) {
  static const stream_algorithm steps = {configure, solve, NULL, report, check, results};
  job.algorithm = algorithm;
  return &steps;
}
