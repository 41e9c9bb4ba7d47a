/* PageRank by residual push (Whang, Lenharth, Dhillon and Pingali, 2015), with the owner computing.
 *
 * A node's residual is how far its rank is from base + damping * incoming. A node whose residual is
 * beyond the threshold is queued; when its turn comes, it moves the residual into its rank and
 * sends each out-neighbour a share. Only a node's owner touches it, so there is no atomic.
 *
 * Every rank starts at 1 rather than 0. Residuals then have both signs and largely cancel, where
 * positive ones would only fade by the damping factor, round after round. */
#include "lonestar/pagerank/solvers.h"
#include "runtime/util.h"

#include <abel/bitset.h>
#include <abel/do_all.h>
#include <abel/worklists.h>

#include <math.h>

enum {
  CHUNK_SIZE = 64,
  BATCH_SIZE = 512,
  BLOCKS_PER_THREAD = 32,
  LIST_LOOKAHEAD = 4,
  ITEM_LOOKAHEAD = 32
};

/* Sent, it adds to the node's residual. Pushed, it gives the node a turn; with an amount, the turn
 * is its first, in which it passes on that starting rank. */
typedef struct item {
  abel_node node;
  float amount;
} item;

typedef struct solver {
  abel_csr out;
  double *ranks;
  double *residuals;
  uint64_t *queued; /* blocks are whole words, so each word has one owner */
  unsigned owner_shift;
  double damping;
  double threshold;
  double total;
} solver;

static void seed_owned_nodes(abel_loop *loop, uint64_t rank, void *context) {
  const solver *job = context;
  if (rank != loop->worker->rank) return;
  uint64_t block_size = UINT64_C(1) << job->owner_shift;
  for (uint64_t first = 0; first < job->out.nodes; first += block_size) {
    if (abel_owner_of((uint32_t)(first >> job->owner_shift), loop->worker->team_size) != rank)
      continue;
    for (uint64_t node = first; node < min_u64(first + block_size, job->out.nodes); node++) {
      job->queued[node / 64] = UINT64_MAX;
      abel_push(loop, &(item){(abel_node)node, 1}, sizeof(item));
    }
  }
}

/* Nodes to be queued, gathered first because whether one is cannot be predicted. */
typedef struct wake_list {
  size_t count;
  abel_node nodes[BATCH_SIZE];
} wake_list;

static void queue_woken(abel_loop *loop, const abel_node *nodes, size_t count) {
  for (size_t i = 0; i < count; i++) abel_push(loop, &(item){nodes[i], 0}, sizeof(item));
}

ABEL_INLINE void add_residual(abel_loop *loop, const solver *job, wake_list *woken, abel_node node,
                              double amount) {
  double residual = job->residuals[node] += amount;
  uint64_t *word = &job->queued[node / 64];
  uint64_t wakes = ~*word >> node % 64 & (fabs(residual) > job->threshold);
  *word |= wakes << node % 64;
  woken->nodes[woken->count] = node;
  woken->count += wakes;
  if (ABEL_UNLIKELY(woken->count == BATCH_SIZE)) {
    queue_woken(loop, woken->nodes, woken->count);
    woken->count = 0;
  }
}

ABEL_INLINE void take_turn(abel_loop *loop, const solver *job, wake_list *woken, item turn) {
  abel_node node = turn.node;
  double moved = turn.amount != 0 ? turn.amount : job->residuals[node];
  uint64_t begin = job->out.offsets[node];
  uint64_t end = job->out.offsets[node + 1];
  job->queued[node / 64] &= ~(UINT64_C(1) << node % 64);
  if (turn.amount == 0 && fabs(moved) <= job->threshold) return; /* it cancelled while it waited */
  if (begin < end) {
    /* Exactly what the rounded shares stand for is moved, so rounding loses nothing. */
    double degree = (double)(int64_t)(end - begin);
    float share = (float)(job->damping * moved / degree);
    if (isnormal(share)) moved = share * degree / job->damping;
    unsigned team_size = loop->worker->team_size;
    for (uint64_t edge = begin; edge < end; edge++) {
      abel_node next = job->out.neighbours[edge];
      /* Asking for the block rather than the owner keeps this branch predictable. */
      if ((next ^ node) >> job->owner_shift == 0)
        add_residual(loop, job, woken, next, share);
      else
        abel_send(loop, abel_owner_of(next >> job->owner_shift, team_size), &(item){next, share},
                  sizeof(item));
    }
  }
  job->ranks[node] += moved;
  add_residual(loop, job, woken, node, (turn.amount != 0 ? 1 - job->damping : 0) - moved);
}

