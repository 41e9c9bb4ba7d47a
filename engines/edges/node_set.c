/* The sets of active nodes, and measuring them. */
#include "engines/edges/node_set.h"

#include "runtime/growable.h"

#include <abel/bitset.h>
#include <abel/do_all.h>

enum { BLOCK_WORDS = 1024 };

bool abel_node_set_reserve(node_set *set, const edge_job *job, size_t count) {
  return reserve_placed(&set->list, &set->capacity, job->runtime, set->count, count + BATCH_SLACK,
                        sizeof(abel_node));
}

abel_status abel_node_set_init(node_set *set, const edge_job *job) {
  *set = (node_set){.bits = abel_bitset_create(job->runtime, job->nodes), .listed = true};
  return set->bits && abel_node_set_reserve(set, job, ABEL_CHAIN_EDGES) ? ABEL_OK
                                                                        : ABEL_ERROR_MEMORY;
}

void abel_node_set_release(node_set *set) {
  abel_free(set->bits);
  abel_free(set->list);
}

frontier_size abel_size_of_list(const edge_job *job, const abel_node *nodes, size_t count) {
  frontier_size size = {count};
  for (unsigned side = 0; side < job->side_count; side++) {
    const abel_csr csr = *job->sides[side];
    for (size_t i = 0; i < count; i++) size.edges += abel_degree(&csr, nodes[i]);
  }
  return size;
}

frontier_size abel_size_of_words(const edge_job *job, const uint64_t *bits, size_t begin,
                                 size_t end) {
  frontier_size size = {0};
  for (unsigned side = 0; side < job->side_count; side++) {
    size.nodes = 0;
    for (size_t word = begin; word < end; word++) {
      const uint64_t *offsets = job->sides[side]->offsets + 64 * word;
      for (uint64_t left = bits[word]; left;) { /* a run of ones at a time */
        uint64_t carried = left + (left & -left);
        unsigned first = (unsigned)__builtin_ctzll(left);
        unsigned after = carried ? (unsigned)__builtin_ctzll(carried) : 64;
        size.nodes += after - first;
        size.edges += offsets[after] - offsets[first];
        left &= carried;
      }
    }
  }
  return size;
}

static void add_atomically(frontier_size *total, frontier_size part) {
  if (part.nodes == 0) return;
  abel_atomic_add_u64(&total->nodes, part.nodes);
  abel_atomic_add_u64(&total->edges, part.edges);
}

/* Through a second array, for the reason given at abel_edge_batch. */
size_t abel_keep_new_nodes(uint64_t *bits, abel_node *nodes, size_t count) {
  size_t kept = 0;
  for (size_t first = 0; first < count; first += BATCH) {
    abel_node found[BATCH];
    size_t fresh = 0;
    for (size_t i = first, end = min_u64(first + BATCH, count); i < end; i++) {
      abel_node node = found[fresh] = nodes[i];
      uint64_t word = bits[node / 64];
      fresh += ~word >> node % 64 & 1;
      bits[node / 64] = word | UINT64_C(1) << node % 64;
    }
    memcpy(nodes + kept, found, fresh * sizeof *found);
    kept += fresh;
  }
  return kept;
}

static void clear(node_set *set, const edge_job *job) {
  const abel_node *nodes = set->list;
  if (set->listed)
    for (size_t i = 0; i < set->count; i++) set->bits[nodes[i] / 64] = 0;
  else
    memset(set->bits, 0, abel_bitset_words(job->nodes) * sizeof *set->bits);
  set->count = 0;
  set->listed = true;
  set->size = (frontier_size){0};
}

static abel_status assign_list(node_set *set, const edge_job *job, abel_nodes nodes) {
  for (size_t i = 0; i < nodes.count; i++)
    if (nodes.list[i] >= job->nodes)
      return abel_fail(ABEL_ERROR_ARGUMENT, "node %u is to be active, but the graph has %u nodes",
                       nodes.list[i], job->nodes);
  if (!abel_node_set_reserve(set, job, nodes.count)) return ABEL_ERROR_MEMORY;
  memmove(set->list, nodes.list, nodes.count * sizeof(abel_node)); /* it may be our own */
  set->count = abel_keep_new_nodes(set->bits, set->list, nodes.count);
  set->size = abel_size_of_list(job, set->list, set->count);
  return ABEL_OK;
}

typedef struct bit_copy {
  node_set *set;
  const edge_job *job;
  const uint64_t *bits; /* NULL: all */
} bit_copy;

static void copy_words(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const bit_copy *copy = context;
  uint64_t *bits = copy->set->bits;
  uint32_t nodes = copy->job->nodes;
  for (uint64_t word = begin; word < end; word++)
    bits[word] = copy->bits ? copy->bits[word] : UINT64_MAX;
  if (64 * end > nodes) bits[end - 1] &= (UINT64_C(1) << nodes % 64) - 1;
  add_atomically(&copy->set->size, abel_size_of_words(copy->job, bits, begin, end));
}

abel_status abel_node_set_assign(node_set *set, const edge_job *job, abel_nodes nodes) {
  int ways = (nodes.list || nodes.count) + (nodes.bits != NULL) + nodes.all;
  if (ways == 1 && (nodes.bits || nodes.all)) {
    set->listed = false;
    set->size = (frontier_size){0};
    return abel_do_all_blocks(job->runtime, abel_bitset_words(job->nodes), copy_words,
                              &(bit_copy){set, job, nodes.bits},
                              &(abel_do_all_options){.block_size = BLOCK_WORDS});
  }
  clear(set, job);
  if (ways > 1 || (nodes.count && !nodes.list))
    return abel_fail(ABEL_ERROR_ARGUMENT,
                     "give the active nodes as one of a list with its count, bits, and all");
  return nodes.count ? assign_list(set, job, nodes) : ABEL_OK;
}

abel_status abel_node_set_list(node_set *set, const edge_job *job) {
  if (set->listed) return ABEL_OK;
  set->count = 0;
  if (!abel_node_set_reserve(set, job, set->size.nodes)) return ABEL_ERROR_MEMORY;
  abel_node *nodes = set->list;
  size_t count = 0;
  for (size_t word = 0; count < set->size.nodes; word++)
    for (uint64_t bits = set->bits[word]; bits; bits &= bits - 1)
      nodes[count++] = (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits);
  set->count = count;
  set->listed = true;
  return ABEL_OK;
}
