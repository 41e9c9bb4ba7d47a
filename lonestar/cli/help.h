#ifndef ABEL_LONESTAR_CLI_HELP_H
#define ABEL_LONESTAR_CLI_HELP_H

#include "lonestar/cli/options.h"

void cli_print_help(const cli_program *program);

#endif
