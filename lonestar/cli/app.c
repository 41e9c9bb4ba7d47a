#include "lonestar/cli/app.h"

#include "graphs/mapping.h"
#include "graphs/text_output.h"
#include "lonestar/cli/progress.h"
#include "runtime/status.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

static struct {
  const char *start;
  const char *output;
  const char *stat_file;
  uint32_t trials;
  bool symmetric;
  bool no_verify;
} given;

static const cli_option app_flags[] = {
    {"startNode", "ID", "Where a search starts (default: the first node)", .text = &given.start},
    {"o", "FILE", "Write an 'id value' line for each node; - for standard output",
     .text = &given.output},
    {"symmetricGraph", NULL, "A promise that every edge has its reverse", .flag = &given.symmetric},
    {"noverify", NULL, "Skip the independent check of the result", .flag = &given.no_verify},
    {"trials", "N", "Run N times, and print each time", .u32 = &given.trials, .positive = true},
    {"statFile", "FILE", "Write the statistics there", .text = &given.stat_file},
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

static abel_status name_input(abel_status status, const char *input) {
  if (status != ABEL_ERROR_INPUT) return status;
  return abel_fail(status, "%s: %s", abel_input_name(input), abel_error());
}

static abel_status load(const app *self, app_run *run, const char *input) {
  abel_read_options options = cli_read_options();
  options.no_weights |= !self->uses_weights;
  abel_status status = cli_read_graph(&run->graph, run->runtime, input, &options);
  if (status) return status;
  const abel_csr *csr = abel_out_edges(run->graph);
  fprintf(run->out, "Read %u nodes, %" PRIu64 " edges\n", csr->nodes, csr->edges);
  if (given.symmetric) abel_graph_assume_symmetric(run->graph);
  if (self->uses_start && csr->nodes == 0)
    return name_input(abel_fail(ABEL_ERROR_INPUT, "the graph has no node to start from"), input);
  status = app_find_node(&run->start, run, "startNode", given.start, 0);
  progress_begin("Preparing");
  if (!status) status = self->prepare(run);
  progress_end();
  return status;
}

static abel_status run_trials(const app *self, app_run *run) {
  uint32_t trials = run->trials ? run->trials : 1;
  double total = 0;
  for (uint32_t trial = 0; trial < trials; trial++) {
    abel_free(run->result.data);
    run->result.data = NULL;
    progress_begin("Computing");
    double start = abel_seconds();
    abel_status status = self->solve(run);
    double seconds = abel_seconds() - start;
    progress_end();
    if (status) return status;
    total += seconds;
    if (run->trials) fprintf(run->out, "Trial Time: %.6f\n", seconds);
  }
  return abel_stat_time(run->runtime, NULL, "Timer_0", total / trials);
}

static abel_status verify(const app *self, const app_run *run) {
  progress_begin("Verifying");
  abel_status status = ABEL_OK;
  if (given.symmetric && !abel_graph_is_symmetric(run->runtime, run->graph))
    status = abel_fail(ABEL_ERROR_INPUT,
                       "the graph is not symmetric; drop -symmetricGraph, or use -symmetrize");
  if (!status) status = self->check(run);
  progress_end();
  if (!status && self->verified) fprintf(run->out, "%s\n", self->verified);
  return status;
}

static abel_status record_parameters(abel_runtime *runtime, const char *input, char **argv) {
  abel_text line = {0};
  for (char **word = argv; *word; word++) {
    abel_put_string(&line, *word);
    abel_put_char(&line, word[1] ? ' ' : '\0');
  }
  char threads[ABEL_VALUE_TEXT_SIZE];
  char host[HOST_NAME_MAX + 1] = "";
  snprintf(threads, sizeof threads, "%u", abel_thread_count(runtime));
  gethostname(host, sizeof host - 1);
  const char *rows[][2] = {{"CommandLine", line.data},
                           {"Threads", threads},
                           {"Hosts", "1"},
                           {"Input", input},
                           {"Hostname", host}};
  abel_status status = line.failed ? abel_out_of_memory() : ABEL_OK;
  for (size_t i = 0; i < sizeof rows / sizeof *rows && !status; i++)
    status = abel_stat_param(runtime, NULL, rows[i][0], rows[i][1]);
  free(line.data);
  return status;
}

static abel_status write_stat_file(abel_runtime *runtime, const char *path) {
  char *table = NULL;
  size_t size = 0;
  FILE *stream = open_memstream(&table, &size);
  if (!stream) return abel_out_of_memory();
  abel_status status = abel_stats_write(runtime, stream);
  fclose(stream);
  if (!status) {
    abel_output output;
    abel_output_open(&output, path);
    abel_output_write(&output, table, size);
    status = abel_output_close(&output);
  }
  free(table);
  return status;
}

static abel_status run_app(const app *self, app_run *run, const char *input, char **argv) {
  double start = abel_seconds();
  abel_status status = self->configure(run);
  if (!status) status = cli_create_runtime(&run->runtime, run->serial);
  if (!status) status = load(self, run, input);
  if (!status) status = name_input(run_trials(self, run), input);
  if (!status) status = self->report(run);
  if (!status && !given.no_verify) status = name_input(verify(self, run), input);
  if (!status && given.output) {
    if (run->out == stdout) progress_begin("Writing");
    status = abel_values_write(run->runtime, run->graph, run->result, given.output);
    progress_end();
  }
  if (!status) status = abel_stat_time(run->runtime, NULL, "TimerTotal", abel_seconds() - start);
  if (!status) status = record_parameters(run->runtime, input, argv);
  if (status) return status;
  return given.stat_file ? write_stat_file(run->runtime, given.stat_file)
                         : abel_stats_write(run->runtime, run->out);
}

int app_main(const app *self, int argc, char **argv) {
  const cli_option *const tables[] = {self->flags, app_flags, cli_input_flags, cli_runtime_flags,
                                      NULL};
  const cli_program program = {self->summary, "INPUT", self->example, 1, 1, tables};
  cli_arguments arguments;
  abel_status status = cli_parse(&arguments, &program, argc, argv);
  if (status || arguments.answered) return cli_exit_status(status);

  app_run run = {.trials = given.trials, .out = cli_report_stream(given.output)};
  status = run_app(self, &run, arguments.operands[0], argv);
  abel_free(run.result.data);
  abel_graph_destroy(run.graph);
  abel_runtime_destroy(run.runtime);
  return cli_exit_status(status);
}
