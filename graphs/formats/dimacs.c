/* DIMACS: "p sp N M" and arcs "a u v w", as in the shortest-path and flow challenges, or
 * "p edge N M" and undirected edges "e u v", as in the clique challenge. */
#include "graphs/formats/format.h"
#include "graphs/text/assemble.h"

#include <inttypes.h>

typedef struct problem {
  uint64_t nodes;
  uint64_t edges;
  bool weighted;
} problem;

static bool is_remark(abel_line *line) {
  if (line_is_void(line)) return true;
  line->at += strspn(line->at, " \t");
  return *line->at == 'c' || *line->at == 'C';
}

static abel_line find_problem_line(const abel_input *input) {
  abel_line line = abel_first_line(input);
  while (line.at < line.limit && is_remark(&line)) next_line(&line);
  return line;
}

static bool recognises(const abel_input *input) {
  abel_line line = find_problem_line(input);
  if (abel_count_fields(line) != 4) return false;
  if (abel_take_word(&line, "p")) return true;
  /* Arcs without their problem line deserve this reader's message. */
  return abel_take_word(&line, "a") && abel_has_suffix(input->content, ".gr");
}

static abel_status read_problem(problem *found, abel_line *line) {
  abel_field kind;
  if (!abel_take_word(line, "p"))
    return abel_reject(line->input, line->at, "a line 'p sp NODES ARCS' must come first");
  abel_next_field(line, &kind);
  abel_status status = take_id(line, &found->nodes, "node count");
  if (!status) status = take_id(line, &found->edges, "count of arcs");
  if (!status) status = require_line_over(line);
  if (!status) status = abel_require_room(line, found->edges, sizeof "1 1", "arcs");
  next_line(line);
  abel_line arc = *line;
  while (arc.at < arc.limit && (is_remark(&arc) || abel_take_word(&arc, "n"))) next_line(&arc);
  found->weighted = abel_count_fields(arc) > 3 || abel_field_is(kind, "sp");
  return status;
}

static abel_status parse_arc(abel_scanner *scanner, const void *context) {
  const problem *declared = context;
  abel_line *line = &scanner->line;
  bool undirected = false;
  if (line->at[0] == 'a' && line->at[1] == ' ') {
    line->at += 2;
  } else if (is_remark(line) || abel_take_word(line, "n")) { /* n marks a flow's source or sink */
    return ABEL_OK;
  } else if (!abel_take_word(line, "a")) {
    undirected = abel_take_word(line, "e");
    if (!undirected)
      return abel_reject(line->input, line->at, "a line must start with a, e, n or c here");
  }
  uint64_t source = 0;
  uint64_t destination = 0;
  abel_number weight = {0, ABEL_NATURAL};
  abel_status status = take_node(line, &source, 1, declared->nodes);
  if (!status) status = take_node(line, &destination, 1, declared->nodes);
  if (!status && declared->weighted) status = take_weight(line, &weight);
  if (!status) status = require_line_over(line);
  if (status) return status;
  scanner->tally++;
  stage_edge(&scanner->stage, source, destination, weight);
  if (undirected && source != destination) stage_edge(&scanner->stage, destination, source, weight);
  return ABEL_OK;
}

static abel_status read_dimacs(abel_graph **graph, abel_input *input, const abel_format *format) {
  (void)format;
  problem declared = {0};
  abel_line line = find_problem_line(input);
  abel_status status = read_problem(&declared, &line);
  if (status) return status;
  abel_pile pile;
  uint64_t arcs;
  status = abel_scan_lines(&pile, &arcs, &(abel_scan){line, parse_arc, &declared});
  if (!status) status = abel_require_declared(input, arcs, declared.edges, "arcs");
  if (!status)
    status = abel_assemble_declared(graph, input, &pile,
                                    declared.weighted ? abel_pile_weight_type(&pile) : ABEL_NONE, 1,
                                    declared.nodes);
  abel_pile_destroy(&pile);
  return status;
}

static void write_dimacs(abel_writing *writing) {
  abel_output_print(writing->output, "p sp %u %" PRIu64 "\n", writing->csr.nodes,
                    writing->csr.edges);
  abel_write_edge_lines(writing, (abel_edge_lines){"a ", ' ', .always_weighted = true});
}

const abel_format abel_format_dimacs = {"dimacs",     ".dimacs ", read_dimacs,
                                        write_dimacs, recognises, ABEL_FROM_ONE};
