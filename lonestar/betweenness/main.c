#include "lonestar/common/node_file.h"

#include <abel/abel.h>

#include <math.h>
#include <string.h>

static const cli_choice algorithms[] = {
    {"AutoAlgo", ABEL_BETWEENNESS_AUTO, "Outer for many sources, or else Level (default)"},
    {"Level", ABEL_BETWEENNESS_LEVELS, "All threads on one source at a time; also Async"},
    {"Async", ABEL_BETWEENNESS_LEVELS, NULL},
    {"Outer", ABEL_BETWEENNESS_OUTER, "Each thread on its own sources"},
    {0}};

static const cli_choice *algorithm = algorithms;
static const char *source_file;
static uint32_t most_sources;
static uint32_t most_with_edges;
static bool single_source;
static bool prints_scores;
static bool checks_all;
static uint64_t samples;
static abel_betweenness_options options;
static abel_node *sources;

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms},
    {"sourcesToUse", "FILE", "The sources, parted by white space (default: all nodes)",
     .text = &source_file, .may_be_empty = true},
    {"numOfSources", "N", "Only the first N of them", .u32 = &most_sources},
    {"numOfOutSources", "N", "Or the first N that have an out-edge", .u32 = &most_with_edges},
    {"singleSource", NULL, "Only -startNode", .flag = &single_source},
    {"samples", "K", "Only K of them, drawn at random, with the scores scaled up", .u64 = &samples,
     .positive = true},
    {"seed", "N", "For that draw", .u64 = &options.seed},
    {"weighted", NULL, "Paths are shortest by weight, not by hops", .flag = &options.weighted},
    {"fullCheck", NULL, "Verify a large job from all its sources, not from one in 32",
     .flag = &checks_all},
    {"output", NULL, "Print each node's score", .flag = &prints_scores},
    {0}};

static abel_status configure(app_run *run) {
  run->uses_start = single_source;
  run->uses_weights = options.weighted;
  options.samples = samples;
  if (!samples) cli_ignore("seed", "without -samples");
  if (options.weighted) cli_ignore("algo", "beside -weighted");
  if (single_source)
    cli_ignore("sourcesToUse numOfSources numOfOutSources", "beside -singleSource");
  if (most_with_edges && !single_source) cli_ignore("numOfSources", "beside -numOfOutSources");
  options.algorithm = (abel_betweenness_algorithm)algorithm->value;
  return ABEL_OK;
}

static abel_status prepare(app_run *run) {
  const abel_csr *csr = abel_out_edges(run->graph);
  abel_status status = ABEL_OK;
  if (source_file && !single_source) {
    node_file listed;
    status = read_node_file(&listed, run, source_file, "source", LINE_OF_IDS);
    sources = listed.nodes;
    options.source_count = listed.count;
  } else {
    options.source_count = single_source ? 1 : csr->nodes;
    sources = abel_alloc(run->runtime, options.source_count, sizeof *sources, ABEL_LOCAL);
    if (!sources) return ABEL_ERROR_MEMORY;
    for (abel_node i = 0; i < options.source_count; i++)
      sources[i] = single_source ? run->start : i;
  }
  if (status) return status;
  size_t kept = 0;
  for (size_t i = 0; i < options.source_count &&
                     (most_with_edges ? kept < most_with_edges : !most_sources || i < most_sources);
       i++)
    if (abel_degree(csr, sources[i]) > 0) sources[kept++] = sources[i];
  options.sources = sources;
  options.source_count = kept;
  return app_load_in_edges(run);
}

static abel_status solve(app_run *run) {
  return abel_betweenness(&run->result, run->runtime, run->graph, &options);
}

/* Galois shows them under two of its algorithms, each in a form of its own. */
static void print_first_scores(const app_run *run, const char *under, const char *separator) {
  if (prints_scores || strcmp(algorithm->name, under) != 0) return;
  char id[ABEL_VALUE_TEXT_SIZE];
  for (abel_node node = 0; node < abel_out_edges(run->graph)->nodes && node < 10; node++)
    fprintf(run->out, "%s%s%.6f\n", abel_graph_node_id(run->graph, node, id), separator,
            abel_value_f64(run->result, node));
}

static abel_status report(const app_run *run) {
  const double *scores = run->result.data;
  uint32_t nodes = abel_out_edges(run->graph)->nodes;
  double least = nodes ? scores[0] : 0;
  double most = 0;
  double sum = 0;
  char id[ABEL_VALUE_TEXT_SIZE];
  for (abel_node node = 0; node < nodes; node++) {
    sum += scores[node];
    least = fmin(least, scores[node]);
    most = fmax(most, scores[node]);
  }
  print_first_scores(run, "Outer", " ");
  fprintf(run->out, "Max BC is %.9g\nMin BC is %.9g\nBC sum is %.9g\n", most, least, sum);
  print_first_scores(run, "Async", ": ");
  for (abel_node node = 0; node < nodes && prints_scores; node++)
    fprintf(run->out, "%s %.9f\n", abel_graph_node_id(run->graph, node, id), scores[node]);
  return ABEL_OK;
}

static abel_status check(app_run *run) {
  enum { SMALL_JOB = 1 << 24 /* edges, from all sources together */ };
  const size_t count = samples && samples < options.source_count ? samples : options.source_count;
  if (checks_all || count <= 1 || (double)count * (double)run->edges <= SMALL_JOB)
    return abel_betweenness_check(run->runtime, run->graph, run->result, &options);
  run->partial = "one source in 32; -fullCheck checks all";
  return abel_betweenness_spot_check(run->runtime, run->graph, run->result, &options);
}

static abel_status conclude(app_run *run, abel_status status) {
  (void)run;
  abel_free(sources);
  return status;
}

int main(int argc, char **argv) {
  static const app betweenness = {.summary = "Betweenness centrality, along directed edges.",
                                  .example =
                                      "social.txt -symmetrize -numOfSources 64 -o scores.txt",
                                  .heading = "betweenness",
                                  .flags = flags,
                                  .verified = "Verification successful.",
                                  .configure = configure,
                                  .prepare = prepare,
                                  .solve = solve,
                                  .report = report,
                                  .check = check,
                                  .conclude = conclude};
  return app_main(&betweenness, argc, argv);
}
