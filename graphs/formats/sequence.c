#include "graphs/formats/sequence.h"

#include "graphs/formats/pairs.h"
#include "graphs/weights.h"

#include <abel/do_all.h>
#include <abel/memory.h>

abel_status abel_sequence_create(abel_sequence *sequence, abel_runtime *runtime, uint64_t count,
                                 abel_type weight_type) {
  *sequence = (abel_sequence){
      count,
      1,
      {ABEL_U32, abel_alloc(runtime, count, sizeof(abel_node), ABEL_INTERLEAVED)},
      {ABEL_U32, abel_alloc(runtime, count, sizeof(abel_node), ABEL_INTERLEAVED)},
      {weight_type, abel_alloc(runtime, count, abel_type_size(weight_type), ABEL_INTERLEAVED)}};
  return sequence->sources.data && sequence->destinations.data && sequence->weights.data
             ? ABEL_OK
             : ABEL_ERROR_MEMORY;
}

void abel_sequence_release(abel_sequence *sequence) {
  if (!sequence->file.data) {
    abel_free(sequence->sources.data);
    abel_free(sequence->destinations.data);
    abel_free(sequence->weights.data);
  }
  abel_unmap(&sequence->file);
  *sequence = (abel_sequence){0};
}

void abel_sequence_forget(const abel_sequence *sequence, uint64_t begin, uint64_t end) {
  size_t size = sequence->stride * abel_type_size(sequence->sources.type);
  abel_mapping_forget(&sequence->file, begin * size, end * size);
}

typedef struct copying {
  const abel_csr *csr;
  const abel_sequence *sequence;
} copying;

static void copy_node(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const copying *job = context;
  for (uint64_t edge = job->csr->offsets[node]; edge < job->csr->offsets[node + 1]; edge++) {
    set_weight_bits(job->sequence->sources, edge, node);
    set_weight_bits(job->sequence->destinations, edge, job->csr->neighbours[edge]);
    set_weight_bits(job->sequence->weights, edge, weight_bits(job->csr->weights, edge));
  }
}

abel_status abel_sequence_take(abel_sequence *sequence, abel_runtime *runtime, abel_graph *graph) {
  const abel_csr *csr = abel_out_edges(graph);
  abel_status status = abel_sequence_create(sequence, runtime, csr->edges, csr->weights.type);
  if (!status)
    status = abel_do_all(runtime, csr->nodes, copy_node, &(copying){csr, sequence}, NULL);
  abel_store *empty = status ? NULL : abel_store_create(runtime, csr->nodes, 0, ABEL_NONE);
  if (empty) abel_graph_replace_edges(graph, empty);
  return empty ? ABEL_OK : ABEL_ERROR_MEMORY;
}

static abel_status use_records(abel_sequence *sequence, abel_graph **graph, abel_input *input,
                               const abel_format *format) {
  abel_records records;
  uint32_t nodes = 0;
  abel_status status = abel_find_records(&records, input, format);
  if (!status) status = abel_count_record_nodes(&nodes, input, &records);
  if (!status) status = abel_graph_create_edgeless(graph, input->runtime, nodes);
  if (status) return status;
  char *first = records.fields.data;
  abel_type type = records.fields.type;
  *sequence = (abel_sequence){records.count,
                              records.fields_each,
                              {type, first},
                              {type, first + abel_type_size(type)},
                              {records.weight_type, first + 2 * abel_type_size(type)},
                              input->bytes};
  input->bytes = (abel_mapping){0};
  return ABEL_OK;
}

abel_status abel_sequence_read(abel_sequence *sequence, abel_graph **graph, abel_runtime *runtime,
                               const char *path, const abel_read_options *options) {
  *sequence = (abel_sequence){0};
  *graph = NULL;
  abel_input input;
  const abel_format *format;
  char buffer[PATH_MAX];
  abel_status status = abel_open_graph(&input, &format, buffer, runtime, path, options);
  input.sequence = sequence;
  if (!status)
    status = format->read == abel_format_pairs32.read ? use_records(sequence, graph, &input, format)
                                                      : format->read(graph, &input, format);
  abel_input_close(&input);
  return status || sequence->stride ? status : abel_sequence_take(sequence, runtime, *graph);
}
