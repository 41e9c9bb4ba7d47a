/* Edge lists that span many scan blocks, so that several threads parse them. */
#include "tests/formats/reading.h"

#include <inttypes.h>
#include <stdio.h>

TestSuite(large_texts, .fini = remove_scratch);

enum { ROWS = 60000, NODES = 20011, ID_SIZE = 64 };

typedef void speller(char id[ID_SIZE], uint64_t node);

static void spell_dense(char id[ID_SIZE], uint64_t node) {
  snprintf(id, ID_SIZE, "%" PRIu64, 3 * node);
}

static void spell_sparse(char id[ID_SIZE], uint64_t node) {
  snprintf(id, ID_SIZE, "%" PRIu64, scramble(node + 1));
}

static void spell_name(char id[ID_SIZE], uint64_t node) {
  static const char *const stems[] = {"n", "Bodø ", "#", "a,b;", "5' 9\" ", "\"\""};
  snprintf(id, ID_SIZE, "%s%" PRIu64, stems[node % COUNT_OF(stems)], node);
}

static uint64_t end_of(uint64_t row, int end) { return end ? scramble(row) % NODES : row % NODES; }

/* Each row's weight is its number. Rows in `damaged`, counted from 1, get `damage` instead. */
static const char *write_rows(speller *spell, const uint64_t damaged[2], const char *damage) {
  const char *path = scratch_path("rows");
  FILE *file = fopen(path, "we");
  cr_assert(file);
  for (uint64_t row = 0; row < ROWS; row++) {
    if (damaged && (row + 1 == damaged[0] || row + 1 == damaged[1])) {
      fputs(damage, file);
      continue;
    }
    for (int end = 0; end < 2; end++) {
      char id[ID_SIZE];
      spell(id, end_of(row, end));
      const char *quote = spell == spell_name ? "\"" : "";
      fputs(quote, file);
      for (const char *at = id; *at; at++) {
        if (*at == '"') fputc('"', file);
        fputc(*at, file);
      }
      fprintf(file, "%s,", quote);
    }
    fprintf(file, "%" PRIu64 "\n", row);
  }
  cr_assert(fclose(file) == 0);
  return path;
}

static void check_rows(const abel_graph *graph, speller *spell) {
  const abel_csr *csr = abel_out_edges(graph);
  cr_assert(csr->nodes == NODES && csr->edges == ROWS);
  for (uint64_t row = 0; row < ROWS; row++) {
    char id[ID_SIZE];
    char buffer[ABEL_VALUE_TEXT_SIZE];
    abel_node source;
    spell(id, end_of(row, 0));
    if (abel_graph_find_node(&source, graph, id)) cr_assert_fail("%s", abel_error());
    uint64_t edge = csr->offsets[source] + row / NODES;
    spell(id, end_of(row, 1));
    if (abel_value_u64(csr->weights, edge) != row ||
        strcmp(abel_graph_node_id(graph, csr->neighbours[edge], buffer), id) != 0)
      cr_assert_fail("row %" PRIu64 " is not in its place", row);
  }
}

static void read_write_and_read(speller *spell) {
  static const char *const copies[TEAMS] = {"x.el", "x.csv", "x.e"};
  const char *path = write_rows(spell, NULL, NULL);
  for (unsigned team = 0; team < TEAMS; team++) {
    abel_graph *graph = read_graph(team_runtime(team), path, NULL);
    check_rows(graph, spell);
    path = scratch_path(copies[team]);
    ASSERT_OK(abel_graph_write(team_runtime(team), graph, path, NULL));
    abel_graph_destroy(graph);
  }
  abel_graph *graph = read_graph(any_runtime(), path, NULL);
  check_rows(graph, spell);
  abel_graph_destroy(graph);
}

Test(large_texts, ids_with_gaps) { read_write_and_read(spell_dense); }
Test(large_texts, sparse_ids) { read_write_and_read(spell_sparse); }
Test(large_texts, names) { read_write_and_read(spell_name); }

Test(large_texts, the_first_bad_line_is_the_one_reported) {
  static const struct {
    uint64_t lines[2];
    const char *text;
  } damages[] = {{{2, 50000}, "2,x3,1\n"},
                 {{29000, 31000}, "2,3\n"},
                 {{45000, 59999}, "#REF!,3,1\n"},
                 {{ROWS}, "7"}};
  for (size_t i = 0; i < COUNT_OF(damages); i++) {
    const char *path = write_rows(spell_dense, damages[i].lines, damages[i].text);
    char place[ID_SIZE];
    snprintf(place, sizeof place, "rows:%" PRIu64 ": ", damages[i].lines[0]);
    abel_graph *graph;
    for (unsigned team = 0; team < TEAMS; team++)
      ASSERT_FAILS(abel_graph_read(&graph, team_runtime(team), path, NULL), ABEL_ERROR_INPUT,
                   place);
  }
}
