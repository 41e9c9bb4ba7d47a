/* The command line of every program, parsed as Lonestar's is: one dash or two, "-x=v" or "-x v",
 * flags and operands in any order, "--" to end the flags, and "@file" for arguments in a file. */
#ifndef ABEL_CLI_OPTIONS_H
#define ABEL_CLI_OPTIONS_H

#include <abel/status.h>

/* Lists of choices, options and tables each end with an entry of zeros. */
typedef struct cli_choice {
  const char *name;
  int value;
  const char *help;
} cli_choice;

/* Set exactly one target. */
typedef struct cli_option {
  const char *name;     /* NULL with `choices`: each choice is a flag of its own */
  const char *argument; /* what -help calls the value */
  const char *help;     /* empty: -help leaves it out */
  bool *flag;
  const char **text;
  uint32_t *u32;
  int32_t *i32;
  uint64_t *u64;
  uint64_t *bytes; /* a size such as 256M */
  double *real;
  const cli_choice **choice;
  const cli_choice *choices;
  /* With it, `choice` is an array for a list parted by commas; or `text` is an array of `most`,
   * for a flag that may be repeated. */
  size_t *chosen_count;
  bool positive;            /* refuse zero and below */
  bool negative_is_endless; /* for `u64`, which is then UINT64_MAX */
  bool may_be_empty;        /* for `text`, which is then NULL, as Galois takes it */
  uint32_t most;            /* for `u32`; 0: no limit */
  const char *ignored;      /* why it never has an effect, for a note */
} cli_option;

enum { CLI_MOST_OPERANDS = 3 };

typedef struct cli_program {
  const char *summary;
  const char *operands; /* for the usage line */
  const char *example;  /* the arguments alone */
  unsigned least_operands;
  unsigned most_operands;
  const cli_option *const *tables;
} cli_program;

typedef struct cli_arguments {
  const char *operands[CLI_MOST_OPERANDS];
  unsigned count;
  bool answered; /* -help or -version was printed, and nothing is left to do */
} cli_arguments;

abel_status cli_parse(cli_arguments *parsed, const cli_program *program, int argc, char **argv);

bool cli_was_given(const char *name);

/* Notes each of these flags, parted by spaces, that was given: "-NAME is ignored" and then `why`.
 */
void cli_ignore(const char *names, const char *why);

/* The name that the program was called by, without its folder. */
const char *cli_name(void);

/* Tells the user something that is no error. */
void cli_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reports a failure, including one to write standard output, and gives the exit status. */
int cli_exit_status(abel_status status);

#endif
