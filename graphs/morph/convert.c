/* Between a morph graph and a CSR, and the list of its nodes. */
#include "graphs/builder.h"
#include "graphs/morph/edge_list.h"
#include "runtime/do_all.h"
#include "runtime/status.h"
#include "runtime/util.h"

#include <abel/arrays.h>

typedef struct filling {
  abel_morph *morph;
  const abel_csr *sides[2]; /* the second only if it is directed */
} filling;

static void put_weight(void *data, abel_type type, abel_values weights, uint64_t edge) {
  uint64_t bits = weight_bits(weights, edge);
  if (type != weights.type) bits = bits_of_double(abel_value_f64(weights, edge));
  /* A graph with 0 one way and -0 the other is symmetric, but an edge's two copies must be equal.
   */
  if (abel_type_is_float(type) && weight_of_bits(bits, type) == 0) bits = 0;
  set_weight_bits((abel_values){type, data}, 0, bits);
}

static void fill_node(const abel_worker *worker, uint64_t slot, void *context) {
  const filling *job = context;
  abel_morph *morph = job->morph;
  abel_morph_node *node = node_in(morph, (uint32_t)slot);
  *node = (abel_morph_node){.generation = 1, .slot = (uint32_t)slot, .birth = slot};
  for (size_t side = 0; side < 2 && job->sides[side]; side++) {
    const abel_csr *csr = job->sides[side];
    for (uint64_t edge = csr->offsets[slot]; edge < csr->offsets[slot + 1]; edge++) {
      if (side && csr->neighbours[edge] == slot) continue;
      char *place = append_edge(morph, node);
      if (!place) {
        abel_stop(worker, abel_out_of_memory());
        return;
      }
      if (node->degree > morph->layout.edges_within) memset(place, 0, morph->layout.edge_stride);
      *(uint32_t *)place = csr->neighbours[edge] | (side ? ABEL_MORPH_INCOMING : 0);
      put_weight(place + morph->layout.edge_data_offset, morph->options.weight_type, csr->weights,
                 edge);
    }
  }
}
ABEL_DEFINE_DO_ALL(fill_nodes, fill_node)

static abel_status fill(abel_morph *morph, const abel_graph *graph) {
  filling job = {morph, {abel_out_edges(graph)}};
  const abel_type wanted = morph->options.weight_type;
  const abel_type given = job.sides[0]->weights.type;
  if (wanted && wanted != ABEL_F64 && wanted != given)
    return abel_fail(ABEL_ERROR_ARGUMENT, "the graph's weights are not %s; ABEL_F64 takes any",
                     abel_type_name(wanted));
  if (given && !wanted && morph->options.edge_size)
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "the graph has weights, and edges have data; set .weight_type to copy them "
                     "there, or read the graph with .no_weights");
  if (!morph->options.directed && !abel_graph_is_symmetric(morph->runtime, graph))
    return abel_fail(
        ABEL_ERROR_INPUT,
        "the graph is not symmetric; call abel_graph_symmetrize first, or set .directed");
  abel_status status =
      morph->options.directed ? abel_in_edges(&job.sides[1], morph->runtime, graph) : ABEL_OK;
  if (!status) status = abel_morph_extend(morph, job.sides[0]->nodes);
  return status ? status : fill_nodes(morph->runtime, job.sides[0]->nodes, &job, NULL);
}

abel_status abel_morph_from_graph(abel_morph **morph, abel_runtime *runtime,
                                  const abel_graph *graph, const abel_morph_options *options) {
  abel_status status = abel_morph_create(morph, runtime, options);
  if (status || !(status = fill(*morph, graph))) return status;
  abel_morph_destroy(*morph);
  *morph = NULL;
  return status;
}

typedef struct listing {
  const abel_morph *morph;
  abel_handle *handles;
  uint32_t *counts; /* by segment */
} listing;

