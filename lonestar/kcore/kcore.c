/* Peeling, with the owner computing. A pushed node has been removed, and tells its neighbours; a
 * sent one has lost a neighbour. Only its owner counts a node's degree down, so it is removed
 * exactly once.
 *
 * A degree stops at the level that is being peeled, and so ends as the core number. */
#include "graphs/graph.h"
#include "lonestar/common/views.h"
#include "runtime/pool.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/do_all.h>
#include <abel/kcore.h>
#include <abel/worklists.h>

enum { BLOCKS_PER_THREAD = 32, BLOCK = 1 << 12, CHUNK_SIZE = 256, STEP = 4 };
enum { LIST_LOOKAHEAD = 8, NODE_LOOKAHEAD = 24 };

/* A block's nodes that were above the last level, by their places in it. */
typedef struct survivors {
  uint32_t count;
  uint32_t removed; /* at this level; they lie after the others */
  uint16_t places[BLOCK];
} survivors;

typedef struct peeling {
  abel_csr csr;
  uint32_t *degrees;
  survivors *blocks;
  unsigned owned_bits;
  bool scattered; /* whether a neighbour is the thread's own cannot be predicted */
  bool any_removed;
  uint32_t level; /* nodes of at most this degree go */
  uint32_t least; /* degree above it */
  uint32_t only;
} peeling;

static void count_degrees(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const peeling job = *(const peeling *)context;
  survivors *block = &job.blocks[begin / BLOCK];
  uint32_t count = 0;
  for (abel_node node = (abel_node)begin; node < end; node++) {
    /* A sorted list has at most one loop, at the place that a search finds. */
    const abel_node *place = job.csr.neighbours + job.csr.offsets[node];
    uint64_t degree = abel_degree(&job.csr, node);
    uint64_t left = degree;
    for (; left > STEP; left -= left / 2) place += place[left / 2] <= node ? left / 2 : 0;
    for (uint64_t i = 0; i < STEP; i++) degree -= (uint64_t)((i < left) & (place[i] == node));
    job.degrees[node] = (uint32_t)degree;
    block->places[count] = (uint16_t)(node - begin);
    count += degree > 0;
  }
  block->count = count;
}

/* Drops the nodes that the last level peeled, and sets aside those that start this one. */
static void sift_block(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  peeling *job = context;
  survivors *block = &job->blocks[index];
  const uint32_t *degrees = job->degrees + index * BLOCK;
  const uint32_t level = job->level;
  const uint32_t lowest = job->only ? 1 : level;
  uint16_t starters[BLOCK];
  uint32_t kept = 0;
  uint32_t removed = 0;
  uint32_t least = UINT32_MAX;
  for (uint32_t i = 0, count = block->count; i < count; i++) {
    uint16_t place = starters[removed] = block->places[kept] = block->places[i];
    uint32_t degree = degrees[place];
    kept += degree > level;
    removed += degree - lowest <= level - lowest;
    least = (uint32_t)min_u64(least, degree - level - 1);
  }
  memcpy(block->places + kept, starters, removed * sizeof *starters);
  block->count = kept;
  block->removed = removed;
  if (kept) abel_atomic_min_u32(&job->least, least + level + 1);
  if (removed) ABEL_STORE(&job->any_removed, true);
}

static unsigned owner_of(const abel_loop *loop, const peeling *job, uint64_t node) {
  return abel_owner_of((uint32_t)(node >> job->owned_bits), loop->worker->team_size);
}

static void seed_owned(abel_loop *loop, uint64_t rank, void *context) {
  const peeling *job = context;
  for (uint64_t first = 0; first < job->csr.nodes; first += BLOCK) {
    const survivors *block = &job->blocks[first / BLOCK];
    for (uint32_t i = 0, count = owner_of(loop, job, first) == rank ? block->removed : 0; i < count;
         i++)
      abel_push(loop, &(abel_node){(abel_node)first + block->places[block->count + i]},
                sizeof(abel_node));
  }
}

ABEL_INLINE void lose_neighbours(abel_loop *loop, const peeling *job, const abel_node *nodes,
                                 size_t count) {
  abel_node removed[CHUNK_SIZE + STEP];
  uint32_t *degrees = job->degrees;
  const uint32_t level = job->level;
  size_t found = 0;
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&degrees[nodes[min_u64(i + NODE_LOOKAHEAD, count - 1)]], 1);
    abel_node node = removed[found] = nodes[i];
    uint32_t degree = degrees[node];
    degrees[node] = degree - (degree > level);
    found += degree == level + 1;
  }
  for (size_t i = 0; i < found; i++) abel_push(loop, &removed[i], sizeof *removed);
}

