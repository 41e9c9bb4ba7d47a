/* What writing any format has in common: choosing it, fitting the ids to it, and saying what it
 * cannot hold. */
#include "graphs/builder.h"
#include "graphs/edge_walk.h"
#include "graphs/formats/format.h"
#include "graphs/io/packer.h"
#include "runtime/do_all.h"
#include "runtime/status.h"

#include <abel/bitset.h>

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

static void compose(char message[ABEL_MESSAGE_SIZE], const abel_writing *writing,
                    const char *format, va_list arguments) {
  int length = snprintf(message, ABEL_MESSAGE_SIZE, "%.1000s: ", writing->output->name);
  vsnprintf(message + length, ABEL_MESSAGE_SIZE - (size_t)length, format, arguments);
}

void abel_refuse(const abel_writing *writing, const char *format, ...) {
  char message[ABEL_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  compose(message, writing, format, arguments);
  va_end(arguments);
  if (!writing->output->status)
    writing->output->status = abel_fail(ABEL_ERROR_INPUT, "%s", message);
}

void abel_warn(const abel_writing *writing, const char *format, ...) {
  char message[ABEL_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  compose(message, writing, format, arguments);
  va_end(arguments);
  if (writing->notes.receive && !writing->output->status)
    writing->notes.receive(message, writing->notes.context);
}

static const char *sibling_path(char path[PATH_MAX + 16], const abel_writing *writing,
                                const char *suffix) {
  const abel_format *named = abel_format_of_suffix(writing->path);
  ptrdiff_t stem = named && named->write == writing->format->write
                       ? strrchr(writing->path, '.') - writing->path
                       : PATH_MAX;
  snprintf(path, PATH_MAX + 16, "%.*s%s", (int)stem, writing->path, suffix);
  return path;
}

abel_output *abel_open_companion(abel_writing *writing, const char *suffix) {
  abel_output *companion = &writing->companions[writing->companion_count++];
  char path[PATH_MAX + 16];
  if (writing->output->target[0] && !writing->output->packer) {
    abel_output_open(companion, writing->runtime, sibling_path(path, writing, suffix));
  } else {
    abel_refuse(writing, "%s takes several files, so it cannot be piped or compressed",
                writing->format->name);
    *companion = (abel_output){.file = -1, .status = ABEL_ERROR_INPUT};
  }
  return companion;
}

typedef struct spreading {
  abel_csr csr;
  abel_ids ids;
  uint64_t first; /* the id that gets position 0 */
} spreading;

static void emit_spread(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const spreading job = *(const spreading *)context;
  for (edge_walk at = walk_from(&job.csr, begin); at.edge < end; walk_on(&job.csr, &at))
    abel_emit(&sink, (abel_node)(id_number(&job.ids, at.source) - job.first),
              (abel_node)(id_number(&job.ids, job.csr.neighbours[at.edge]) - job.first),
              weight_bits(job.csr.weights, at.edge));
}

/* Puts each node at the position of its id, where the file's author chose the ids. */
static void place_nodes(abel_writing *writing, abel_store **spread) {
  spreading job = {writing->csr, writing->ids, writing->format->numbering == ABEL_FROM_ONE};
  writing->ids = (abel_ids){.first = job.first};
  if (writing->graph->unused_ids)
    abel_warn(writing, ABEL_UNUSED_IDS_NOTE, (uint64_t)writing->graph->unused_ids,
              (uint64_t)job.csr.nodes);
  if (!job.ids.chosen || job.csr.nodes == 0) return;
  if (job.ids.names) {
    abel_refuse(writing, "%s cannot hold names; -compact numbers the nodes and writes a map",
                writing->format->name);
    return;
  }
  bool raised = id_number(&job.ids, 0) < job.first;
  if (raised) job.first = 0;
  uint64_t largest = id_number(&job.ids, job.csr.nodes - 1);
  uint64_t nodes = largest - job.first + 1;
  if (abel_require_node_count(nodes, job.csr.edges))
    abel_refuse(writing,
                "the ids go up to %" PRIu64 ", and %s; -compact renumbers them and writes a map",
                largest, abel_error());
  if (raised)
    abel_warn(writing, "%s numbers nodes from 1, so each id is one higher", writing->format->name);
  if (nodes == job.csr.nodes || writing->output->status) return;
  abel_warn(writing, ABEL_UNUSED_IDS_NOTE, nodes - job.csr.nodes, nodes);
  writing->output->status = abel_build_store(
      spread, writing->runtime,
      &(abel_edge_source){(uint32_t)nodes, job.csr.weights.type, job.csr.edges, emit_spread, &job});
  if (*spread) writing->csr = (*spread)->csr;
}

static void format_map(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const abel_writing *writing = context;
  char buffer[ABEL_VALUE_TEXT_SIZE];
  for (abel_node node = (abel_node)begin; node < end; node++) {
    abel_put_u64(text, writing->ids.first + node);
    abel_put_char(text, ' ');
    abel_put_string(text, abel_graph_node_id(writing->graph, node, buffer));
    abel_put_char(text, '\n');
  }
}

static void write_map(abel_writing *writing, const char *path) {
  abel_output *map = &writing->companions[writing->companion_count++];
  writing->ids =
      (abel_ids){.first = writing->format->numbering == ABEL_FROM_ONE || writing->format->no_zero};
  abel_output_open(map, writing->runtime, path);
  abel_output_formatted(map, writing->runtime, writing->csr.nodes, format_map, writing);
}

typedef struct marking {
  const abel_csr *csr;
  uint64_t *linked;
} marking;

static void mark_ends(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const marking *job = context;
  for (edge_walk at = walk_from(job->csr, begin); at.edge < end; walk_on(job->csr, &at)) {
    abel_node destination = job->csr->neighbours[at.edge];
    if (!abel_bit_test(job->linked, at.source)) abel_bit_set(job->linked, at.source);
    if (!abel_bit_test(job->linked, destination)) abel_bit_set(job->linked, destination);
  }
}

static void warn_of_losses(const abel_writing *writing) {
  const abel_csr *csr = abel_out_edges(writing->graph);
  if (writing->format->unweighted && csr->weights.type)
    abel_warn(writing, "%s cannot hold weights, so they are left out", writing->format->name);
  abel_node ends[2];
  if (abel_graph_terminals(writing->graph, &ends[0], &ends[1]) &&
      writing->format != &abel_format_dimacs)
    abel_warn(writing,
              "%s cannot hold a flow's source and sink, which were its nodes %u and %u, "
              "counting from 0",
              writing->format->name, ends[0], ends[1]);
  if (!writing->format->edges_only || !writing->notes.receive) return;
  marking job = {csr, abel_bitset_create(writing->runtime, csr->nodes)};
  if (!job.linked) {
    writing->output->status = ABEL_ERROR_MEMORY;
    return;
  }
  abel_do_whole_blocks(writing->runtime, csr->edges, mark_ends, &job, NULL);
  uint64_t alone = csr->nodes - abel_bitset_count(writing->runtime, job.linked, csr->nodes);
  if (alone)
    abel_warn(writing, "%s lists only edges, so it leaves out nodes that have none: %" PRIu64,
              writing->format->name, alone);
  abel_free(job.linked);
}

static abel_status find_by_path(const abel_format **format, const char *path) {
  char content[PATH_MAX];
  abel_unpacked_name(content, path);
  *format = abel_format_of_suffix(content);
  const char *last = strrchr(content, '/');
  if (!*format && !strchr(last ? last : content, '.')) *format = &abel_format_gr;
  if (*format) return ABEL_OK;
  return abel_fail(ABEL_ERROR_ARGUMENT,
                   "%s: its suffix names no format; use one such as .gr, .el or .mtx, or -to NAME",
                   path);
}

abel_status abel_choose_output_format(const abel_format **format, const char *path,
                                      const char *name) {
  abel_status status = name ? abel_find_format(format, name) : find_by_path(format, path);
  if (status || !*format || (*format)->write) return status;
  return abel_fail(ABEL_ERROR_ARGUMENT,
                   "%s: %s is read but not written; use .graphml, .gml or .csv", path,
                   (*format)->name);
}

abel_status abel_write_and_count(abel_csr *written, abel_runtime *runtime, const abel_graph *graph,
                                 const char *path, const abel_write_options *given,
                                 const abel_disk_options *disk) {
  const abel_write_options options = given ? *given : (abel_write_options){0};
  abel_output outputs[1 + ABEL_MOST_COMPANIONS];
  abel_writing writing = {runtime,
                          graph,
                          *abel_out_edges(graph),
                          graph->ids,
                          .path = path,
                          .notes = options.notes,
                          .disk = disk,
                          .output = outputs,
                          .companions = outputs + 1};
  abel_status status = abel_choose_output_format(&writing.format, path, options.format);
  if (status) return status;
  char main_path[PATH_MAX + 16];
  if (writing.format->main_suffix && strcmp(path, "-") != 0)
    writing.path = sibling_path(main_path, &writing, writing.format->main_suffix);
  if (abel_is_same_file(writing.path, options.id_map))
    return abel_fail(ABEL_ERROR_ARGUMENT, "the graph and its map cannot both go to %s", path);
  abel_output_open(writing.output, runtime, writing.path);
  abel_store *spread = NULL;
  if (options.id_map)
    write_map(&writing, options.id_map);
  else if (writing.format->numbering != ABEL_ANY_IDS)
    place_nodes(&writing, &spread);
  if (!writing.output->status) writing.format->write(&writing);
  if (!writing.output->status) warn_of_losses(&writing);
  *written =
      (abel_csr){writing.csr.nodes, writing.csr.edges,
                 .weights.type = writing.format->unweighted ? ABEL_NONE : writing.csr.weights.type};
  abel_store_destroy(spread);
  return abel_output_close_all(outputs, 1 + writing.companion_count);
}

abel_status abel_graph_write(abel_runtime *runtime, const abel_graph *graph, const char *path,
                             const abel_write_options *options) {
  abel_csr written;
  return abel_write_and_count(&written, runtime, graph, path, options, NULL);
}
