#include "graphs/graph.h"
#include "lonestar/common/summaries.h"

#include <abel/abel.h>

#include <string.h>

#define TUNED "Abel tunes this itself"

static const cli_choice galois_algorithms[] = {
    {"Foreach"}, {"Coloring"}, {"Locking"}, {"DelayUpdate"}, {0}};

static const cli_choice *algorithm;
static abel_leiden_options options;
static abel_communities found;
static bool writes_ids;
static const char *id_file = "output_CID_filename";
static double ignored_number;
static bool ignored_flag;

static const cli_option flags[] = {
    {"resolution", "R", "Higher gives smaller communities (default: 1)",
     .real = &options.resolution, .positive = true},
    {"seed", "N", "The same result for the same seed at any thread count, more slowly",
     .u64 = &options.seed},
    {"passes", "N", "Each starts from the one before (default: by the graph's size)",
     .u32 = &options.passes, .positive = true},
    /* Galois' own. */
    {"algo", "NAME", "", .choice = &algorithm, .choices = galois_algorithms},
    {"output_CID", NULL, "", .flag = &writes_ids},
    {"output_CID_filename", "FILE", "", .text = &id_file},
    {"c_threshold", "X", "", .real = &ignored_number, .ignored = TUNED},
    {"threshold", "X", "", .real = &ignored_number, .ignored = TUNED},
    {"max_iter", "N", "", .real = &ignored_number, .ignored = TUNED},
    {"min_graph_size", "N", "", .real = &ignored_number, .ignored = TUNED},
    {"randomness", "X", "", .real = &ignored_number, .ignored = TUNED},
    {"enable_VF", NULL, "", .flag = &ignored_flag, .ignored = TUNED},
    {0}};

static abel_status configure(app_run *run) {
  options.repeatable = cli_was_given("seed");
  run->labels = true;
  run->own_outputs[0] = (cli_output){"-output_CID", writes_ids ? id_file : NULL};
  return ABEL_OK;
}

/* A .gr file does not say what its four bytes a weight are, and these programs of Galois take
 * floats. */
static abel_status prepare(app_run *run) {
  abel_type *type = &run->graph->out->csr.weights.type;
  if (strstr(cli_name(), "-clustering-cpu") && *type == ABEL_U32 &&
      !cli_read_options().weight_type && !cli_symmetrizes() &&
      strcmp(abel_graph_format(run->graph), "gr") == 0)
    *type = ABEL_F32;
  return app_notice_symmetry(run);
}

static abel_status solve(app_run *run) {
  abel_status status = abel_leiden(&found, run->runtime, run->graph, &options);
  run->result = found.labels;
  return status;
}

static abel_status report(const app_run *run) {
  fprintf(run->out, "Phases : %u%sIter : %u\nFINAL MOD: %.6g\n", found.levels,
          strcmp(cli_name(), "leiden-clustering-cpu") == 0 ? "" : "\n", found.sweeps,
          found.modularity);
  abel_status status = report_labels(run, "communities");
  return status || !writes_ids
             ? status
             : abel_labels_write(run->runtime, run->graph, run->result.data, id_file);
}

static abel_status check(app_run *run) {
  run->partial = "that the communities are connected and have this modularity, not how good it is";
  return abel_leiden_check(run->runtime, run->graph, &found, &options);
}

int main(int argc, char **argv) {
  static const app leiden = {
      .summary = "Connected communities of high modularity, each labelled by its smallest id.",
      .example = "social.txt -resolution 1.5 -o communities.txt",
      .heading = "community",
      .flags = flags,
      .uses_weights = true,
      .verified = "Verification successful.",
      .configure = configure,
      .prepare = prepare,
      .solve = solve,
      .report = report,
      .check = check};
  return app_main(&leiden, argc, argv);
}
