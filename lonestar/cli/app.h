/* What all apps do alike: flags, loading, trials, checking, output and statistics. An app supplies
 * only its own steps, which run in the order of the fields below. */
#ifndef ABEL_LONESTAR_CLI_APP_H
#define ABEL_LONESTAR_CLI_APP_H

#include "lonestar/cli/common.h"

typedef struct app_run {
  bool serial;     /* `configure` may set it */
  uint32_t trials; /* and this; 0: one, without a Trial Time line */
  FILE *out;       /* for result lines: standard error under "-o -" */
  abel_runtime *runtime;
  abel_graph *graph;
  abel_node start;
  abel_values result;
} app_run;

typedef struct app {
  const char *summary;
  const char *example;
  const cli_option *flags;
  bool uses_weights;
  bool uses_start;
  const char *verified; /* printed after a passed check, or NULL */

  abel_status (*configure)(app_run *run); /* with the flags parsed and nothing loaded */
  abel_status (*prepare)(app_run *run);   /* the rest of loading, outside the timer */
  abel_status (*solve)(app_run *run);     /* sets the result */
  abel_status (*report)(const app_run *run);
  abel_status (*check)(const app_run *run);
} app;

int app_main(const app *self, int argc, char **argv);

/* The node that a flag names, or `fallback` if it was not given. */
abel_status app_find_node(abel_node *node, const app_run *run, const char *flag, const char *id,
                          abel_node fallback);

/* Builds the in-edges, as a part of loading. */
abel_status app_load_in_edges(const app_run *run);

#endif