/* Each segment's handles go where its slots start, and are moved together after. */
static void list_segment(const abel_worker *worker, uint64_t segment, void *context) {
  (void)worker;
  const listing *job = context;
  abel_handle *handles = job->handles + segment * SEGMENT_SLOTS;
  uint32_t count = 0;
  for (uint64_t slot = segment * SEGMENT_SLOTS;
       slot < min_u64((segment + 1) * SEGMENT_SLOTS, job->morph->used); slot++) {
    const abel_morph_node *node = node_in(job->morph, (uint32_t)slot);
    handles[count] = abel_morph_handle(node);
    count += is_alive(node);
  }
  job->counts[segment] = count;
}

static int compare_births(const void *left, const void *right, void *morph) {
  const uint64_t one = node_in(morph, (uint32_t)((const abel_handle *)left)->bits)->birth;
  const uint64_t other = node_in(morph, (uint32_t)((const abel_handle *)right)->bits)->birth;
  return (one > other) - (one < other);
}

abel_status abel_morph_list(abel_handle **handles, size_t *count, const abel_morph *morph) {
  const size_t segments = divide_up(morph->used, SEGMENT_SLOTS);
  listing job = {morph, abel_alloc(morph->runtime, morph->used, sizeof(abel_handle), ABEL_BLOCKED),
                 abel_alloc(morph->runtime, segments, sizeof(uint32_t), ABEL_LOCAL)};
  abel_status status = job.handles && job.counts
                           ? abel_do_all(morph->runtime, segments, list_segment, &job,
                                         &(abel_do_all_options){.block_size = 1})
                           : ABEL_ERROR_MEMORY;
  *count = 0;
  for (size_t segment = 0; segment < segments && !status; *count += job.counts[segment++])
    memmove(job.handles + *count, job.handles + segment * SEGMENT_SLOTS,
            job.counts[segment] * sizeof(abel_handle));
  if (!status && morph->has_ordered_births && !morph->has_racing_births)
    status = abel_sort(morph->runtime, job.handles, *count, sizeof(abel_handle), compare_births,
                       (void *)morph);
  abel_free(job.counts);
  if (status) {
    abel_free(job.handles);
    *count = 0;
  }
  *handles = status ? NULL : job.handles;
  return status;
}

typedef struct numbering {
  const abel_morph *morph;
  const abel_handle *handles;
  abel_node *numbers; /* by slot */
} numbering;

static void emit_edges(abel_edge_sink sink, uint64_t begin, uint64_t end, const void *context) {
  const numbering *job = context;
  const abel_morph *morph = job->morph;
  for (uint64_t number = begin; number < end; number++) {
    const abel_morph_node *node = node_in(morph, (uint32_t)job->handles[number].bits);
    for (uint32_t edge = 0; edge < node->degree; edge++)
      if (abel_morph_leads_out(morph, node, edge))
        abel_emit(&sink, (abel_node)number,
                  job->numbers[end_of(abel_morph_edge_at(morph, node, edge))],
                  weight_bits((abel_values){morph->options.weight_type,
                                            (void *)abel_morph_edge(morph, node, edge)},
                              0));
  }
}

abel_status abel_morph_to_graph(abel_graph **graph, const abel_morph *morph) {
  *graph = NULL;
  abel_handle *handles;
  size_t count;
  abel_status status = abel_morph_list(&handles, &count, morph);
  if (status) return status;
  const numbering job = {
      morph, handles, abel_alloc(morph->runtime, morph->used, sizeof(abel_node), ABEL_INTERLEAVED)};
  for (size_t number = 0; job.numbers && number < count; number++)
    job.numbers[(uint32_t)handles[number].bits] = (abel_node)number;
  status = job.numbers
               ? abel_build_graph(graph, morph->runtime,
                                  &(abel_edge_source){(uint32_t)count, morph->options.weight_type,
                                                      count, emit_edges, &job})
               : ABEL_ERROR_MEMORY;
  abel_free(job.numbers);
  abel_free(handles);
  return status;
}
