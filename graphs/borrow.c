/* A graph on a CSR that belongs to the caller. */
#include "graphs/graph.h"
#include "graphs/validate.h"
#include "runtime/status.h"

#include <abel/memory.h>

#include <stdlib.h>
#include <string.h>

/* Loops read a little past the last edge, which is safe as long as that stays in its page. */
static bool may_read_past(const void *array, uint64_t count, size_t size) {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  const size_t page = 1; /* a sanitizer watches every byte */
#else
  const size_t page = 4096; /* or a multiple */
#endif
  const uintptr_t last = (uintptr_t)array + count * size - 1;
  return count && last / page == (last + ABEL_EDGE_PADDING * size) / page;
}

static void *padded_copy(abel_runtime *runtime, const void *array, uint64_t count, size_t size) {
  void *copy = abel_alloc(runtime, count + ABEL_EDGE_PADDING, size, ABEL_INTERLEAVED);
  if (copy && count && size) memcpy(copy, array, count * size);
  return copy;
}

static abel_status validate(abel_runtime *runtime, const abel_csr *csr) {
  if (abel_require_given_weights(csr->weights.type, csr->weights.data, csr->edges))
    return ABEL_ERROR_ARGUMENT;
  if (!csr->offsets || (csr->edges && !csr->neighbours))
    return abel_fail(ABEL_ERROR_ARGUMENT, "a CSR needs both offsets and neighbours");
  if (csr->offsets[0] != 0 || csr->offsets[csr->nodes] != csr->edges)
    return abel_fail(ABEL_ERROR_INPUT,
                     "the offsets go from %" PRIu64 " to %" PRIu64 ", not from 0 to the %" PRIu64
                     " edges",
                     csr->offsets[0], csr->offsets[csr->nodes], csr->edges);
  abel_status status = abel_require_offsets(runtime, csr->offsets, csr->nodes, csr->edges);
  if (status) return status;
  const uint64_t stray = abel_find_stray_node(runtime, csr->neighbours, csr->edges, csr->nodes);
  if (stray == csr->edges) return ABEL_OK;
  return abel_fail(ABEL_ERROR_INPUT, "edge %" PRIu64 " is %u -> %u, but there are only %u nodes",
                   stray, abel_edge_source_node(csr, stray), csr->neighbours[stray], csr->nodes);
}

abel_status abel_graph_borrow(abel_graph **graph, abel_runtime *runtime, const abel_csr *csr) {
  *graph = NULL;
  abel_status status = validate(runtime, csr);
  if (status) return status;
  abel_store *store = calloc(1, sizeof *store);
  if (!store) return abel_out_of_memory();
  store->csr = *csr;
  if (!may_read_past(csr->neighbours, csr->edges, sizeof(abel_node)))
    store->csr.neighbours = store->neighbours =
        padded_copy(runtime, csr->neighbours, csr->edges, sizeof(abel_node));
  const size_t weight_size = abel_type_size(csr->weights.type);
  if (!weight_size || !may_read_past(csr->weights.data, csr->edges, weight_size))
    store->csr.weights.data = store->weights =
        padded_copy(runtime, csr->weights.data, csr->edges, weight_size);
  if (store->csr.neighbours && store->csr.weights.data) return abel_graph_create(graph, store);
  abel_store_destroy(store);
  return ABEL_ERROR_MEMORY;
}
