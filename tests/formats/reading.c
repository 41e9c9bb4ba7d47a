#include "tests/formats/reading.h"

#include <stdio.h>
#include <stdlib.h>

static char notes[1 << 14];

static void add_note(const char *message, void *context) {
  (void)context;
  size_t length = strlen(notes);
  snprintf(notes + length, sizeof notes - length, "%s\n", message);
}

abel_notes take_notes(void) {
  *notes = '\0';
  return (abel_notes){add_note};
}

const char *notes_taken(void) { return notes; }

const char *write_text(const char *name, const char *text) {
  return write_scratch(name, text, strlen(text));
}

abel_graph *read_graph(abel_runtime *runtime, const char *path, const abel_read_options *options) {
  abel_graph *graph;
  ASSERT_OK(abel_graph_read(&graph, runtime, path, options));
  return graph;
}

/* Each item follows a space. */
static char *describe(const abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  char *text;
  size_t size;
  char buffer[ABEL_VALUE_TEXT_SIZE];
  FILE *stream = open_memstream(&text, &size);
  cr_assert(stream);
  bool *linked = test_array(csr->nodes, sizeof *linked);
  for (abel_node node = 0; node < csr->nodes; node++)
    for (uint64_t edge = csr->offsets[node]; edge < csr->offsets[node + 1]; edge++) {
      linked[node] = linked[csr->neighbours[edge]] = true;
      fprintf(stream, " %s>", abel_graph_node_id(graph, node, buffer));
      fputs(abel_graph_node_id(graph, csr->neighbours[edge], buffer), stream);
      if (csr->weights.type) fprintf(stream, ":%.20Lg", value_at(csr->weights, edge));
    }
  for (abel_node node = 0; node < csr->nodes; node++)
    if (!linked[node]) fprintf(stream, " (%s)", abel_graph_node_id(graph, node, buffer));
  free(linked);
  cr_assert(fclose(stream) == 0);
  return text;
}

void check_file(const char *path, text_case expected) {
  const char *label = expected.text ? expected.text : path;
  expected.options.notes = take_notes();
  abel_graph *graph;
  abel_status status = abel_graph_read(&graph, any_runtime(), path, &expected.options);
  if (!expected.graph) {
    cr_expect(failed_with(status, ABEL_ERROR_INPUT, expected.words), "%s\nexpected '%s', got '%s'",
              label, expected.words, status ? abel_error() : "a graph");
  } else if (status) {
    cr_expect_fail("%s\n%s", label, abel_error());
  } else {
    char *found = describe(graph);
    cr_expect(strcmp(found + (*found == ' '), expected.graph) == 0, "%s\ngave%s", label, found);
    cr_expect(expected.words ? strstr(notes, expected.words) != NULL : !*notes, "%s\nnotes: %s",
              label, notes);
    free(found);
  }
  abel_graph_destroy(graph);
}

void check_cases(const text_case *cases, size_t count) {
  for (size_t i = 0; i < count; i++) check_file(write_text(cases[i].name, cases[i].text), cases[i]);
}
