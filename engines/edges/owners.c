/* Each block goes to the thread that has least so far, the heavy blocks first. */
#include "engines/edges/owners.h"

enum {
  BLOCKS_PER_THREAD = 64,
  CROWDED_PART = 8, /* of a thread's share */
  LARGEST_DIRECT_TEAM = 16
};

typedef struct thread_load {
  uint64_t load;
  unsigned rank;
} thread_load;

/* Adds to the least load in the heap, and returns whose that was. */
static unsigned add_to_least(thread_load *heap, unsigned count, uint64_t more) {
  const thread_load sinking = {heap[0].load + more, heap[0].rank};
  unsigned at = 0;
  for (unsigned child; (child = 2 * at + 1) < count; at = child) {
    child += child + 1 < count && heap[child + 1].load < heap[child].load;
    if (heap[child].load > sinking.load) break;
    heap[at] = heap[child];
  }
  heap[at] = sinking;
  return sinking.rank;
}

static uint64_t edges_in(const abel_csr *csr, uint64_t block, unsigned shift) {
  return csr->offsets[min_u64((block + 1) << shift, csr->nodes)] - csr->offsets[block << shift];
}

abel_status abel_deal_owners(edge_owners *owners, const edge_job *job, unsigned team_size) {
  unsigned shift = (unsigned)max_u64(bit_width(job->nodes / team_size / BLOCKS_PER_THREAD / 2), 6);
  uint64_t blocks = divide_up(job->nodes, UINT64_C(1) << shift);
  *owners = (edge_owners){
      abel_alloc(job->runtime, blocks, sizeof(uint16_t), ABEL_LOCAL), shift, team_size,
      team_size > LARGEST_DIRECT_TEAM ? (1U << bit_width(team_size) / 2) - 1 : UINT32_MAX};
  thread_load *heap = abel_alloc(job->runtime, team_size, sizeof *heap, ABEL_LOCAL);
  if (!owners->blocks || !heap) {
    abel_free(heap);
    return ABEL_ERROR_MEMORY;
  }
  for (unsigned rank = 0; rank < team_size; rank++) heap[rank].rank = rank;
  /* Without in-edges at hand, a node is taken to receive as much as it sends. */
  const abel_csr *out = abel_out_edges(job->graph);
  const abel_csr *in = abel_known_in_edges(job->graph);
  uint64_t total = 2 * out->edges + job->nodes;
  uint64_t mean = total / max_u64(blocks, 1);
  uint64_t most = max_u64(total / team_size / CROWDED_PART, 2 * mean);
  for (int heavy = 1; heavy >= 0; heavy--)
    for (uint64_t block = 0; block < blocks; block++) {
      uint64_t load = edges_in(out, block, shift) + edges_in(in ? in : out, block, shift) +
                      (UINT64_C(1) << shift);
      if ((load > 2 * mean) != heavy) continue;
      bool crowded = load > most && team_size > 1;
      owners->any_crowded |= crowded;
      if (crowded) load = job->has.combine || job->has.drop ? most : load / 2;
      owners->blocks[block] =
          (uint16_t)(add_to_least(heap, team_size, load) + (crowded ? CROWDED : 0));
    }
  abel_free(heap);
  return ABEL_OK;
}

unsigned abel_route_count(const edge_owners *owners) {
  if (!has_relays(owners)) return owners->team_size;
  return owners->column_mask + 1 + owners->team_size / (owners->column_mask + 1);
}