ABEL_INLINE void prefetch_item(const solver *job, item coming, bool sent) {
  __builtin_prefetch(&job->residuals[coming.node], 1);
  if (sent) return;
  __builtin_prefetch(&job->ranks[coming.node], 1);
  __builtin_prefetch(&job->out.offsets[coming.node]);
}

ABEL_INLINE void take_amounts(abel_loop *loop, const solver *job, wake_list *woken,
                              const item *items, uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    prefetch_item(job, items[min_u64(i + ITEM_LOOKAHEAD, count - 1)], true);
    add_residual(loop, job, woken, items[i].node, items[i].amount);
  }
}

ABEL_INLINE void take_turns(abel_loop *loop, const solver *job, wake_list *woken, const item *items,
                            uint32_t count) {
  for (uint32_t i = 0; i < count; i++) {
    prefetch_item(job, items[min_u64(i + ITEM_LOOKAHEAD, count - 1)], false);
    abel_node ahead = items[min_u64(i + LIST_LOOKAHEAD, count - 1)].node;
    __builtin_prefetch(&job->out.neighbours[job->out.offsets[ahead]]);
    take_turn(loop, job, woken, items[i]);
  }
}

static void run_chunk(abel_loop *loop, const abel_chunk *chunk, void *context) {
  const solver job = *(const solver *)context;
  const item *items = abel_chunk_items(chunk);
  uint32_t count = chunk->count;
  for (uint32_t i = 0; i < min_u64(ITEM_LOOKAHEAD, count); i++)
    prefetch_item(&job, items[i], chunk->sent);
  wake_list woken;
  woken.count = 0;
  if (chunk->sent)
    take_amounts(loop, &job, &woken, items, count);
  else
    take_turns(loop, &job, &woken, items, count);
  queue_woken(loop, woken.nodes, woken.count);
}

static void sum_ranks(const abel_worker *worker, uint64_t begin, uint64_t end, void *context) {
  (void)worker;
  solver *job = context;
  double sum = 0;
  for (uint64_t node = begin; node < end; node++) sum += job->ranks[node];
  abel_atomic_add_f64(&job->total, sum);
}

static void normalize_rank(const abel_worker *worker, uint64_t node, void *context) {
  (void)worker;
  const solver *job = context;
  job->ranks[node] /= job->total;
}
ABEL_DEFINE_DO_ALL(normalize_ranks, normalize_rank)

static abel_status solve(abel_runtime *runtime, solver *job, const abel_pagerank_options *options) {
  const abel_chunked_options at_home = {.chunk_size = CHUNK_SIZE, .no_stealing = true};
  const abel_owner_options owners = {.chunk_size = BATCH_SIZE,
                                     .pushes = options->algorithm == ABEL_PAGERANK_PUSH_SYNC
                                                   ? abel_bulk_synchronous(&at_home)
                                                   : abel_fifo(&at_home)};
  const abel_work work = {.name = "PageRank",
                          .item_size = sizeof(item),
                          .count = abel_thread_count(runtime),
                          .seed = seed_owned_nodes};
  abel_status status =
      abel_for_each_chunk(runtime, abel_owner_computes(&owners), work, run_chunk, job);
  if (status || !options->normalize) return status;
  abel_do_all_blocks(runtime, job->out.nodes, sum_ranks, job, NULL);
  return normalize_ranks(runtime, job->out.nodes, job, NULL);
}

abel_status abel_pagerank_push(abel_values *ranks, abel_runtime *runtime, const abel_csr *out,
                               const abel_pagerank_options *options) {
  *ranks =
      (abel_values){ABEL_F64, abel_alloc(runtime, out->nodes, sizeof(double), ABEL_INTERLEAVED)};
  solver job = {
      .out = *out,
      .ranks = ranks->data,
      .residuals = abel_alloc(runtime, out->nodes, sizeof(double), ABEL_INTERLEAVED),
      .queued = abel_bitset_create(runtime, out->nodes),
      .owner_shift = (unsigned)max_u64(
          bit_width(out->nodes / abel_thread_count(runtime) / BLOCKS_PER_THREAD), 6),
      .damping = options->damping,
      /* The power iteration moves at most twice the residual, and no rank is below 1 - damping. */
      .threshold = options->tolerance > 0 ? options->tolerance
                                          : options->max_error * (1 - options->damping) / 2};
  abel_status status =
      job.ranks && job.residuals && job.queued ? solve(runtime, &job, options) : ABEL_ERROR_MEMORY;
  abel_free(job.residuals);
  abel_free(job.queued);
  return status;
}
