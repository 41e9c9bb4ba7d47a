#include "cli/app.h"

#include "cli/progress.h"
#include "cli/statistics.h"
#include "graphs/graph.h"
#include "graphs/io/input.h"
#include "graphs/io/packer.h"
#include "graphs/values.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/edges.h>
#include <abel/trace.h>

#include <inttypes.h>
#include <malloc.h>
#include <string.h>

static struct {
  const char *start;
  const char *output;
  const char *csv;
  const char *stat_file;
  const char *trace_file;
  uint32_t trials;
  bool symmetric;
  bool no_verify;
} given;

static const cli_option app_flags[] = {
    {"startNode", "ID", "Where a search starts (default: the first node)", .text = &given.start},
    {"o", "FILE", "Write an 'id value' line for each node; - for standard output",
     .text = &given.output},
    {"csv", "FILE", "The same as CSV, with a header and quotes", .text = &given.csv},
    {"symmetricGraph", NULL, "A promise that each edge has a reverse of equal weight",
     .flag = &given.symmetric},
    {"noverify", NULL, "Skip the independent check of the result", .flag = &given.no_verify},
    {"trials", "N", "Run N times, and print each time", .u32 = &given.trials, .positive = true},
    {"statFile", "FILE", "Write the statistics there", .text = &given.stat_file,
     .may_be_empty = true},
    {"trace", "FILE", "Write a timeline of the loops, for Perfetto", .text = &given.trace_file},
    {0}};

abel_status app_find_node(abel_node *node, const app_run *run, const char *flag, const char *id,
                          abel_node fallback) {
  *node = fallback;
  abel_status status = id ? abel_graph_find_node(node, run->graph, id) : ABEL_OK;
  return status ? abel_fail(status, "-%s: %s", flag, abel_error()) : ABEL_OK;
}

abel_status app_load_in_edges(const app_run *run) {
  const abel_csr *in;
  return abel_in_edges(&in, run->runtime, run->graph);
}

abel_status app_notice_symmetry(app_run *run) {
  if (!abel_known_in_edges(run->graph) && abel_graph_is_symmetric(run->runtime, run->graph))
    abel_graph_assume_symmetric(run->graph);
  return ABEL_OK;
}

abel_status app_refuse_asymmetry(void) {
  return abel_fail(ABEL_ERROR_INPUT,
                   "the graph is not symmetric; drop -symmetricGraph, or use -symmetrize");
}

/* A fault that an algorithm finds in the graph does not know the file. */
static abel_status name_input(abel_status status, const app_run *run) {
  const char *name = abel_input_name(run->input);
  bool named = strncmp(abel_error(), name, strlen(name)) == 0 && abel_error()[strlen(name)] == ':';
  if (status != ABEL_ERROR_INPUT || named) return status;
  return abel_fail(status, "%s: %s", name, abel_error());
}

static abel_status agreed(const app *self, abel_status status) {
  progress_end();
  return self->agree ? self->agree(status) : status;
}

static abel_status run_step(const app *self, app_run *run, const char *phase,
                            abel_status (*step)(app_run *)) {
  if (!step) return ABEL_OK;
  progress_begin(phase);
  return agreed(self, name_input(step(run), run));
}

/* Node 0 surprises no one, and is where Galois starts, so the statistics alone name that. */
static abel_status tell_start(const app_run *run) {
  if (!run->uses_start) return ABEL_OK;
  char buffer[ABEL_VALUE_TEXT_SIZE];
  const abel_ids *ids = &run->graph->ids;
  const char *id = abel_graph_node_id(run->graph, run->start, buffer);
  if (!given.start && !run->start_is_chosen && (ids->names || id_number(ids, run->start) != 0))
    cli_note("starting at node %s, the %s; -startNode ID chooses another", id,
             ids->names ? "first name in sorted order" : "lowest id");
  return abel_stat_param(run->runtime, NULL, "StartNode", id);
}

