/* The three files of Ligra and iPregel: .config holds "N" or "N M", .idx N start offsets of four or
 * eight bytes, and .adj M destinations and perhaps M int32 weights. */
#include "graphs/formats/format.h"
#include "graphs/text/line.h"
#include "graphs/validate.h"

#include <inttypes.h>
#include <stdio.h>

#define UNKNOWN UINT64_MAX

typedef struct parts {
  char paths[3][PATH_MAX];
  abel_input config;
  abel_input index;
  abel_input lists;
  uint64_t nodes;
  uint64_t edges;
} parts;

static abel_status open_part(abel_input *part, char path[PATH_MAX], const abel_input *input,
                             const char *suffix) {
  const char *own =
      abel_format_of_suffix(input->path) == &abel_format_ligra32 ? strrchr(input->path, '.') : NULL;
  snprintf(path, PATH_MAX, "%.*s%s", own ? (int)(own - input->path) : PATH_MAX / 2, input->path,
           suffix);
  *part = (abel_input){.runtime = input->runtime, .name = path};
  return abel_map_file(&part->bytes, path);
}

static abel_status read_config(parts *found) {
  abel_status status = abel_input_decode(&found->config);
  abel_line line = abel_first_line(&found->config);
  found->edges = UNKNOWN;
  if (!status) status = take_id(&line, &found->nodes, "node count");
  if (!status && abel_skip_void_lines(&line))
    status = take_id(&line, &found->edges, "count of edges");
  if (!status && abel_skip_void_lines(&line)) status = abel_reject_rest(&line);
  if (!status)
    status = abel_blame(&found->config, abel_require_node_count(found->nodes, found->nodes));
  size_t size = found->index.bytes.size;
  if (status || size == 4 * found->nodes || size == 8 * found->nodes) return status;
  return abel_reject(&found->index, NULL, "%zu bytes are not 4 or 8 for each of %" PRIu64 " nodes",
                     size, found->nodes);
}

static uint64_t start_of(const parts *found, uint64_t node) {
  const abel_mapping *bytes = &found->index.bytes;
  return abel_value_u64(
      (abel_values){bytes->size == 4 * found->nodes ? ABEL_U32 : ABEL_U64, bytes->data}, node);
}

/* With only N known, the second half of .adj may be weights, or else the last node's neighbours. */
static bool seems_weighted(const parts *found, const abel_input *input, uint64_t words) {
  if (words == 0 || words % 2 || found->nodes == 0 || start_of(found, found->nodes - 1) > words / 2)
    return false;
  const abel_node *half = (const abel_node *)found->lists.bytes.data + words / 2;
  bool weighted =
      input->options.weight_type || words - start_of(found, found->nodes - 1) > found->nodes ||
      abel_find_stray_node(input->runtime, half, words / 2, (uint32_t)found->nodes) < words / 2;
  abel_remark(input, NULL,
              "the second half of .adj is taken as %s; \"N M\" in .config would settle it",
              weighted ? "weights" : "neighbours of the last node");
  return weighted;
}

static abel_status fill_store(abel_store **store, const parts *found, const abel_input *input) {
  const abel_mapping *lists = &found->lists.bytes;
  uint64_t words = lists->size / 4;
  uint64_t edges = found->edges != UNKNOWN               ? found->edges
                   : seems_weighted(found, input, words) ? words / 2
                                                         : words;
  if (lists->size % 4 || edges > words || (words != edges && words != 2 * edges))
    return abel_reject(&found->lists, NULL,
                       "%zu bytes are not 4 or 8 for each of %" PRIu64 " edges", lists->size,
                       edges);
  abel_type type = input->options.weight_type ? input->options.weight_type : ABEL_I32;
  if (words == edges || input->options.no_weights) type = ABEL_NONE;
  if (abel_type_size(type) == 8)
    return abel_reject(&found->lists, NULL, "its weights take 4 bytes, so they cannot be %s",
                       abel_type_name(type));
  *store = abel_store_create(input->runtime, (uint32_t)found->nodes, edges, type);
  if (!*store) return ABEL_ERROR_MEMORY;
  for (uint64_t node = 0; node < found->nodes; node++)
    (*store)->offsets[node] = start_of(found, node);
  (*store)->offsets[found->nodes] = edges;
  memcpy((*store)->neighbours, lists->data, 4 * edges);
  memcpy((*store)->weights, lists->data + 4 * edges, abel_type_size(type) * edges);
  const abel_csr *csr = &(*store)->csr;
  abel_status status = abel_blame(
      &found->index, abel_require_offsets(input->runtime, csr->offsets, csr->nodes, edges));
  uint64_t stray = abel_find_stray_node(input->runtime, csr->neighbours, edges, csr->nodes);
  if (status || stray == edges) return status;
  return abel_reject(&found->lists, NULL,
                     "corrupt: node %u has an edge to %u, but there are only %u nodes",
                     abel_edge_source_node(csr, stray), csr->neighbours[stray], csr->nodes);
}

