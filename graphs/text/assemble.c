#include "graphs/text/assemble.h"

#include "graphs/builder.h"
#include "graphs/formats/graphalytics.h"
#include "graphs/formats/sequence.h"
#include "graphs/text/spelling.h"
#include "graphs/text/unicode.h"
#include "graphs/text/used_ids.h"
#include "runtime/util.h"

#include <abel/do_all.h>

#include <inttypes.h>

typedef struct assembly {
  const abel_pile *pile;
  abel_dictionary dictionary;
  const abel_input *input;
} assembly;

abel_status abel_take_name(abel_line *line, uint64_t *key) {
  abel_field name;
  abel_status status = abel_take_field(line, &name, "node name");
  if (ABEL_UNLIKELY(line->guarded) && name.size && *name.text == '\'') {
    const abel_field bare = {name.text + 1, name.size - 1, false, name.has_doubled_quotes};
    if (abel_needs_guard(bare)) name = bare;
  }
  *key = name_key(name);
  if (status || name.size <= ABEL_LONGEST_NAME) return status;
  return abel_reject(line->input, name.text, "a name is longer than the limit of %d bytes",
                     ABEL_LONGEST_NAME);
}

/* A column at a time, so that the table's cache misses overlap. */
static void look_up_column(abel_node *nodes, const abel_dictionary *given, abel_column column,
                           size_t count) {
  const abel_dictionary dictionary = *given;
  for (size_t row = 0; row < count; row++)
    nodes[row] = look_up(&dictionary, column_at(column, row));
}

static void emit_packs(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const assembly *job = context;
  abel_node sources[ABEL_PACK_SIZE];
  abel_node destinations[ABEL_PACK_SIZE];
  for (uint64_t index = begin; index < end; index++) {
    const abel_pack pack = *job->pile->packs[index];
    if (pack.only_nodes) continue;
    look_up_column(sources, &job->dictionary, pack.sources, pack.count);
    if (!sink.neighbours) {
      for (size_t row = 0; row < pack.count; row++) abel_emit(&sink, sources[row], 0, 0);
      continue;
    }
    look_up_column(destinations, &job->dictionary, pack.destinations, pack.count);
    for (size_t row = 0; row < pack.count; row++)
      abel_emit(&sink, sources[row], destinations[row],
                number_as_weight((abel_number){column_at(pack.weights, row), pack.kind},
                                 sink.weights.type));
  }
}

static abel_status list_edges(abel_graph **graph, const assembly *job, abel_type weight_type) {
  abel_sequence *sequence = job->input->sequence;
  abel_status status =
      abel_sequence_create(sequence, job->input->runtime, job->pile->totals.edges, weight_type);
  for (uint64_t index = 0, edge = 0; index < job->pile->totals.packs && !status; index++) {
    const abel_pack *pack = job->pile->packs[index];
    if (pack->only_nodes) continue;
    look_up_column((abel_node *)sequence->sources.data + edge, &job->dictionary, pack->sources,
                   pack->count);
    look_up_column((abel_node *)sequence->destinations.data + edge, &job->dictionary,
                   pack->destinations, pack->count);
    for (size_t row = 0; row < pack->count; row++)
      set_weight_bits(
          sequence->weights, edge++,
          number_as_weight((abel_number){column_at(pack->weights, row), pack->kind}, weight_type));
  }
  return status ? status
                : abel_graph_create_edgeless(graph, job->input->runtime, job->dictionary.count);
}

static abel_status build(abel_graph **graph, const assembly *job, abel_type weight_type) {
  const abel_read_options *options = &job->input->options;
  if (weight_type && options->weight_type) weight_type = options->weight_type;
  const abel_edge_source source = {job->dictionary.count,
                                   options->no_weights ? ABEL_NONE : weight_type,
                                   job->pile->totals.packs, emit_packs, job};
  abel_status status = job->input->sequence ? list_edges(graph, job, source.weight_type)
                                            : abel_build_graph(graph, job->input->runtime, &source);
  if (!status) (*graph)->weights_unread = weight_type && options->no_weights;
  return status;
}

abel_status abel_assemble_declared(abel_graph **graph, const abel_input *input,
                                   const abel_pile *pile, abel_type weight_type, uint64_t first,
                                   uint64_t nodes) {
  const assembly job = {pile, {.first = first, .size = nodes, .count = (uint32_t)nodes}, input};
  abel_status status = abel_blame(input, abel_require_node_count(nodes, pile->totals.edges));
  if (!status) status = build(graph, &job, weight_type);
  if (!status) (*graph)->ids.first = first;
  return status;
}