static void note_idle_flags(const app_run *run) {
  if (!run->uses_start) cli_ignore("startNode", "here, as this starts from no single node");
  if (!run->uses_weights && cli_read_options().weight_type)
    cli_ignore("edgeType", "here, as this uses no weights");
  if (run->serial && cli_runtime_options(false).threads > 1)
    cli_ignore("t", "by a serial algorithm");
}

static abel_status load(const app *self, app_run *run) {
  abel_read_options options = cli_read_options();
  options.no_weights |= !run->uses_weights;
  options.weight_names = run->weight_names;
  progress_begin("Reading");
  abel_status status =
      agreed(self, self->read ? self->read(run, &options)
                              : cli_read_graph(&run->graph, run->runtime, run->input, &options));
  if (status) return status;
  const abel_csr *csr = abel_out_edges(run->graph);
  if (!self->read) run->edges = csr->edges;
  fprintf(run->out, "Read %u nodes, %" PRIu64 " edges\n", csr->nodes, run->edges);
  if (given.symmetric) abel_graph_assume_symmetric(run->graph);
  if (run->uses_start && csr->nodes == 0)
    return name_input(abel_fail(ABEL_ERROR_INPUT, "the graph has no node to start from"), run);
  status = app_find_node(&run->start, run, "startNode", given.start, 0);
  if (!status) status = run_step(self, run, "Preparing", self->prepare);
  return status ? status : agreed(self, tell_start(run));
}

static abel_status run_trials(const app *self, app_run *run) {
  uint32_t trials = run->trials ? run->trials : 1;
  double total = 0;
  for (uint32_t trial = 0; trial < trials; trial++) {
    abel_free(run->result.data);
    run->result.data = NULL;
    abel_graph_drop_bins(run->graph); /* building them is a part of every trial */
    abel_status status = run_step(self, run, "Preparing", self->reset);
    double start = abel_seconds();
    if (!status) status = run_step(self, run, "Computing", self->solve);
    double seconds = abel_seconds() - start;
    if (status) return status;
    total += seconds;
    if (run->trials) fprintf(run->out, "Trial Time: %.6f\n", seconds);
  }
  abel_status status = agreed(self, abel_stat_time(run->runtime, NULL, "Timer_0", total / trials));
  return status ? status : run_step(self, run, "Finishing", self->finish);
}

static abel_status verify(const app *self, app_run *run) {
  if (given.symmetric && !abel_graph_is_symmetric(run->runtime, run->graph))
    return name_input(app_refuse_asymmetry(), run);
  abel_status status = run_step(self, run, "Verifying", self->check);
  if (run->partial && !run->unchecked) fprintf(run->out, "Checking %s.\n", run->partial);
  if (!status && run->unchecked) cli_note("the result is not verified: %s", run->unchecked);
  if (!status && !run->unchecked && self->verified) fprintf(run->out, "%s\n", self->verified);
  return status;
}

static abel_status write_result(const app *self, const app_run *run, const char *heading,
                                const char *path) {
  if (!path) return ABEL_OK;
  if (run->out == stdout) progress_begin("Writing");
  const abel_value_lines lines = {run->graph, run->result, 0, run->labels, heading};
  return agreed(self, self->write ? self->write(run, heading, path)
                                  : abel_write_value_lines(run->runtime, lines, path));
}

