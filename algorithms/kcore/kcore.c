/* Peeling, level by level, as an edge operator. A node's value is its degree among the nodes that
 * are left. One that is removed tells its neighbours, and a neighbour whose degree falls to the
 * level is removed in turn.
 *
 * A degree stops at the level that is being peeled, and so ends as the core number. */
#include "algorithms/common/views.h"
#include "runtime/do_all.h"
#include "runtime/util.h"

#include <abel/bitset.h>
#include <abel/edges.h>
#include <abel/kcore.h>
#include <abel/worklists.h>

enum {
  BLOCK = 1 << 12, /* nodes, in whole words */
  SHORT_LIST = 4,
  LONG_LIST = 8,
  PUSH_COST = 12 /* of an edge, against a test of one bit */
};

typedef struct peeling {
  const abel_graph *graph;
  uint32_t *degrees;
  uint64_t *left;     /* nodes that were above the last level */
  uint64_t *starters; /* those of them that this one removes at once */
  bool any_removed;
  uint32_t level; /* nodes of at most this degree go */
  uint32_t least; /* degree above it */
  uint32_t only;
  uint64_t candidate_edges; /* of the nodes whose lists are long enough for that core */
} peeling;

static uint32_t one_less(uint32_t *degree) { return (void)degree, 1; }
static uint32_t add_losses(uint32_t some, uint32_t more) { return some + more; }

static bool lose_neighbours(uint32_t *degree, uint32_t lost, abel_site site) {
  uint32_t level = ((const peeling *)site.context)->level;
  uint32_t above = *degree > level ? *degree - level : 0;
  *degree -= lost < above ? lost : above;
  return above - 1 < lost;
}

ABEL_DEFINE_EDGE_OPERATOR(removal, uint32_t, uint32_t, .send = one_less,
                          .receive_at = lose_neighbours, .combine = add_losses)

static void count_degrees(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const peeling job = *(const peeling *)context;
  const abel_csr csr = *abel_out_edges(job.graph);
  /* A single core needs one level, whose starters are known at once. */
  uint64_t *listed = job.only ? job.starters : job.left;
  const uint64_t most = job.only ? job.only - 1 : UINT32_MAX;
  uint64_t word = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    /* A sorted list has at most one loop, at the place that a search finds. */
    const abel_node *place = csr.neighbours + csr.offsets[node];
    uint64_t degree = abel_degree(&csr, node);
    uint64_t left = degree;
    for (; left > SHORT_LIST; left -= left / 2) place += place[left / 2] <= node ? left / 2 : 0;
    for (uint64_t i = 0; i < SHORT_LIST; i++) degree -= (uint64_t)((i < left) & (place[i] == node));
    job.degrees[node] = (uint32_t)degree;
    word = (node % 64 ? word : 0) | (uint64_t)(degree - 1 < most) << node % 64;
    listed[node / 64] = word;
  }
}

static void list_candidates(const abel_worker *worker, uint64_t begin, uint64_t end,
                            void *context) {
  (void)worker;
  peeling *job = context;
  const abel_csr csr = *abel_out_edges(job->graph);
  uint64_t edges = 0;
  uint64_t word = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    const uint64_t is_long = abel_degree(&csr, node) >= job->only;
    edges += abel_degree(&csr, node) & -is_long;
    job->left[node / 64] = word = (node % 64 ? word : 0) | is_long << node % 64;
  }
  abel_atomic_add_u64(&job->candidate_edges, edges);
}

/* In place of removing all others, each candidate counts the candidates among its neighbours. */
static void count_candidates(const abel_worker *worker, uint64_t begin, uint64_t end,
                             void *context) {
  (void)worker;
  const peeling job = *(const peeling *)context;
  const abel_csr csr = *abel_out_edges(job.graph);
  for (uint64_t word = begin; word < end; word++)
    for (uint64_t bits = job.left[word]; bits; bits &= bits - 1) {
      const abel_node node = (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits);
      uint32_t degree = 0;
      for (uint64_t edge = csr.offsets[node], last = csr.offsets[node + 1]; edge < last; edge++)
        degree += (uint32_t)bit_of(job.left, csr.neighbours[edge]) & (csr.neighbours[edge] != node);
      job.degrees[node] = degree;
      if (degree < job.only) job.starters[word] |= bits & -bits;
    }
}

