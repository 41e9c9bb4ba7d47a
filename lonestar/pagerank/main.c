#include "lonestar/cli/app.h"
#include "lonestar/pagerank/solvers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { TOP = 20 };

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

static const cli_option flags[] = {
    {"algo", "NAME", "The algorithm:", .choice = &algorithm, .choices = algorithms},
    {"maxError", "E", "Until a power iteration would move the normalised ranks less than E (1e-6)",
     .real = &options.max_error, .positive = true},
    {"tolerance", "T", "Or until each node's residual is within T (1e-3 when pushing)",
     .real = &options.tolerance, .positive = true},
    {"iterations", "K", "Or exactly K synchronous iterations, as in Graphalytics",
     .u32 = &options.iterations, .positive = true},
    {"maxIterations", "K", "Stop pulling after K sweeps, converged or not",
     .u32 = &options.max_iterations, .positive = true},
    {"damping", "D", "The damping factor (default: 0.85)", .real = &options.damping,
     .positive = true},
    {"normalize", NULL, "Scale the ranks to sum 1", .flag = &options.normalize},
    {"transposedGraph", NULL, "The input holds the edges reversed", .flag = &transposed},
    {0}};

static abel_status configure(app_run *run) {
  (void)run;
  if (algorithm)
    options.algorithm = (abel_pagerank_algorithm)algorithm->value;
  else if (strcmp(cli_name(), "pagerank-push-cpu") == 0)
    options.algorithm = ABEL_PAGERANK_PUSH_ASYNC;
  abel_pagerank_options settled; /* only to refuse bad flags before a long load */
  return abel_pagerank_settle(&settled, &options);
}

static abel_status prepare(app_run *run) {
  if (transposed) return abel_graph_transpose(run->runtime, run->graph);
  bool pulls = options.algorithm <= ABEL_PAGERANK_PULL || options.iterations;
  return pulls ? app_load_in_edges(run) : ABEL_OK;
}

static abel_status solve(app_run *run) {
  return abel_pagerank(&run->result, run->runtime, run->graph, &options);
}

typedef struct top_list {
  size_t count;
  double too_low; /* the highest rank that failed to enter */
  struct {
    double rank;
    abel_node node;
  } entries[TOP + 1];
} top_list;

static double as_printed(double rank) {
  char text[ABEL_VALUE_TEXT_SIZE];
  snprintf(text, sizeof text, "%g", rank);
  return strtod(text, NULL);
}

/* Ranks compare as they are printed, so that rounding cannot take a tie from the lower id. */
static void offer_rank(top_list *top, abel_node node, double rank) {
  if (rank <= top->too_low) return;
  double printed = as_printed(rank);
  size_t at = top->count;
  for (; at > 0 && top->entries[at - 1].rank < printed; at--)
    top->entries[at] = top->entries[at - 1];
  top->entries[at].rank = printed;
  top->entries[at].node = node;
  if (at == TOP) top->too_low = rank;
  top->count += top->count < TOP;
}

static abel_status report(const app_run *run) {
  top_list top = {.too_low = -INFINITY};
  double sum = 0;
  double least = INFINITY;
  for (abel_node node = 0; node < abel_out_edges(run->graph)->nodes; node++) {
    double rank = abel_value_f64(run->result, node);
    sum += rank;
    if (rank < least) least = rank;
    offer_rank(&top, node, rank);
  }
  fprintf(run->out, "INFO: Max rank is %g\n", top.entries[0].rank);
  fprintf(run->out, "INFO: Min rank is %g\n", top.count ? least : 0);
  fprintf(run->out, "INFO: Sum is %g\nRank PageRank Id\n", sum);
  char id[ABEL_VALUE_TEXT_SIZE];
  for (size_t i = 0; i < top.count; i++)
    fprintf(run->out, "%zu: %g %s\n", i + 1, top.entries[i].rank,
            abel_graph_node_id(run->graph, top.entries[i].node, id));
  return ABEL_OK;
}

/* Stopping at the user's own limit is no failure, as in Galois. */
static abel_status check(const app_run *run) {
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

int main(int argc, char **argv) {
  static const app pagerank = {.summary =
                                   "PageRank, on Galois' scale: rank = 0.15 + 0.85 * incoming.",
                               .example = "web.gr -normalize -o ranks.txt",
                               .flags = flags,
                               .configure = configure,
                               .prepare = prepare,
                               .solve = solve,
                               .report = report,
                               .check = check};
  return app_main(&pagerank, argc, argv);
}
