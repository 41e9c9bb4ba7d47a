#include "lonestar/common/iterative_job.h"

#include "graphs/weights.h"

#include <math.h>

static iterative_job given = {.damping = 0.85};

const cli_option job_flags[] = {
    {"iterations", "K", "At most K iterations; for PageRank exactly K, as in Graphalytics",
     .u64 = &given.iterations, .positive = true},
    {"maxError", "E", "Or until the normalised ranks move less than E (default: 1e-6)",
     .real = &given.max_error, .positive = true},
    {"damping", "D", "PageRank's damping factor (default: 0.85)", .real = &given.damping,
     .positive = true},
    {"normalize", NULL, "Scale the ranks to sum 1", .flag = &given.normalize},
    {0}};

abel_status job_configure(iterative_job *job, app_run *run, job_algorithm algorithm) {
  *job = given;
  job->algorithm = algorithm;
  if (job->damping >= 1)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the damping is %g, but must be between 0 and 1",
                     job->damping);
  if (job->max_error > 0 && job->iterations)
    return abel_fail(ABEL_ERROR_ARGUMENT, "give only one of -maxError and -iterations");
  if (job->max_error > 0 && job->max_error < 1e-13)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the maximum error is %g, but must be at least 1e-13",
                     job->max_error);
  if (job->max_error == 0 && !job->iterations) job->max_error = 1e-6;
  if (algorithm == JOB_PRODUCT && !job->iterations) job->iterations = 1;
  if (algorithm == JOB_COMMUNITIES && !job->iterations) job->iterations = 10;
  if (algorithm != JOB_PAGERANK) cli_ignore("maxError damping normalize", "by all but PageRank");
  job->normalize |= job->iterations > 0;
  run->uses_start = algorithm == JOB_BFS || algorithm == JOB_SSSP;
  run->uses_weights = algorithm == JOB_SSSP || algorithm == JOB_PRODUCT;
  static const char *const headings[] = {[JOB_PAGERANK] = "rank",   [JOB_BFS] = "depth",
                                         [JOB_SSSP] = "distance",   [JOB_COMPONENTS] = "component",
                                         [JOB_PRODUCT] = "product", [JOB_COMMUNITIES] = "label",
                                         [JOB_OTHERS] = NULL};
  run->heading = headings[algorithm];
  run->labels = algorithm == JOB_COMPONENTS || algorithm == JOB_COMMUNITIES;
  return ABEL_OK;
}

abel_type job_result_type(const iterative_job *job) {
  if (job->algorithm == JOB_BFS || job->algorithm == JOB_COMPONENTS ||
      job->algorithm == JOB_COMMUNITIES)
    return ABEL_U32;
  return job->algorithm == JOB_SSSP && job->whole_weights ? ABEL_U64 : ABEL_F64;
}

summary_kind job_summary_kind(const iterative_job *job) {
  return job_keeps_previous(job)            ? RANKS
         : job->algorithm == JOB_COMPONENTS ? COMPONENTS
                                            : DISTANCES;
}

bool is_beyond_doubles(double distance, bool whole_weights) {
  return isfinite(distance) && distance >= (whole_weights ? 0x1p53 : DBL_MAX);
}

abel_status refuse_distance(bool whole_weights) {
  return abel_fail(ABEL_ERROR_INPUT, "a distance is %s",
                   whole_weights ? "beyond 2^53, this engine's limit; abel-sssp has none"
                                 : "too large for a double");
}

double job_value(const void *states, size_t state_size, size_t index, bool previous) {
  if (state_size > sizeof(uint32_t))
    return ((const double *)states)[index * state_size / sizeof(double) + previous];
  const uint32_t whole = ((const uint32_t *)states)[index];
  return whole == UINT32_MAX ? INFINITY : (double)whole;
}

abel_status job_results(abel_values results, const iterative_job *job, const void *states,
                        size_t state_size, size_t count) {
  if (results.type == ABEL_U32) {
    memcpy(results.data, states, count * sizeof(uint32_t));
    return ABEL_OK;
  }
  double scale = job->algorithm == JOB_PAGERANK && !job->normalize
                     ? (1 - job->damping) / next_rank(job, 0, job->dangling_rank)
                     : 1;
  for (size_t i = 0; i < count; i++) {
    double value = job_value(states, state_size, i, false) * scale;
    if (job->algorithm == JOB_SSSP && is_beyond_doubles(value, job->whole_weights))
      return refuse_distance(job->whole_weights);
    set_weight_bits(results, i,
                    results.type == ABEL_F64 ? bits_of_double(value)
                    : isinf(value)           ? UINT64_MAX
                                             : (uint64_t)value);
  }
  return ABEL_OK;
}
