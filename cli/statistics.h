#ifndef ABEL_CLI_STATISTICS_H
#define ABEL_CLI_STATISTICS_H

#include "cli/app.h"

/* Adds Galois' PARAM rows, and writes the table to the file, or with NULL after the result lines.
 */
abel_status app_write_statistics(const app_run *run, char **argv, const char *path);

/* Makes what `write` gives a file that appears whole. */
abel_status app_write_file(abel_runtime *runtime, abel_status (*write)(abel_runtime *, FILE *),
                           const char *path);

#endif