/* Drops the nodes that the last level peeled, and finds those that start this one. */
static void sift_words(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  peeling *job = context;
  const uint32_t level = job->level;
  uint64_t any_removed = 0;
  uint64_t least = UINT32_MAX; /* above the level, less one */
  for (uint64_t word = begin; word < end; word++) {
    const uint32_t *degrees = job->degrees + 64 * word;
    uint64_t kept = 0;
    uint64_t removed = 0;
    for (uint64_t bits = job->left[word]; bits; bits &= bits - 1) {
      uint32_t degree = degrees[__builtin_ctzll(bits)];
      kept |= bits & -bits & -(uint64_t)(degree > level);
      removed |= bits & -bits & -(uint64_t)(degree == level);
      least = min_u64(least, (uint64_t)degree - level - 1);
    }
    job->left[word] = kept;
    any_removed |= job->starters[word] = removed;
  }
  if (least < UINT32_MAX) abel_atomic_min_u32(&job->least, (uint32_t)least + level + 1);
  if (any_removed) ABEL_STORE(&job->any_removed, true);
}

/* The latest to be removed go first, while their neighbourhood is in the cache. */
static abel_status remove_starters(abel_runtime *runtime, peeling *job) {
  const abel_chunked_options at_home = {.chunk_size = 256, .no_stealing = true};
  return abel_edges_async(runtime, job->graph, removal(job->degrees, job),
                          (abel_nodes){.bits = job->starters},
                          &(abel_async_options){.worklist = abel_lifo(&at_home), .name = "KCore"});
}

static abel_status peel_level(abel_runtime *runtime, peeling *job) {
  job->least = UINT32_MAX;
  job->any_removed = false;
  abel_do_whole_blocks(runtime, abel_bitset_words(abel_out_edges(job->graph)->nodes), sift_words,
                       job, &(abel_do_all_options){.block_size = BLOCK / 64});
  return job->any_removed ? remove_starters(runtime, job) : ABEL_OK;
}

static void keep_only_core(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const peeling job = *(const peeling *)context;
  for (uint64_t node = begin; node < end; node++)
    job.degrees[node] = job.degrees[node] >= job.only ? job.only : 0;
}

static abel_status peel_to_one_core(abel_runtime *runtime, peeling *job) {
  const abel_csr *csr = abel_out_edges(job->graph);
  const abel_do_all_options blocks = {.block_size = BLOCK};
  if (csr->edges > (uint64_t)LONG_LIST * csr->nodes)
    abel_do_whole_blocks(runtime, csr->nodes, list_candidates, job, &blocks);
  else
    job->candidate_edges = csr->edges;
  if (job->candidate_edges < PUSH_COST * (csr->edges - job->candidate_edges))
    abel_do_whole_blocks(runtime, abel_bitset_words(csr->nodes), count_candidates, job,
                         &(abel_do_all_options){.block_size = BLOCK / 64});
  else
    abel_do_whole_blocks(runtime, csr->nodes, count_degrees, job, &blocks);
  job->level = job->only - 1;
  abel_status status = remove_starters(runtime, job);
  return status ? status : abel_do_all_blocks(runtime, csr->nodes, keep_only_core, job, NULL);
}

static abel_status peel(abel_runtime *runtime, peeling *job) {
  if (job->only) return peel_to_one_core(runtime, job);
  abel_do_whole_blocks(runtime, abel_out_edges(job->graph)->nodes, count_degrees, job,
                       &(abel_do_all_options){.block_size = BLOCK});
  abel_status status = ABEL_OK;
  /* Where nothing was removed, the least degree is still true, and the levels below it are empty.
   */
  for (job->level = 1; !status && job->least != UINT32_MAX;
       job->level = job->any_removed ? job->level + 1 : job->least)
    status = peel_level(runtime, job);
  return status;
}

abel_status abel_kcore(abel_values *cores, abel_runtime *runtime, const abel_graph *graph,
                       const abel_kcore_options *options) {
  abel_view view = {0};
  abel_status status = abel_result_create(cores, runtime, graph, ABEL_U32);
  if (!status) status = abel_view_as(&view, runtime, graph, ABEL_UNDIRECTED_SORTED);
  if (!status) {
    peeling job = {view.graph, cores->data, abel_bitset_create(runtime, view.csr->nodes),
                   abel_bitset_create(runtime, view.csr->nodes),
                   .only = options ? options->only : 0};
    status = job.left && job.starters ? peel(runtime, &job) : ABEL_ERROR_MEMORY;
    abel_free(job.left);
    abel_free(job.starters);
  }
  abel_view_release(&view);
  return abel_result_settle(cores, status);
}