static bool leaves_few_gaps(const abel_pile_totals *totals) {
  return totals->most_id < min_u64(totals->edges, UINT32_MAX);
}

/* It spares a look into the dictionary, and so a cache miss, for each end of each edge. */
static abel_status assemble_with_gaps(abel_graph **graph, const abel_input *input,
                                      const abel_pile *pile, abel_type weight_type) {
  abel_used_ids used = {.limit = UINT32_MAX};
  abel_status status = abel_mark_used_ids(&used, input->runtime, pile);
  if (!status) status = abel_assemble_declared(graph, input, pile, weight_type, 0, used.end);
  if (!status) (*graph)->unused_ids = (uint32_t)abel_count_unused_ids(&used, input->runtime);
  abel_unmap(&used.bits);
  return status;
}

/* Leaves `list` without bytes if the input has no vertex list. */
static abel_status open_vertex_list(abel_input *list, char path[PATH_MAX], abel_input *input) {
  const abel_read_options options = {.notes = input->options.notes};
  if (input->options.vertices)
    return abel_input_open(list, input->runtime, input->options.vertices, &options);
  *list =
      (abel_input){.runtime = input->runtime, .options = options, .name = "the archive's .v file"};
  if (!abel_has_suffix(input->content, ".e")) return ABEL_OK;
  list->bytes = input->vertex_list;
  input->vertex_list = (abel_mapping){0};
  if (list->bytes.data || !abel_find_beside_edges(path, input->path, ".v")) return ABEL_OK;
  return abel_input_open(list, input->runtime, path, &options);
}

static abel_status parse_vertex(abel_scanner *scanner, const void *context) {
  (void)context;
  if (line_is_void(&scanner->line)) return ABEL_OK;
  uint64_t key;
  abel_status status = take_key(&scanner->line, &key);
  if (!status) stage_node(&scanner->stage, key);
  return status;
}

static void require_listed(const abel_worker *worker, uint64_t index, void *context) {
  const assembly *job = context;
  const abel_pack *pack = job->pile->packs[index];
  for (size_t end = 0; end < (size_t)pack->count * (pack->only_nodes ? 1 : 2); end++) {
    uint64_t key = end < pack->count ? column_at(pack->sources, end)
                                     : column_at(pack->destinations, end - pack->count);
    if (look_up(&job->dictionary, key) != ABEL_NO_NODE) continue;
    abel_stop(
        worker,
        job->dictionary.names
            ? abel_reject(job->input, name_of_key(key).text, "node %.*s is not in the vertex list",
                          ABEL_QUOTE(name_of_key(key)))
            : abel_reject(job->input, NULL, "node %" PRIu64 " is not in the vertex list", key));
    return;
  }
}

static abel_status read_vertex_list(assembly *job, abel_ids *ids, abel_input *list, bool names) {
  abel_status status = abel_input_decode(list);
  if (status) return status;
  abel_scan scan = {.from = abel_first_line(list), .parse = parse_vertex};
  scan.from.names = names;
  if (names) scan.from.delimiter = '\t';
  abel_pile vertices;
  status = abel_scan_lines(&vertices, NULL, &scan);
  if (!status)
    status = abel_dictionary_create(&job->dictionary, ids, list->runtime, &vertices, names);
  abel_pile_destroy(&vertices);
  return status ? status
                : abel_do_all(list->runtime, job->pile->totals.packs, require_listed, job, NULL);
}

abel_status abel_assemble_listed(abel_graph **graph, abel_input *input, const abel_pile *pile,
                                 abel_type weight_type, bool names) {
  assembly job = {.pile = pile, .input = input};
  abel_ids ids = {0};
  abel_input list;
  char path[PATH_MAX];
  abel_status status = open_vertex_list(&list, path, input);
  if (!status && input->keeps_gaps && !names && !list.bytes.data &&
      leaves_few_gaps(&pile->totals)) {
    abel_input_close(&list);
    return assemble_with_gaps(graph, input, pile, weight_type);
  }
  if (!status)
    status = list.bytes.data
                 ? read_vertex_list(&job, &ids, &list, names)
                 : abel_blame(input, abel_dictionary_create(&job.dictionary, &ids, input->runtime,
                                                            pile, names));
  if (!status) status = abel_remark_on_twin_names(input, &ids, job.dictionary.count);
  if (!status) status = build(graph, &job, weight_type);
  if (status)
    abel_ids_release(&ids);
  else
    (*graph)->ids = ids;
  abel_dictionary_destroy(&job.dictionary);
  abel_input_close(&list);
  return status;
}
