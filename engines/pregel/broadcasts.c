/* Delivering the broadcasts is one round of an edge operator: the vertices that have cast are its
 * frontier, their outboxes its messages, and the inboxes its values. */
#include "engines/pregel/engine.h"
#include "runtime/util.h"

#include <abel/memory.h>

/* With fewer messages than this share of the vertices, lists cost less than passes over bitsets. */
enum { LISTED_SHARE = 64 };

abel_status abel_prepare_broadcasts(abel_pregel *engine) {
  static const abel_round_mode modes[] = {[ABEL_DELIVER_AUTO] = ABEL_ROUND_AUTO,
                                          [ABEL_DELIVER_PUSH] = ABEL_ROUND_PUSH,
                                          [ABEL_DELIVER_PULL] = ABEL_ROUND_PULL};
  const abel_pregel_part *part = engine->part;
  engine->casters =
      abel_alloc(part->runtime, part->vertices / LISTED_SHARE, sizeof(abel_node), ABEL_LOCAL);
  if (!engine->casters) return ABEL_ERROR_MEMORY;
  return abel_frontier_create(&engine->frontier, part->runtime, part->graph,
                              engine->program->delivery(engine->inbox),
                              &(abel_frontier_options){.mode = modes[engine->options.delivery],
                                                       .messages = engine->outbox.slots,
                                                       .name = "Pregel"});
}

/* Returns how many there are, or SIZE_MAX if too many. */
static size_t list_casters(const abel_pregel *engine) {
  const size_t most = engine->part->vertices / LISTED_SHARE;
  size_t count = 0;
  for (size_t i = 0; i < engine->casting.count; i++) {
    size_t first = (size_t)engine->casting.blocks[i] * BLOCK_WORDS;
    for (unsigned words = occupied_words(engine->outbox.filled + first); words;
         words &= words - 1) {
      size_t word = first + (size_t)__builtin_ctz(words);
      for (uint64_t bits = engine->outbox.filled[word]; bits; bits &= bits - 1) {
        if (count == most) return SIZE_MAX;
        engine->casters[count++] = (abel_node)(64 * word) + (abel_node)__builtin_ctzll(bits);
      }
    }
  }
  return count;
}

static abel_status deliver_few(abel_pregel *engine, size_t casters) {
  abel_status status = abel_frontier_set(engine->frontier, (abel_nodes){engine->casters, casters});
  if (!status) status = abel_frontier_advance(engine->frontier, 1);
  if (status) return status;
  const abel_node *woken = abel_frontier_nodes(engine->frontier);
  if (!woken) return ABEL_ERROR_MEMORY;
  for (size_t i = 0, count = abel_frontier_count(engine->frontier); i < count; i++)
    list_block(&engine->next, woken[i] / BLOCK_SIZE, true);
  return ABEL_OK;
}

static abel_status deliver_many(abel_pregel *engine) {
  abel_status status =
      abel_frontier_set(engine->frontier, (abel_nodes){.bits = engine->outbox.filled});
  if (!status) status = abel_frontier_repeat(engine->frontier, 1);
  for (size_t block = 0; block < divide_up(engine->part->vertices, BLOCK_SIZE); block++)
    if (occupied_words(engine->inbox.filled + block * BLOCK_WORDS))
      list_block(&engine->next, block, true);
  return status;
}

abel_status abel_deliver_broadcasts(abel_pregel *engine) {
  if (engine->cast_edges == 0) return ABEL_OK;
  bool few = engine->cast_edges < engine->part->vertices / LISTED_SHARE * UINT64_C(4);
  size_t casters = few ? list_casters(engine) : SIZE_MAX;
  return casters == SIZE_MAX ? deliver_many(engine) : deliver_few(engine, casters);
}
