#include "cli/common.h"

#include "cli/progress.h"
#include "graphs/io/output.h"

#include <stdlib.h>
#include <string.h>

static abel_runtime_options runtime_options;

const cli_option cli_runtime_flags[] = {
    {"t", "N", "Threads (default: ABEL_THREADS, or all usable up to OMP_NUM_THREADS)",
     .u32 = &runtime_options.threads, .most = ABEL_MAX_THREADS},
    {"noPinning", NULL, "Let threads move between CPUs", .flag = &runtime_options.no_pinning},
    {"noNuma", NULL, "Leave NUMA placement to the system", .flag = &runtime_options.no_numa},
    {"noHugePages", NULL, "Do not ask for huge pages", .flag = &runtime_options.no_huge_pages},
    {"noSync", NULL, "Do not wait for written files to reach the disk",
     .flag = &runtime_options.no_sync},
    {0}};

abel_runtime_options cli_runtime_options(bool serial) {
  abel_runtime_options options = runtime_options;
  /* Galois too takes -t 0 for one thread. */
  if (serial || (cli_was_given("t") && !options.threads)) options.threads = 1;
  if (getenv("GALOIS_DO_NOT_BIND_THREADS")) options.no_pinning = true;
  return options;
}

abel_status cli_create_runtime(abel_runtime **runtime) {
  const abel_runtime_options options = cli_runtime_options(false);
  abel_status status = abel_runtime_create(runtime, &options);
  if (!status) progress_watch(*runtime);
  return status;
}

static const cli_choice edge_types[] = {{"void", ABEL_NONE, NULL},   {"int32", ABEL_I32, NULL},
                                        {"uint32", ABEL_U32, NULL},  {"int64", ABEL_I64, NULL},
                                        {"uint64", ABEL_U64, NULL},  {"float32", ABEL_F32, NULL},
                                        {"float64", ABEL_F64, NULL}, {0}};

static const cli_choice *edge_type;
static abel_read_options read_options;
static bool symmetrize;

const cli_option cli_input_flags[] = {
    {"format", "NAME", "The input's format, where its content leaves doubt",
     .text = &read_options.format},
    {"edgeType", "TYPE", "Weights are void, [u]int32, [u]int64, float32 or float64",
     .choice = &edge_type, .choices = edge_types},
    {"vertices", "FILE", "A list of all nodes (default: the .v beside a .e file)",
     .text = &read_options.vertices},
    {"header", NULL, "An edge list's first row is a header, whatever it looks like",
     .flag = &read_options.header},
    {"columns", "SRC,DST[,WEIGHT]", "A table's columns, by name or by number from 1",
     .text = &read_options.columns},
    {"symmetrize", NULL, "Treat the graph as undirected: add missing reverse edges",
     .flag = &symmetrize},
    {0}};

static abel_disk_options disk_options;
static const char *scratch_folders[ABEL_MOST_SCRATCH_FOLDERS];
static size_t scratch_count;

const cli_option cli_disk_flags[] = {
    {"memory", "SIZE", "The memory budget, such as 256M", .bytes = &disk_options.memory},
    {"scratch", "DIR",
     "Where to spill; repeat it for several disks (default: $TMPDIR, or /var/tmp)",
     .text = scratch_folders, .chosen_count = &scratch_count, .most = ABEL_MOST_SCRATCH_FOLDERS},
    {"noDirect", NULL, "Read through the page cache", .flag = &disk_options.no_direct},
    {"noIoUring", NULL, "Use plain reads", .flag = &disk_options.no_io_uring},
    {0}};

const abel_disk_options *cli_disk_options(void) {
  disk_options.scratch = scratch_folders[0];
  memcpy(disk_options.more_scratch, scratch_folders + 1, sizeof disk_options.more_scratch);
  return &disk_options;
}

static void print_note(const char *message, void *context) {
  (void)context;
  cli_note("%s", message);
}

abel_notes cli_notes(void) { return (abel_notes){print_note, NULL}; }

abel_read_options cli_read_options(void) {
  abel_read_options options = read_options;
  options.notes = cli_notes();
  if (edge_type) {
    options.weight_type = (abel_type)edge_type->value;
    options.no_weights = edge_type->value == ABEL_NONE;
  }
  return options;
}

bool cli_symmetrizes(void) { return symmetrize; }

abel_status cli_read_graph(abel_graph **graph, abel_runtime *runtime, const char *path,
                           const abel_read_options *options) {
  progress_begin("Reading");
  abel_status status = abel_graph_read(graph, runtime, path, options);
  if (!status && symmetrize) {
    progress_begin("Symmetrizing");
    status = abel_graph_symmetrize(runtime, *graph);
  }
  progress_end();
  return status;
}

abel_status cli_check_outputs(const abel_runtime *runtime, const char *input,
                              const cli_output *outputs, size_t count) {
  for (const cli_output *output = outputs; output < outputs + count; output++) {
    if (!output->path) continue;
    if (!output->may_replace_input && abel_is_same_file(output->path, input))
      return abel_fail(ABEL_ERROR_ARGUMENT, "%s would replace the input, %s", output->flag, input);
    for (const cli_output *earlier = outputs; earlier < output; earlier++)
      if (abel_is_same_file(earlier->path, output->path))
        return abel_fail(ABEL_ERROR_ARGUMENT, "%s and %s cannot both go to %s", earlier->flag,
                         output->flag, output->path);
    abel_status status = abel_output_try(runtime, output->path);
    if (status) return status;
  }
  return ABEL_OK;
}

FILE *cli_report_stream(const char *output) {
  /* With both thrown away, nothing can be mixed up, and a silenced run should stay silent. */
  if (!output || strcmp(output, "/dev/null") == 0) return stdout;
  return abel_is_standard_output(output) ? stderr : stdout;
}
