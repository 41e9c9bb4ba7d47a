#include "lonestar/pregel/programs.h"
#include "runtime/util.h"

static pregel_job self;

static abel_status configure(app_run *run) { return pregel_configure(&self, run); }

static abel_status prepare(app_run *run) {
  abel_status status = self.job.algorithm == JOB_COMPONENTS && !run->promised_symmetric
                           ? abel_graph_symmetrize(run->runtime, run->graph)
                           : ABEL_OK;
  if (!status) status = pregel_prepare(&self, run, abel_out_edges(run->graph), 0);
  self.job.symmetric = self.options.in_edges && abel_graph_is_symmetric(run->runtime, run->graph);
  return status || !pregel_may_pull(&self) ? status : app_load_in_edges(run);
}

static abel_status solve(app_run *run) {
  abel_free(self.result.values);
  abel_status status =
      abel_pregel_run(&self.result, run->runtime, run->graph, self.program, &self.options);
  return status ? status : pregel_collect(&self, run, self.job.nodes);
}

static abel_status report(const app_run *run) {
  if (self.job.algorithm == JOB_COMMUNITIES) return report_labels(run, "communities");
  return report_summary(run, job_summary_kind(&self.job));
}

static abel_status check(app_run *run) {
  if (self.job.algorithm == JOB_COMMUNITIES)
    return abel_cdlp_check(run->runtime, run->graph, run->result,
                           (uint32_t)min_u64(self.job.iterations, UINT32_MAX));
  if (!pregel_is_checkable(&self, run)) return ABEL_OK;
  const abel_csr *csr = abel_out_edges(run->graph);
  double *arrays = abel_alloc(run->runtime, csr->nodes, 2 * sizeof(double), ABEL_LOCAL);
  if (!arrays) return ABEL_ERROR_MEMORY;
  edge_check proof = {&self.job, arrays, arrays + csr->nodes, .own = csr->nodes};
  pregel_load_check(&proof, &self, csr);
  abel_status status;
  do status = pregel_check_edges(&proof, csr);
  while (!status && edge_check_repeats(&proof));
  if (!status) status = pregel_judge(&proof, &self);
  if (!status) status = edge_check_conclude(&proof, run);
  abel_free(arrays);
  return status;
}

static abel_status conclude(app_run *run, abel_status status) {
  (void)run;
  abel_free(self.result.values);
  return status;
}

int main(int argc, char **argv) {
  static const app pregel = {.summary = "Runs an algorithm as a vertex program.",
                             .example = "-algo cc social.txt -o components.txt",
                             .flags = pregel_flags,
                             .more_flags = {job_flags},
                             .verified = "Verification successful.",
                             .configure = configure,
                             .prepare = prepare,
                             .solve = solve,
                             .report = report,
                             .check = check,
                             .conclude = conclude};
  return app_main(&pregel, argc, argv);
}