static void tell_neighbours(abel_loop *loop, const peeling *job, abel_node *nodes, size_t count) {
  size_t own = 0;
  const abel_worker worker = *loop->worker;
  const unsigned bits = job->owned_bits;
  const unsigned keeper = job->scattered ? ABEL_MAX_THREADS : worker.rank;
  for (size_t i = 0; i < count; i++) {
    abel_node node = nodes[i];
    unsigned owner = abel_owner_of(node >> bits, worker.team_size);
    if (owner != keeper)
      abel_send(loop, owner, &node, sizeof node);
    else
      nodes[own++] = node;
  }
  lose_neighbours(loop, job, nodes, own);
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  const peeling job = *(const peeling *)context;
  const abel_node *nodes = abel_chunk_items(chunk);
  for (uint32_t i = 0; i < min_u64(NODE_LOOKAHEAD, chunk->count); i++)
    __builtin_prefetch(chunk->sent ? (const void *)&job.degrees[nodes[i]]
                                   : &job.csr.offsets[nodes[i]]);
  if (chunk->sent) {
    lose_neighbours(loop, &job, nodes, chunk->count);
    return;
  }
  abel_node told[CHUNK_SIZE + STEP];
  size_t count = 0;
  for (uint32_t i = 0; i < chunk->count; i++) {
    __builtin_prefetch(&job.csr.offsets[nodes[min_u64(i + NODE_LOOKAHEAD, chunk->count - 1)]]);
    __builtin_prefetch(job.csr.neighbours +
                       job.csr.offsets[nodes[min_u64(i + LIST_LOOKAHEAD, chunk->count - 1)]]);
    for (uint64_t edge = job.csr.offsets[nodes[i]], end = job.csr.offsets[nodes[i] + 1]; edge < end;
         edge += STEP) {
      memcpy(told + count, job.csr.neighbours + edge, STEP * sizeof *told);
      count += min_u64(STEP, end - edge);
      if (count < CHUNK_SIZE) continue;
      tell_neighbours(loop, &job, told, count);
      count = 0;
    }
  }
  tell_neighbours(loop, &job, told, count);
}

static abel_status peel_level(abel_runtime *runtime, peeling *job) {
  job->least = UINT32_MAX;
  job->any_removed = false;
  abel_do_all(runtime, divide_up(job->csr.nodes, BLOCK), sift_block, job, NULL);
  if (!job->any_removed) return ABEL_OK;
  const abel_chunked_options at_home = {.chunk_size = CHUNK_SIZE, .no_stealing = true};
  const abel_work work = {.name = "KCore",
                          .item_size = sizeof(abel_node),
                          .count = abel_next_team_size(runtime),
                          .seed = seed_owned};
  return abel_for_each_chunk(
      runtime, abel_owner_computes(&(abel_owner_options){CHUNK_SIZE, abel_lifo(&at_home)}), work,
      run_chunk, job);
}

static void keep_only_core(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  const peeling job = *(const peeling *)context;
  for (uint64_t node = begin; node < end; node++)
    job.degrees[node] = job.degrees[node] >= job.only ? job.only : 0;
}

static abel_status peel(abel_runtime *runtime, peeling *job) {
  abel_do_all_blocks(runtime, job->csr.nodes, count_degrees, job,
                     &(abel_do_all_options){.block_size = BLOCK});
  abel_status status = ABEL_OK;
  if (job->only) {
    job->level = job->only - 1;
    if (job->level) status = peel_level(runtime, job);
    return status ? status : abel_do_all_blocks(runtime, job->csr.nodes, keep_only_core, job, NULL);
  }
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
    uint32_t nodes = view.csr->nodes;
    peeling job = {
        *view.csr,
        cores->data,
        abel_alloc(runtime, divide_up(nodes, BLOCK), sizeof(survivors), ABEL_BLOCKED),
        bit_width(max_u64(nodes / abel_thread_count(runtime) / BLOCKS_PER_THREAD, BLOCK - 1)),
        abel_is_scattered(view.csr),
        .only = options ? options->only : 0};
    status = job.blocks ? peel(runtime, &job) : ABEL_ERROR_MEMORY;
    abel_free(job.blocks);
  }
  abel_view_release(&view);
  return abel_result_settle(cores, status);
}
