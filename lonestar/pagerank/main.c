#include "algorithms/pagerank/solvers.h"
#include "graphs/graph.h"
#include "lonestar/common/node_file.h"
#include "lonestar/common/summaries.h"

#include <abel/abel.h>

#include <string.h>

enum { GALOIS_ITERATION_LIMIT = 1000 };

static const cli_choice algorithms[] = {
    {"AutoAlgo", ABEL_PAGERANK_AUTO, "The fastest for the graph (default)"},
    {"Async", ABEL_PAGERANK_PUSH_ASYNC, "Push residuals through a FIFO"},
    {"Sync", ABEL_PAGERANK_PUSH_SYNC, "Push residuals in rounds"},
    {"Residual", ABEL_PAGERANK_PULL, "Pull in place; also Topo"},
    {"Topo", ABEL_PAGERANK_PULL, NULL},
    {0}};

static const cli_choice *algorithm;
static abel_pagerank_options options;
static bool transposed;
static const char *seed_file;
static node_file seeds;

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms},
    {"maxError", "E", "Until a power iteration would move the normalised ranks less than E (1e-6)",
     .real = &options.max_error, .positive = true},
    {"tolerance", "T", "Or until each node's residual is within T (1e-3 when pushing)",
     .real = &options.tolerance},
    {"iterations", "K", "Or exactly K synchronous iterations, as in Graphalytics",
     .u32 = &options.iterations, .positive = true},
    {"maxIterations", "K", "Stop after K sweeps or rounds, converged or not",
     .u32 = &options.max_iterations, .positive = true},
    {"damping", "D", "The damping factor (default: 0.85)", .real = &options.damping,
     .positive = true},
    {"normalize", NULL, "Scale the ranks to sum 1", .flag = &options.normalize},
    {"weighted", NULL, "Pass rank on in proportion to the weights", .flag = &options.weighted},
    {"personalize", "FILE", "Jump only to the seeds in these 'id [weight]' lines; ranks sum to 1",
     .text = &seed_file},
    {"transposedGraph", NULL, "The input holds the edges reversed", .flag = &transposed},
    {0}};

static abel_status configure(app_run *run) {
  run->uses_weights = options.weighted;
  if (algorithm)
    options.algorithm = (abel_pagerank_algorithm)algorithm->value;
  else if (strcmp(cli_name(), "pagerank-push-cpu") == 0)
    options.algorithm = ABEL_PAGERANK_PUSH_ASYNC;
  /* In Galois no residual is then small enough, and its limit on iterations ends the run. */
  if (cli_was_given("tolerance") && options.tolerance == 0) {
    options.tolerance = TIGHTEST_GOAL;
    if (!options.max_iterations) options.max_iterations = GALOIS_ITERATION_LIMIT;
  }
  if (options.iterations) cli_ignore("algo maxIterations", "beside -iterations");
  abel_pagerank_options settled; /* only to refuse bad flags before a long load */
  return abel_pagerank_settle(&settled, &options);
}

static abel_status prepare(app_run *run) {
  if (run->graph->weights_unread && !cli_read_options().no_weights && !strstr(cli_name(), "-cpu"))
    cli_note("any weights are ignored; -weighted heeds them, and -edgeType=void silences this");
  if (options.weighted && !abel_out_edges(run->graph)->weights.type)
    cli_ignore("weighted", "here, as the graph has no weights");
  abel_status status =
      seed_file ? read_node_file(&seeds, run, seed_file, "seed", LINE_OF_ID_WEIGHT) : ABEL_OK;
  if (status) return status;
  options.seeds = seeds.nodes;
  options.seed_weights = seeds.weights;
  options.seed_count = seeds.count;
  if (transposed) return abel_graph_transpose(run->runtime, run->graph);
  bool pulls = options.algorithm <= ABEL_PAGERANK_PULL || options.iterations;
  return pulls ? app_load_in_edges(run) : ABEL_OK;
}

static abel_status solve(app_run *run) {
  return abel_pagerank(&run->result, run->runtime, run->graph, &options);
}

static abel_status report(const app_run *run) { return report_summary(run, RANKS); }

/* Stopping at the user's own limit is no failure, as in Galois. */
static abel_status check(app_run *run) {
  abel_status status = abel_pagerank_check(run->runtime, run->graph, run->result, &options);
  uint64_t sweeps =
      abel_stat_value(run->runtime, "PageRank", "Rounds") / (run->trials ? run->trials : 1);
  if (status != ABEL_ERROR_CHECK || options.iterations || !sweeps ||
      sweeps != options.max_iterations)
    return status;
  fprintf(stderr, "%s: warning: not converged after -maxIterations %u\n", cli_name(),
          options.max_iterations);
  return ABEL_OK;
}

static abel_status conclude(app_run *run, abel_status status) {
  (void)run;
  release_node_file(&seeds);
  return status;
}

int main(int argc, char **argv) {
  static const app pagerank = {.summary =
                                   "PageRank, on Galois' scale: rank = 0.15 + 0.85 * incoming.",
                               .example = "web.gr -normalize -o ranks.txt",
                               .heading = "rank",
                               .flags = flags,
                               .configure = configure,
                               .prepare = prepare,
                               .solve = solve,
                               .report = report,
                               .check = check,
                               .conclude = conclude};
  return app_main(&pagerank, argc, argv);
}
