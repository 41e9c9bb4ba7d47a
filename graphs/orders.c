#include "graphs/orders.h"

#include "runtime/util.h"

#include <abel/arrays.h>
#include <abel/memory.h>

abel_status abel_order_by_degree(abel_node *numbers, abel_runtime *runtime, const abel_csr *csr,
                                 const abel_csr *in) {
  uint64_t *keys = abel_alloc(runtime, csr->nodes, sizeof *keys, ABEL_INTERLEAVED);
  if (!keys) return ABEL_ERROR_MEMORY;
  for (abel_node node = 0; node < csr->nodes; node++)
    keys[node] =
        min_u64(abel_degree(csr, node) + (in ? abel_degree(in, node) : 0), UINT32_MAX) << 32 | node;
  abel_status status = abel_sort_u64(runtime, keys, csr->nodes);
  for (abel_node place = 0; place < csr->nodes; place++) numbers[(abel_node)keys[place]] = place;
  abel_free(keys);
  return status;
}

abel_status abel_order_by_search(abel_node *numbers, abel_runtime *runtime, const abel_csr *csr,
                                 abel_node source) {
  abel_node *queue = abel_alloc(runtime, csr->nodes, sizeof *queue, ABEL_LOCAL);
  if (!queue) return ABEL_ERROR_MEMORY;
  abel_fill(runtime, numbers, 0xff, csr->nodes * sizeof *numbers);
  abel_node found = 0;
  if (source < csr->nodes) queue[numbers[source] = found++] = source;
  for (abel_node done = 0; done < found; done++)
    for (uint64_t edge = csr->offsets[queue[done]]; edge < csr->offsets[queue[done] + 1]; edge++) {
      abel_node next = csr->neighbours[edge];
      if (numbers[next] == ABEL_NO_NODE) queue[numbers[next] = found++] = next;
    }
  for (abel_node node = 0; node < csr->nodes; node++)
    if (numbers[node] == ABEL_NO_NODE) numbers[node] = found++;
  abel_free(queue);
  return ABEL_OK;
}

void abel_order_at_random(abel_node *numbers, uint32_t nodes, uint64_t seed) {
  for (abel_node node = 0; node < nodes; node++) {
    uint64_t other = scramble(scramble(seed) + node) % (node + UINT64_C(1));
    numbers[node] = numbers[other];
    numbers[other] = node;
  }
}

void abel_order_up_to_degree(abel_node *numbers, const abel_csr *csr, uint64_t most) {
  abel_node kept = 0;
  for (abel_node node = 0; node < csr->nodes; node++)
    numbers[node] = abel_degree(csr, node) <= most ? kept++ : ABEL_NO_NODE;
}