static abel_status read_parts(abel_graph **graph, abel_input *input, const abel_format *format) {
  (void)format;
  parts found = {0};
  abel_store *store = NULL;
  abel_status status = open_part(&found.config, found.paths[0], input, ".config");
  if (!status) status = open_part(&found.index, found.paths[1], input, ".idx");
  if (!status) status = open_part(&found.lists, found.paths[2], input, ".adj");
  if (!status) status = read_config(&found);
  if (!status) status = fill_store(&store, &found, input);
  abel_input_close(&found.config);
  abel_input_close(&found.index);
  abel_input_close(&found.lists);
  if (!status) return abel_graph_create(graph, store);
  abel_store_destroy(store);
  return status;
}

/* Each value's low four bytes. */
static void format_words(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  const abel_values *values = context;
  for (uint64_t i = begin; i < end; i++) {
    uint32_t word = abel_type_is_float(values->type) ? (uint32_t)(int32_t)abel_value_f64(*values, i)
                                                     : (uint32_t)abel_value_u64(*values, i);
    abel_put_bytes(text, &word, sizeof word);
  }
}

static void require_int32_weights(const abel_writing *writing) {
  const abel_csr *csr = &writing->csr;
  for (uint64_t edge = 0; csr->weights.type && edge < csr->edges; edge++) {
    abel_number weight = {bits_of_double(abel_value_f64(csr->weights, edge)), ABEL_REAL};
    if (abel_fit_number(&weight, ABEL_I32)) continue;
    char text[ABEL_VALUE_TEXT_SIZE];
    abel_refuse(writing, "its weights are int32, which %s is not; -edgeType=void leaves them out",
                abel_value_text(csr->weights, edge, text));
    return;
  }
}

static void write_parts(abel_writing *writing) {
  const abel_csr *csr = &writing->csr;
  bool narrow = writing->format == &abel_format_ligra32;
  if (narrow && csr->edges > UINT32_MAX)
    abel_refuse(writing, "too many edges for 32-bit offsets; use ligra64");
  require_int32_weights(writing);
  if (writing->output->status) return;
  if (csr->weights.type || writing->format == &abel_format_ipregel)
    abel_output_print(writing->output, "%u %" PRIu64 "\n", csr->nodes, csr->edges);
  else
    abel_output_print(writing->output, "%u\n", csr->nodes);
  abel_output *index = abel_open_companion(writing, ".idx");
  if (narrow)
    abel_output_formatted(index, writing->runtime, csr->nodes, format_words,
                          &(abel_values){ABEL_U64, (void *)csr->offsets});
  else
    abel_output_write(index, csr->offsets, csr->nodes * sizeof *csr->offsets);
  abel_output *lists = abel_open_companion(writing, ".adj");
  abel_output_write(lists, csr->neighbours, csr->edges * sizeof *csr->neighbours);
  if (csr->weights.type)
    abel_output_formatted(lists, writing->runtime, csr->edges, format_words, &csr->weights);
}

const abel_format abel_format_ligra32 = {
    "ligra32",      ".config .idx .adj ",    read_parts, write_parts, .numbering = ABEL_FROM_ZERO,
    .binary = true, .main_suffix = ".config"};
const abel_format abel_format_ligra64 = {"ligra64",
                                         NULL,
                                         read_parts,
                                         write_parts,
                                         .numbering = ABEL_FROM_ZERO,
                                         .binary = true,
                                         .main_suffix = ".config"};
const abel_format abel_format_ipregel = {"ipregel",
                                         NULL,
                                         read_parts,
                                         write_parts,
                                         .numbering = ABEL_FROM_ZERO,
                                         .binary = true,
                                         .main_suffix = ".config"};
