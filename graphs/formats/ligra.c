/* The text form of Ligra and PBBS: a keyword, N, M, N start offsets, M destinations, and perhaps M
 * weights, parted by any white space. */
#include "graphs/formats/format.h"
#include "graphs/text/assemble.h"
#include "graphs/validate.h"

#include <abel/do_all.h>

#include <inttypes.h>

static bool take_keyword(abel_line *line, bool *weighted) {
  abel_skip_void_lines(line);
  *weighted = abel_take_word(line, "WeightedAdjacencyGraph");
  return *weighted || abel_take_word(line, "AdjacencyGraph");
}

static bool recognises(const abel_input *input) {
  abel_line line = abel_first_line(input);
  bool weighted;
  return take_keyword(&line, &weighted);
}

static abel_status take_count(abel_line *line, uint64_t *count, const char *what) {
  abel_skip_void_lines(line);
  abel_status status = take_id(line, count, what);
  return status ? status : abel_require_room(line, *count, sizeof "1", "nodes or edges");
}

/* Offsets and destinations go straight to their places. Weights, whose type is not yet known, go on
 * the pile, as edges whose source is their own number. */
static abel_status parse_tokens(abel_scanner *scanner, const void *context) {
  const abel_store *store = context;
  const abel_csr *csr = &store->csr;
  abel_line *line = &scanner->line;
  abel_status status = ABEL_OK;
  while (!status && !line_is_over(line)) {
    uint64_t token = scanner->tally++;
    uint64_t id = 0;
    abel_number weight;
    if (token < csr->nodes) {
      status = take_id(line, &store->offsets[token], "start offset");
    } else if (token - csr->nodes < csr->edges) {
      status = take_node(line, &id, 0, csr->nodes);
      store->neighbours[token - csr->nodes] = (abel_node)id;
    } else if (!(status = take_weight(line, &weight))) {
      stage_edge(&scanner->stage, token - csr->nodes - csr->edges, 0, weight);
    }
  }
  return status;
}

typedef struct unpacking {
  const abel_pile *pile;
  abel_values weights;
} unpacking;

static void unpack_weights(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const unpacking *job = context;
  const abel_pack *pack = job->pile->packs[index];
  for (size_t row = 0; row < pack->count; row++)
    set_weight_bits(job->weights, column_at(pack->sources, row),
                    number_as_weight((abel_number){column_at(pack->weights, row), pack->kind},
                                     job->weights.type));
}

static abel_status add_weights(abel_store *store, const abel_input *input, const abel_pile *pile) {
  abel_type type =
      input->options.weight_type ? input->options.weight_type : abel_pile_weight_type(pile);
  abel_free(store->weights);
  store->weights = abel_alloc(input->runtime, store->csr.edges + ABEL_EDGE_PADDING,
                              abel_type_size(type), ABEL_INTERLEAVED);
  if (!store->weights) return ABEL_ERROR_MEMORY;
  store->csr.weights = (abel_values){type, store->weights};
  return abel_do_all(input->runtime, pile->totals.packs, unpack_weights,
                     &(unpacking){pile, store->csr.weights}, NULL);
}

static abel_status fill_store(abel_store *store, abel_line body, bool weighted) {
  const abel_input *input = body.input;
  const abel_csr *csr = &store->csr;
  abel_pile pile;
  uint64_t tokens;
  abel_status status =
      abel_scan_lines(&pile, &tokens, &(abel_scan){body, parse_tokens, store, abel_count_fields});
  if (!status)
    status = abel_require_declared(input, tokens, csr->nodes + csr->edges * (weighted ? 2 : 1),
                                   "offsets, destinations and weights");
  store->offsets[csr->nodes] = csr->edges;
  if (!status)
    status = abel_blame(input,
                        abel_require_offsets(input->runtime, csr->offsets, csr->nodes, csr->edges));
  if (!status && weighted && !input->options.no_weights) status = add_weights(store, input, &pile);
  abel_pile_destroy(&pile);
  return status;
}

static abel_status read_ligra(abel_graph **graph, abel_input *input, const abel_format *format) {
  (void)format;
  abel_line line = abel_first_line(input);
  bool weighted;
  uint64_t nodes = 0;
  uint64_t edges = 0;
  if (!take_keyword(&line, &weighted))
    return abel_reject(input, line.at,
                       "the first word should be AdjacencyGraph or WeightedAdjacencyGraph");
  abel_status status = take_count(&line, &nodes, "node count");
  if (!status) status = take_count(&line, &edges, "count of edges");
  if (!status) status = abel_blame(input, abel_require_node_count(nodes, nodes));
  if (status) return status;
  abel_store *store = abel_store_create(input->runtime, (uint32_t)nodes, edges, ABEL_NONE);
  status = store ? fill_store(store, line, weighted) : ABEL_ERROR_MEMORY;
  if (!status) return abel_graph_create(graph, store);
  abel_store_destroy(store);
  return status;
}

static void format_values(abel_text *text, uint64_t begin, uint64_t end, const void *context) {
  for (uint64_t i = begin; i < end; i++) {
    abel_put_value(text, *(const abel_values *)context, i);
    abel_put_char(text, '\n');
  }
}

static void write_column(const abel_writing *writing, abel_values values, uint64_t count) {
  abel_output_formatted(writing->output, writing->runtime, count, format_values, &values);
}

static void write_ligra(abel_writing *writing) {
  const abel_csr *csr = &writing->csr;
  abel_output_print(writing->output, "%sAdjacencyGraph\n%u\n%" PRIu64 "\n",
                    csr->weights.type ? "Weighted" : "", csr->nodes, csr->edges);
  write_column(writing, (abel_values){ABEL_U64, (void *)csr->offsets}, csr->nodes);
  write_column(writing, (abel_values){ABEL_U32, (void *)csr->neighbours}, csr->edges);
  if (csr->weights.type) write_column(writing, csr->weights, csr->edges);
}

const abel_format abel_format_ligra = {"ligra",     ".ligra .pbbs ", read_ligra,
                                       write_ligra, recognises,      ABEL_FROM_ZERO};