/* One file that fails is no reason to lose the other. */
static abel_status write_results(const app *self, const app_run *run) {
  abel_status status = write_result(self, run, NULL, given.output);
  char message[ABEL_MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s", abel_error());
  abel_status later = write_result(self, run, run->heading, given.csv);
  return status ? abel_fail(status, "%s", message) : later;
}

static const char *find_name_with_blank(const abel_graph *graph) {
  for (abel_node node = 0; graph->ids.names && node < abel_out_edges(graph)->nodes; node++)
    if (strpbrk(graph->ids.names + graph->ids.numbers[node], " \t"))
      return graph->ids.names + graph->ids.numbers[node];
  return NULL;
}

static void suggest_csv(const app_run *run) {
  if (!given.output) return;
  char content[PATH_MAX];
  abel_unpacked_name(content, given.output);
  const char *name = given.csv ? NULL : find_name_with_blank(run->graph);
  if (abel_has_suffix(content, ".csv"))
    cli_note("-o writes 'id value' lines, whatever the suffix; -csv %s writes CSV", given.output);
  else if (name)
    cli_note("names such as '%.60s' hold blanks, which -o does not quote; -csv FILE does", name);
}

static abel_status check_outputs(const app_run *run) {
  const cli_output outputs[] = {
      {"-o", given.output, true},   {"-csv", given.csv, true}, {"-statFile", given.stat_file},
      {"-trace", given.trace_file}, run->own_outputs[0],       run->own_outputs[1]};
  return run->silent ? ABEL_OK
                     : cli_check_outputs(run->runtime, run->input, outputs, COUNT_OF(outputs));
}

static abel_status run_app(const app *self, app_run *run, char **argv) {
  double start = abel_seconds();
  abel_status status = agreed(self, self->configure ? self->configure(run) : ABEL_OK);
  if (!status) note_idle_flags(run);
  const abel_runtime_options options = cli_runtime_options(run->serial);
  if (!status)
    status = (self->create_runtime ? self->create_runtime : abel_runtime_create)(&run->runtime,
                                                                                 &options);
  if (!status) progress_watch(run->runtime);
  if (!status) status = agreed(self, check_outputs(run));
  if (!status)
    status =
        agreed(self, given.trace_file && !run->silent ? abel_trace_start(run->runtime) : ABEL_OK);
  if (!status) status = load(self, run);
  if (!status) status = run_trials(self, run);
  if (!status) status = agreed(self, name_input(self->report(run), run));
  if (!status && !given.no_verify) status = verify(self, run);
  if (!status) suggest_csv(run);
  if (!status) status = write_results(self, run);
  if (status) return status;
  status = abel_stat_time(run->runtime, NULL, "TimerTotal", abel_seconds() - start);
  if (!status && given.trace_file && !run->silent)
    status = app_write_file(run->runtime, abel_trace_write, given.trace_file);
  return agreed(self,
                status || run->silent ? status : app_write_statistics(run, argv, given.stat_file));
}

/* By default glibc hands freed arrays of a few hundred kilobytes back at once, and on a small graph
 * most time then goes to faulting them in again. A library must leave this alone, but a program
 * need not. */
static void keep_small_arrays(void) {
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
}

int app_main(const app *self, int argc, char **argv) {
  static const cli_option none[] = {{0}};
  const cli_option *const tables[] = {self->flags ? self->flags : none,
                                      self->more_flags[0] ? self->more_flags[0] : none,
                                      self->more_flags[1] ? self->more_flags[1] : none,
                                      self->more_flags[2] ? self->more_flags[2] : none,
                                      self->more_flags[3] ? self->more_flags[3] : none,
                                      app_flags,
                                      cli_input_flags,
                                      cli_runtime_flags,
                                      NULL};
  const cli_program program = {self->summary, "INPUT", self->example, 1, 1, tables};
  keep_small_arrays();
  cli_arguments arguments;
  abel_status status = agreed(self, cli_parse(&arguments, &program, argc, argv));
  if (status || arguments.answered) return cli_exit_status(status);

  app_run run = {arguments.operands[0],
                 given.symmetric,
                 given.output || given.csv,
                 .heading = self->heading,
                 .uses_weights = self->uses_weights,
                 .uses_start = self->uses_start,
                 .trials = given.trials,
                 .out = cli_report_stream(given.csv) == stderr ? stderr
                                                               : cli_report_stream(given.output)};
  status = given.output && given.csv && strcmp(given.output, given.csv) == 0
               ? abel_fail(ABEL_ERROR_ARGUMENT, "-o and -csv cannot both go to %s", given.csv)
               : run_app(self, &run, argv);
  if (self->conclude) status = self->conclude(&run, status);
  abel_free(run.result.data);
  abel_graph_destroy(run.graph);
  abel_runtime_destroy(run.runtime);
  return cli_exit_status(status);
}
