/* What all apps do alike: flags, loading, trials, checking, output and statistics. An app supplies
 * only its own steps, which run in the order of the fields below. */
#ifndef ABEL_CLI_APP_H
#define ABEL_CLI_APP_H

#include "cli/common.h"

typedef struct app_run {
  const char *input;
  bool promised_symmetric;
  bool writes; /* -o or -csv was given */
  /* `configure` may change these. */
  bool serial;
  bool uses_weights;
  bool uses_start;
  const char *weight_names;  /* as in abel_read_options */
  const char *heading;       /* what -csv calls the values */
  bool labels;               /* the result's values are nodes */
  bool silent;               /* another process writes the statistics */
  uint32_t trials;           /* 0: one, without a Trial Time line */
  cli_output own_outputs[2]; /* besides those that all apps have */
  FILE *out;                 /* for result lines: standard error under "-o -" */

  abel_runtime *runtime;
  abel_graph *graph;
  uint64_t edges; /* as read */
  abel_node start;
  bool start_is_chosen; /* by something other than -startNode */
  abel_values result;
  const char *unchecked; /* `check` may say why it could not */
  const char *partial;   /* or how far it went, which is printed after "Checking " */
} app_run;

/* Only `solve`, `report` and `check` are required. */
typedef struct app {
  const char *summary;
  const char *example;
  const char *heading;
  const cli_option *flags;
  const cli_option *more_flags[4];
  bool uses_weights;
  bool uses_start;
  const char *verified; /* printed after a passed check, or NULL */

  abel_status (*agree)(abel_status status); /* after each step, with other processes */
  abel_status (*configure)(app_run *run);   /* with the flags parsed and nothing loaded */
  abel_status (*create_runtime)(abel_runtime **runtime, const abel_runtime_options *options);
  /* Sets `edges` and `graph`, which need hold only the nodes. */
  abel_status (*read)(app_run *run, const abel_read_options *options);
  abel_status (*prepare)(app_run *run); /* the rest of loading, outside the timer */
  abel_status (*reset)(app_run *run);   /* before each trial, likewise */
  abel_status (*solve)(app_run *run);   /* sets the result */
  abel_status (*finish)(app_run *run);  /* after the last trial */
  abel_status (*report)(const app_run *run);
  abel_status (*check)(app_run *run);
  /* As CSV if there is a heading. */
  abel_status (*write)(const app_run *run, const char *heading, const char *path);
  abel_status (*conclude)(app_run *run, abel_status status); /* whatever has failed */
} app;

int app_main(const app *self, int argc, char **argv);

/* The node that a flag names, or `fallback` if it was not given. */
abel_status app_find_node(abel_node *node, const app_run *run, const char *flag, const char *id,
                          abel_node fallback);

/* For `weight_names`, where weights limit what an edge carries. */
#define APP_CAPACITIES "capacity,cap,bandwidth,width,throughput"

/* Builds the in-edges, as a part of loading. */
abel_status app_load_in_edges(const app_run *run);

/* Finds out whether the graph is symmetric, as a part of loading. */
abel_status app_notice_symmetry(app_run *run);

/* The failure for a -symmetricGraph that is not true. */
abel_status app_refuse_asymmetry(void);

#endif
