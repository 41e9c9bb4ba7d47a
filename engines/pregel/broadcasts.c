/* Delivering the broadcasts is one round of an edge operator: the vertices that have cast are its
 * frontier, their outboxes its messages, and the inboxes its values. Along only a few edges,
 * setting up a round would cost more than the delivery, so the program's own loop does that. */
#include "engines/pregel/engine.h"

abel_status abel_prepare_broadcasts(abel_pregel *engine) {
  static const abel_round_mode modes[] = {[ABEL_DELIVER_AUTO] = ABEL_ROUND_AUTO,
                                          [ABEL_DELIVER_PUSH] = ABEL_ROUND_PUSH,
                                          [ABEL_DELIVER_PULL] = ABEL_ROUND_PULL};
  const abel_pregel_part *part = engine->part;
  return abel_frontier_create(&engine->frontier, part->runtime, part->graph,
                              engine->program->delivery(&engine->inbox),
                              &(abel_frontier_options){.mode = modes[engine->options.delivery],
                                                       .messages = engine->outbox.slots,
                                                       .name = "Pregel"});
}

/* Returns how many there are, or SIZE_MAX if too many. */
static size_t list_casters(const abel_pregel *engine) {
  const size_t most = most_casters(engine->part);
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
  for (size_t block = 0; block < block_count(slot_count(engine->part)); block++)
    if (occupied_words(engine->inbox.filled + block * BLOCK_WORDS))
      list_block(&engine->next, block, true);
  return status;
}

static void deliver_thin(abel_pregel *engine, size_t casters) {
  const size_t woken = engine->program->deliver_listed(&(abel_thin_delivery){
      engine->inbox, engine->outbox.slots, *abel_out_edges(engine->part->graph), casters,
      engine->casters, engine->woken, engine->thin_senders, engine->thin_weights});
  engine->thin_pushes++;
  engine->woken_count = engine->part->ghosts ? 0 : woken;
  for (size_t i = 0; engine->part->ghosts && i < woken; i++) {
    const abel_node slot = engine->woken[i];
    if (slot < engine->part->out->nodes)
      engine->woken[engine->woken_count++] = slot;
    else
      list_block(&engine->next, slot / BLOCK_SIZE, true);
  }
}

static abel_status deliver(abel_pregel *engine) {
  size_t casters = engine->caster_count;
  if (casters == SIZE_MAX && engine->cast_edges < 4 * most_casters(engine->part))
    casters = list_casters(engine);
  if (casters == SIZE_MAX) return deliver_many(engine);
  if (engine->cast_edges > FEW_VERTICES || !engine->program->combines ||
      engine->options.delivery == ABEL_DELIVER_PULL)
    return deliver_few(engine, casters);
  deliver_thin(engine, casters);
  return ABEL_OK;
}

abel_status abel_deliver_broadcasts(abel_pregel *engine) {
  abel_status status = engine->cast_edges ? deliver(engine) : ABEL_OK;
  for (size_t i = 0; i < engine->casting.count; i++)
    memset(engine->outbox.filled + (size_t)engine->casting.blocks[i] * BLOCK_WORDS, 0,
           BLOCK_SIZE / 8);
  clear_list(&engine->casting);
  return status;
}
