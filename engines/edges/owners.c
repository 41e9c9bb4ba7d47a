/* Each block goes to the partition that has least so far, the heavy blocks first. */
#include "engines/edges/owners.h"

#include "runtime/heap.h"

typedef struct share {
  uint64_t load;
  unsigned rank;
} share;

DEFINE_HEAP(lightest, share, a.load < b.load)

static uint64_t edges_in(const abel_csr *csr, uint64_t block, unsigned shift) {
  return csr->offsets[min_u64((block + 1) << shift, csr->nodes)] - csr->offsets[block << shift];
}

static void deal_blocks(edge_owners *owners, const edge_job *job, uint64_t blocks, share *heap) {
  for (unsigned rank = 0; rank < owners->count; rank++) heap[rank].rank = rank;
  /* Without in-edges at hand, a node is taken to receive as much as it sends. */
  const abel_csr *out = abel_out_edges(job->graph);
  const abel_csr *in = abel_known_in_edges(job->graph);
  const unsigned shift = owners->shift;
  const uint64_t total = 2 * out->edges + job->nodes;
  const uint64_t mean = total / max_u64(blocks, 1);
  const uint64_t most = max_u64(total / max_u64(owners->count, 1) / CROWDED_PART, 4 * mean);
  for (int heavy = 1; heavy >= 0; heavy--)
    for (uint64_t block = 0; block < blocks; block++) {
      uint64_t load = edges_in(out, block, shift) + edges_in(in ? in : out, block, shift) +
                      (UINT64_C(1) << shift);
      if ((load > 2 * mean) != heavy) continue;
      const bool crowded = load > most;
      owners->any_crowded |= crowded;
      if (crowded) load = job->has.combine || job->has.drop ? most : load / 2;
      owners->blocks[block] = (uint16_t)(heap[0].rank + (crowded ? CROWDED : 0));
      lightest_replace_first(heap, owners->count, (share){heap[0].load + load, heap[0].rank}, NULL);
    }
}

abel_status abel_deal_owners(edge_owners *owners, const edge_job *job, unsigned count) {
  const uint64_t each = job->nodes / count;
  const uint64_t apart =
      min_u64(APART_NODES, each / min_u64(BLOCKS, (uint64_t)BLOCKS_PER_RIVAL * count));
  const uint64_t size = max_u64(max_u64(each / BLOCKS, apart), 64);
  const unsigned shift = count == 1 ? 32 : bit_width(size) - 1;
  const uint64_t blocks = divide_up(job->nodes, UINT64_C(1) << shift);
  abel_free(owners->blocks);
  *owners =
      (edge_owners){abel_alloc(job->runtime, blocks, sizeof(uint16_t), ABEL_LOCAL), shift, count};
  if (!owners->blocks) return ABEL_ERROR_MEMORY;
  if (count == 1) return ABEL_OK;
  share *heap = abel_alloc(job->runtime, count, sizeof *heap, ABEL_LOCAL);
  if (!heap) return ABEL_ERROR_MEMORY;
  deal_blocks(owners, job, blocks, heap);
  abel_free(heap);
  return ABEL_OK;
}
