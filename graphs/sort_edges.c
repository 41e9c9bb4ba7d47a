/* Each pass sorts by one 32-bit field, packed with the edge's position into a single integer. The
 * least significant field goes first. */
#include "graphs/sort_edges.h"

#include "graphs/weights.h"
#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/do_all.h>
#include <abel/memory.h>

typedef enum field { WEIGHT_LOW, WEIGHT_HIGH, DESTINATION } field;

typedef struct sort_job {
  const abel_csr *from;
  abel_store *to;
  abel_edge_order order;
} sort_job;

static uint64_t field_of(const abel_csr *csr, uint64_t edge, field by) {
  if (by == DESTINATION) return csr->neighbours[edge];
  return weight_order(csr->weights, edge) >> (by == WEIGHT_HIGH ? 32 : 0) & UINT32_MAX;
}

/* `keys` has room for twice the node's degree. */
static abel_status sort_by(abel_runtime *runtime, abel_store *store, abel_node node, field by,
                           uint64_t *keys) {
  const abel_csr *csr = &store->csr;
  uint64_t first = csr->offsets[node];
  uint64_t degree = abel_degree(csr, node);
  bool ordered = true;
  for (uint64_t i = 0; i < degree; i++) {
    keys[i] = field_of(csr, first + i, by) << 32 | i;
    ordered &= i == 0 || keys[i - 1] < keys[i];
  }
  if (ordered) return ABEL_OK;
  abel_status status = abel_sort_u64(runtime, keys, degree);
  if (status) return status;
  uint64_t *weights = keys + degree;
  for (uint64_t i = 0; i < degree; i++) {
    uint64_t edge = first + (uint32_t)keys[i];
    keys[i] = csr->neighbours[edge];
    weights[i] = weight_bits(csr->weights, edge);
  }
  for (uint64_t i = 0; i < degree; i++) {
    store->neighbours[first + i] = (abel_node)keys[i];
    set_weight_bits(csr->weights, first + i, weights[i]);
  }
  return ABEL_OK;
}

static void copy_and_sort(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  const sort_job *job = context;
  const abel_csr *from = job->from;
  size_t weight_size = abel_type_size(from->weights.type);
  uint64_t first = from->offsets[begin];
  uint64_t count = from->offsets[end] - first;
  memcpy(job->to->neighbours + first, from->neighbours + first, count * sizeof(abel_node));
  if (weight_size)
    memcpy((char *)job->to->weights + first * weight_size,
           (const char *)from->weights.data + first * weight_size, count * weight_size);

  uint64_t longest = 0;
  for (uint64_t node = begin; node < end; node++)
    longest = max_u64(longest, abel_degree(from, (abel_node)node));
  if (longest > UINT32_MAX) {
    abel_stop(worker, abel_fail(ABEL_ERROR_INPUT, "cannot sort a node of 2^32 edges or more"));
    return;
  }
  uint64_t *keys = abel_alloc(worker->runtime, 2 * longest, sizeof *keys, ABEL_LOCAL);
  abel_status status = keys ? ABEL_OK : ABEL_ERROR_MEMORY;
  bool by_weight = job->order & ABEL_BY_WEIGHT;
  const bool wanted[] = {[WEIGHT_LOW] = by_weight && weight_size > 0,
                         [WEIGHT_HIGH] = by_weight && weight_size > 4,
                         [DESTINATION] = job->order & ABEL_BY_DESTINATION};
  for (uint64_t node = begin; node < end; node++)
    for (field by = WEIGHT_LOW; by <= DESTINATION && !status; by++)
      if (wanted[by]) status = sort_by(worker->runtime, job->to, (abel_node)node, by, keys);
  abel_free(keys);
  if (status) abel_stop(worker, status);
}

abel_status abel_sorted_copy(abel_store **sorted, abel_runtime *runtime, const abel_csr *csr,
                             abel_edge_order order) {
  *sorted = NULL;
  sort_job job = {csr, abel_store_create(runtime, csr->nodes, csr->edges, csr->weights.type),
                  order};
  if (!job.to) return ABEL_ERROR_MEMORY;
  memcpy(job.to->offsets, csr->offsets, ((size_t)csr->nodes + 1) * sizeof *csr->offsets);
  abel_status status = abel_do_all_blocks(runtime, csr->nodes, copy_and_sort, &job, NULL);
  if (status)
    abel_store_destroy(job.to);
  else
    *sorted = job.to;
  return status;
}
