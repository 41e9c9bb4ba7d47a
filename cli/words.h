#ifndef ABEL_CLI_WORDS_H
#define ABEL_CLI_WORDS_H

#include <abel/status.h>

/* The arguments, ending in NULL, with each "@file" replaced by the words in that file. Quotes keep
 * spaces in a word. An argument that names no file stays as it is. They last until exit. */
abel_status cli_expand_words(char ***words, int argc, char **argv);

#endif
