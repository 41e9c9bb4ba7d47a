#include "cli/help.h"

#include "runtime/util.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 28 };

/* A flag, or one of the values of the flag before it. Without a name it is a heading. */
typedef struct row {
  const char *name;
  const char *argument;
  const char *help;
  bool is_flag;
  bool indented;
} row;

static void go_through_rows(const cli_option *table, void (*print)(row)) {
  for (const cli_option *option = table; option->help; option++) {
    if (!*option->help) continue;
    print((row){option->name, option->argument, option->help, true, false});
    for (const cli_choice *choice = option->choices; choice && choice->name; choice++)
      if (choice->help) print((row){choice->name, NULL, choice->help, !option->name, true});
  }
}

static const cli_option own_flags[] = {
    {"help", NULL, "Print the flags; -help-man and -help-completion do so for man and bash"},
    {"version", NULL, "Print the version"},
    {0}};

static void print_help_row(row line) {
  if (!line.name) {
    printf("  %s\n", line.help);
    return;
  }
  int width = printf("%*s%s%s %s", line.indented ? 6 - line.is_flag * 2 : 2, "",
                     line.is_flag ? "-" : "", line.name, line.argument ? line.argument : "");
  printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", line.help);
}

static void print_help(const cli_program *program) {
  printf("%s\n\nUsage: %s [flags] %s\nExample: %s %s\n", program->summary, cli_name(),
         program->operands, cli_name(), program->example);
  for (const cli_option *const *table = program->tables; *table; table++) {
    if ((*table)->help) putchar('\n');
    go_through_rows(*table, print_help_row);
  }
  go_through_rows(own_flags, print_help_row);
}

static void print_roff(const char *before, const char *text, const char *after) {
  fputs(before, stdout);
  for (; *text; text++) printf(*text == '-' ? "\\-" : *text == '\\' ? "\\e" : "%c", *text);
  fputs(after, stdout);
}

static void print_man_row(row line) {
  if (!line.name) {
    print_roff(".PP\n\\&", line.help, "\n");
    return;
  }
  fputs(line.indented ? ".RS\n.TP\n" : ".TP\n", stdout);
  print_roff(line.is_flag ? "\\fB\\-" : "\\fB", line.name, "\\fR");
  if (line.argument) print_roff(" \\fI", line.argument, "\\fR");
  print_roff("\n\\&", line.help, line.indented ? "\n.RE\n" : "\n");
}

static void print_man_page(const cli_program *program) {
  print_roff(".TH ", cli_name(), " 1 \"\" \"Abel " ABEL_VERSION "\"\n.SH NAME\n");
  print_roff("", cli_name(), " \\- ");
  print_roff("", program->summary, "\n.SH SYNOPSIS\n");
  print_roff(".B ", cli_name(), "\n[\\fIflags\\fR] ");
  print_roff("", program->operands,
             "\n.SH OPTIONS\nFlags take one dash or two, as \\-x=v or \\-x v, in any order.\n");
  for (const cli_option *const *table = program->tables; *table; table++)
    go_through_rows(*table, print_man_row);
  go_through_rows(own_flags, print_man_row);
  print_roff(".SH EXAMPLE\n", cli_name(), " ");
  print_roff(
      "", program->example,
      "\n.SH EXIT STATUS\n0 for success, 1 for bad input or a failed check, 2 for bad usage.\n");
}

static void print_flag_name(row line) {
  if (line.name && line.is_flag) printf(" -%s", line.name);
}

/* Bash makes "=" a word of its own. Where nothing is offered, it falls back on file names. */
static void print_completion(const cli_program *program) {
  printf("_%s() {\n"
         "  local word=${COMP_WORDS[COMP_CWORD]} flag=${COMP_WORDS[COMP_CWORD - 1]} offers=\n"
         "  [[ $flag == = ]] && flag=${COMP_WORDS[COMP_CWORD - 2]}\n"
         "  [[ $word == -* ]] && offers='",
         cli_name());
  for (const cli_option *const *table = program->tables; *table; table++)
    go_through_rows(*table, print_flag_name);
  go_through_rows(own_flags, print_flag_name);
  puts("'");
  for (const cli_option *const *table = program->tables; *table; table++)
    for (const cli_option *option = *table; option->help; option++) {
      if (!option->name || !option->choices) continue;
      printf("  [[ ${flag/#--/-} == -%s ]] && offers='", option->name);
      for (const cli_choice *choice = option->choices; choice->name; choice++)
        printf(" %s", choice->name);
      puts("'");
    }
  printf("  mapfile -t COMPREPLY < <(compgen -W \"$offers\" -- \"${word#=}\")\n}\n"
         "complete -o default -F _%s %s\n",
         cli_name(), cli_name());
}

static void print_version(const cli_program *program) {
  (void)program;
  printf("%s (Abel) %s\n", cli_name(), ABEL_VERSION);
}

cli_answer_fn *cli_answer_to(const char *word) {
  static const struct {
    const char *name;
    cli_answer_fn *print;
  } answers[] = {{"help", print_help},
                 {"h", print_help},
                 {"version", print_version},
                 {"help-man", print_man_page},
                 {"help-completion", print_completion}};
  for (size_t i = 0; i < COUNT_OF(answers) && word[0] == '-'; i++)
    if (strcmp(word + (word[1] == '-' ? 2 : 1), answers[i].name) == 0) return answers[i].print;
  return NULL;
}
