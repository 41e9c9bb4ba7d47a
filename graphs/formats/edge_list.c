/* One edge a row: SNAP, CSV, TSV, Graphalytics and PBBS' edge arrays. One reader takes them all. */
#include "graphs/formats/edge_list.h"

#include "graphs/formats/format.h"
#include "graphs/text/assemble.h"
#include "runtime/util.h"

#include <inttypes.h>
#include <stdio.h>

static abel_status reject_width(const abel_edge_list *list, abel_line row) {
  uint64_t width = abel_count_fields(row);
  return abel_reject(
      row.input, row.at, "this line has %" PRIu64 " field%s, and the others %" PRIu64 "%s", width,
      width == 1 ? "" : "s", list->table.columns,
      list->ragged ? "" : "; if it is no edge list, give -format adjacency or metis");
}

/* Says what else might be meant where a row does not parse. */
static abel_status explain(const abel_edge_list *list, abel_line row, bool at_node) {
  if (abel_count_fields(row) != list->table.columns &&
      (!list->ragged || abel_count_fields(row) < 2))
    return reject_width(list, row);
  if (!at_node || row.names) return ABEL_ERROR_INPUT;
  return abel_fail(ABEL_ERROR_INPUT, "%s; -format names takes any text as a node", abel_error());
}

static abel_status read_columns(abel_scanner *scanner, const abel_edge_list *list, uint64_t ends[2],
                                abel_number *weight) {
  const abel_table *table = &list->table;
  abel_line *line = &scanner->line;
  const abel_line row = *line;
  uint64_t last = max_u64(max_u64(table->source, table->destination),
                          table->weight == ABEL_NO_COLUMN ? 0 : table->weight);
  for (uint64_t column = 0; column <= last; column++) {
    abel_field unused;
    bool at_node = column == table->source || column == table->destination;
    abel_status status = ABEL_OK;
    if (at_node)
      status = take_key(line, &ends[column == table->destination]);
    else if (column == table->weight)
      status = take_weight(line, weight);
    else
      abel_next_field(line, &unused);
    if (status) return explain(list, row, at_node);
  }
  /* Without this, weights on only some rows, or an adjacency list, would pass unseen. */
  bool may_differ = list->ragged && (table->columns > 2 || line->input->options.no_weights);
  uint64_t rest = abel_count_fields(*line);
  if (may_differ || last + 1 + rest == table->columns) return ABEL_OK;
  /* A table may leave its last cells empty. */
  return line->delimiter != ' ' && last + 1 + rest < table->columns ? ABEL_OK
                                                                    : reject_width(list, row);
}

/* Rows of two or three short numbers are nearly all that there is to read. */
ABEL_INLINE bool read_plain_row(abel_line *line, const abel_table *table, uint64_t ends[2],
                                abel_number *weight) {
  abel_line ahead = {.at = line->at, .delimiter = line->delimiter};
  uint64_t third = 0;
  if (line->names || table->source != 0 || table->columns > 3 || table->destination != 1 ||
      !take_short_number(&ahead, &ends[0]) || !take_short_number(&ahead, &ends[1]) ||
      (table->columns == 3 && !take_short_number(&ahead, &third)) || *ahead.at != '\n')
    return false;
  if (table->weight == 2) weight->bits = third;
  line->at = ahead.at;
  return true;
}

static abel_status parse_row(abel_scanner *scanner, const void *context) {
  const abel_edge_list *list = context;
  uint64_t ends[2] = {0};
  abel_number weight = {0, ABEL_NATURAL};
  if (!read_plain_row(&scanner->line, &list->table, ends, &weight)) {
    if (line_is_void(&scanner->line)) return ABEL_OK;
    abel_status status = read_columns(scanner, list, ends, &weight);
    if (status) return status;
  }
  if (list->destination_shift && ends[1] >= UINT64_MAX - list->destination_shift)
    return abel_reject(scanner->line.input, scanner->line.at, "the second id is too large");
  ends[1] += list->destination_shift;
  scanner->tally++;
  stage_edge(&scanner->stage, ends[0], ends[1], weight);
  if (list->mirrored && ends[0] != ends[1]) stage_edge(&scanner->stage, ends[1], ends[0], weight);
  return ABEL_OK;
}

abel_status abel_judge_size_row(const abel_table *table, uint64_t most_id, uint64_t rows) {
  const abel_input *input = table->body.input;
  if (table->columns == 2) {
    if (rows > 2 && table->declared_edges == rows - 1 &&
        most_id == max_u64(table->declared_nodes, table->declared_edges))
      abel_remark(input, table->size_row,
                  "taken as an edge; if it gives the node and edge counts, use -header");
    return ABEL_OK;
  }
  if (table->declared_edges != rows || table->declared_nodes < most_id)
    return abel_reject(input, table->size_row,
                       "this line has 2 fields, and the others %" PRIu64
                       "; nor does it count their nodes and %" PRIu64 " edges",
                       table->columns, rows);
  abel_remark(input, table->size_row, "taken as the node and edge counts, not an edge");
  return ABEL_OK;
}

