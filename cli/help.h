/* What a program says about itself, all from its tables of options. */
#ifndef ABEL_CLI_HELP_H
#define ABEL_CLI_HELP_H

#include "cli/options.h"

typedef void cli_answer_fn(const cli_program *program);

/* For -help, -version, -help-man and -help-completion: what prints the answer. Otherwise NULL. */
cli_answer_fn *cli_answer_to(const char *word);

#endif
