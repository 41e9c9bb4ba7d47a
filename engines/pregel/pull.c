/* Pulling: each vertex gathers from its in-neighbours' outboxes, with no lock and no letter. Unless
 * all have broadcast, those that have are first picked out, without a branch. */
#include "engines/pregel/engine.h"
#include "runtime/util.h"

#include <abel/do_all.h>

typedef struct pulling {
  abel_pregel *engine;
  const abel_csr *in;
} pulling;

ABEL_INLINE uint64_t has_cast(const uint64_t *casting, abel_node sender) {
  return casting[sender / 64] >> sender % 64 & 1;
}

/* Takes the block's edges from `begin` to `end`, which may cut a vertex's list. */
static void pull_some(const pulling *job, abel_post *post, abel_node first, size_t count,
                      uint64_t begin, uint64_t end) {
  const abel_pregel *engine = job->engine;
  const abel_node *neighbours = job->in->neighbours + begin;
  const uint64_t *casting = engine->outbox.filled;
  abel_node *senders = post->nodes;
  uint16_t kept_before[PULL_BATCH + 1];
  size_t kept = 0;
  for (size_t i = 0; i < end - begin; i++) {
    kept_before[i] = (uint16_t)kept;
    abel_node sender = senders[kept] = neighbours[i];
    kept += has_cast(casting, sender);
  }
  kept_before[end - begin] = (uint16_t)kept;
  uint64_t offsets[BLOCK_SIZE + 1];
  for (size_t i = 0; kept && i <= count; i++)
    offsets[i] = kept_before[clamp_u64(job->in->offsets[first + i], begin, end) - begin];
  if (kept)
    engine->program->gather(engine->inbox, first, count, offsets, senders, engine->outbox.slots);
}

static void deposit_weighed(const abel_pregel *engine, const abel_post *post,
                            const abel_node *nodes, const double *weights, size_t count) {
  engine->program->weigh(post->messages, weights, count);
  engine->program->deposit(
      engine->inbox,
      &(abel_letters){count, nodes, sizeof *nodes, post->messages, engine->program->message_size});
}

static void pull_weighed(const pulling *job, abel_post *post, abel_node first, size_t count) {
  const abel_pregel *engine = job->engine;
  const abel_csr *in = job->in;
  abel_node nodes[LETTER_BATCH];
  double weights[LETTER_BATCH];
  size_t kept = 0;
  for (abel_node node = first; node < first + count; node++)
    for (uint64_t edge = in->offsets[node]; edge < in->offsets[node + 1]; edge++) {
      if (!has_cast(engine->outbox.filled, in->neighbours[edge])) continue;
      nodes[kept] = node;
      weights[kept] = abel_value_f64(in->weights, edge);
      copy_message(post->messages, kept, engine->outbox.slots, in->neighbours[edge],
                   engine->program->message_size);
      if (++kept < LETTER_BATCH) continue;
      deposit_weighed(engine, post, nodes, weights, kept);
      kept = 0;
    }
  deposit_weighed(engine, post, nodes, weights, kept);
}

static void pull_block(const abel_worker *worker, uint64_t block, void *context) {
  const pulling *job = context;
  abel_pregel *engine = job->engine;
  abel_post *post = abel_slot(engine->posts, worker->thread);
  abel_node first = (abel_node)(block * BLOCK_SIZE);
  size_t count = min_u64(BLOCK_SIZE, job->in->nodes - first);
  const uint64_t *offsets = job->in->offsets + first;
  if (offsets[0] == offsets[count]) return;
  if (engine->program->weigh)
    pull_weighed(job, post, first, count);
  else if (engine->cast_edges == job->in->edges)
    engine->program->gather(engine->inbox, first, count, offsets, job->in->neighbours,
                            engine->outbox.slots);
  else
    for (uint64_t begin = offsets[0]; begin < offsets[count]; begin += PULL_BATCH)
      pull_some(job, post, first, count, begin, min_u64(begin + PULL_BATCH, offsets[count]));
  uint64_t any = 0;
  for (size_t word = 0; word < BLOCK_WORDS; word++)
    any |= engine->inbox.filled[block * BLOCK_WORDS + word];
  /* Only flagged: a shared count for every block would bounce between the cores. */
  if (any) engine->pulled[block] = true;
}

abel_status abel_pull_broadcasts(abel_pregel *engine, const abel_csr *in) {
  uint64_t blocks = divide_up(in->nodes, BLOCK_SIZE);
  abel_status status =
      abel_do_all(engine->part->runtime, blocks, pull_block, &(pulling){engine, in}, NULL);
  for (size_t block = 0; block < blocks; engine->pulled[block++] = false)
    if (engine->pulled[block]) list_block(&engine->next, block, true);
  return status;
}
