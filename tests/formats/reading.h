/* Reading a text and comparing the outcome, as text, with what a test expects. */
#ifndef ABEL_TESTS_FORMATS_READING_H
#define ABEL_TESTS_FORMATS_READING_H

#include "tests/support/support.h"

typedef struct text_case {
  const char *name; /* of the file */
  const char *text;
  /* In node order, as in "1>2:0.5 2>3:7 (4)": ids, any weights, and then nodes without edges. */
  const char *graph;
  /* Part of the error if `graph` is NULL, or else of a note. NULL: there must be no note. */
  const char *words;
  abel_read_options options;
} text_case;

void check_cases(const text_case *cases, size_t count);
#define CHECK_CASES(...)                                                                           \
  check_cases((text_case[]){__VA_ARGS__}, sizeof((text_case[]){__VA_ARGS__}) / sizeof(text_case))

/* The same for a file that exists. It ignores the case's name and text. */
void check_file(const char *path, text_case expected);

const char *write_text(const char *name, const char *text);
abel_graph *read_graph(abel_runtime *runtime, const char *path, const abel_read_options *options);

/* Starts an empty list of notes, which `notes_taken` returns. */
abel_notes take_notes(void);
const char *notes_taken(void);

#endif