void abel_remark_on_declared_rows(const abel_edge_list *list, uint64_t rows) {
  if (list->declared_rows && rows != list->declared_rows)
    abel_remark(list->table.body.input, NULL,
                "the header declares %" PRIu64 " edges, but the file has %" PRIu64,
                list->declared_rows, rows);
}

abel_status abel_scan_edge_list(abel_pile *pile, uint64_t *rows, const abel_edge_list *list) {
  abel_status status = abel_scan_lines(pile, rows, &(abel_scan){list->table.body, parse_row, list});
  return status || !list->table.size_row
             ? status
             : abel_judge_size_row(&list->table, pile->totals.most_id, *rows);
}

/* Files that were joined repeat their header, which among names reads as an edge. */
static void remark_on_repeated_header(const abel_graph *graph, const abel_table *table) {
  char name[64];
  abel_node node;
  snprintf(name, sizeof name, "%.*s", ABEL_QUOTE(table->source_heading));
  if (table->body.names && *name && !abel_graph_find_node(&node, graph, name))
    abel_remark(table->body.input, NULL,
                "'%s' is both in the header and a node; is the header repeated?", name);
}

abel_status abel_read_edge_list(abel_graph **graph, uint64_t *rows, abel_input *input,
                                const abel_edge_list *list) {
  const abel_table *table = &list->table;
  abel_pile pile;
  abel_status status = abel_scan_edge_list(&pile, rows, list);
  if (!status)
    status = abel_assemble_listed(graph, input, &pile,
                                  table->weight == ABEL_NO_COLUMN ? ABEL_NONE
                                                                  : abel_pile_weight_type(&pile),
                                  table->body.names);
  if (!status) remark_on_repeated_header(*graph, table);
  if (!status) (*graph)->weights_unread = input->options.no_weights && table->columns > 2;
  abel_pile_destroy(&pile);
  return status;
}

abel_status abel_find_edge_list(abel_edge_list *list, abel_input *input,
                                const abel_format *format) {
  if (format == &abel_format_konect) return abel_find_konect_list(list, input);
  *list = (abel_edge_list){.ragged = input->options.format != NULL};
  return abel_find_table(&list->table, input, format == &abel_format_names);
}

static abel_status read_rows(abel_graph **graph, abel_input *input, const abel_format *format) {
  abel_edge_list list;
  uint64_t rows;
  abel_status status = abel_find_edge_list(&list, input, format);
  return status ? status : abel_read_edge_list(graph, &rows, input, &list);
}

static void format_vertices(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const abel_writing *writing = context;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    abel_put_id(text, &writing->ids, node, ' ');
    abel_put_char(text, '\n');
  }
}

static void write_rows(abel_writing *writing) {
  const abel_format *format = writing->format;
  char delimiter = (char)format->variant;
  bool weighted = writing->csr.weights.type != ABEL_NONE;
  if (format == &abel_format_graphalytics)
    abel_output_formatted(abel_open_companion(writing, ".v"), writing->runtime, writing->csr.nodes,
                          format_vertices, writing);
  if (format == &abel_format_edge_array)
    abel_output_print(writing->output, "%sEdgeArray\n", weighted ? "Weighted" : "");
  /* A header keeps a first row of names from being taken for one. */
  if (format == &abel_format_csv || (writing->ids.names && format != &abel_format_graphalytics))
    abel_output_print(writing->output, "source%ctarget%.*s%s\n", delimiter, weighted, &delimiter,
                      weighted ? "weight" : "");
  abel_write_edge_lines(writing, (abel_edge_lines){.delimiter = delimiter});
}

const abel_format abel_format_edgelist = {"edgelist",         ".el .wel .txt .edges .edgelist ",
                                          read_rows,          write_rows,
                                          .edges_only = true, .variant = ' '};
const abel_format abel_format_csv = {
    "csv", ".csv ", read_rows, write_rows, .edges_only = true, .variant = ','};
const abel_format abel_format_tsv = {
    "tsv", ".tsv ", read_rows, write_rows, .edges_only = true, .variant = '\t'};
const abel_format abel_format_names = {
    "names", NULL, read_rows, write_rows, .edges_only = true, .variant = '\t'};
const abel_format abel_format_graphalytics = {"graphalytics", ".e ", read_rows, write_rows,
                                              .variant = ' '};
const abel_format abel_format_edgelist_from_one = {
    "edgelist1",        NULL,          read_rows, write_rows, .numbering = ABEL_FROM_ONE,
    .edges_only = true, .variant = ' '};
const abel_format abel_format_edge_array = {
    "edgearray",        NULL,          read_rows, write_rows, .numbering = ABEL_FROM_ZERO,
    .edges_only = true, .variant = ' '};
