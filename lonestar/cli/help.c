#include "lonestar/cli/help.h"

#include <stdio.h>

enum { HELP_COLUMN = 28 };

static void print_row(const char *lead, const char *name, const char *argument, const char *help) {
  int width = printf("%s%s %s", lead, name, argument ? argument : "");
  printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", help);
}

static void print_option(const cli_option *option) {
  if (option->name)
    print_row("  -", option->name, option->argument, option->help);
  else
    printf("  %s\n", option->help);
  for (const cli_choice *choice = option->choices; choice && choice->name; choice++)
    if (choice->help)
      print_row(option->name ? "      " : "    -", choice->name, NULL, choice->help);
}

void cli_print_help(const cli_program *program) {
  printf("%s\n\nUsage:   %s [flags] %s\nExample: %s %s\n", program->summary, cli_name(),
         program->operands, cli_name(), program->example);
  for (const cli_option *const *table = program->tables; *table; table++) {
    if ((*table)->help) putchar('\n');
    for (const cli_option *option = *table; option->help; option++)
      if (*option->help) print_option(option);
  }
  print_row("  -", "help, -version", NULL, "Print this text, or the version");
}
