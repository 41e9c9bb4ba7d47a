/* Allocating and freeing the state of a run. */
#include "engines/pregel/engine.h"
#include "runtime/util.h"

#include <stdlib.h>

static void *allocate(abel_pregel *engine, size_t count, size_t size) {
  void *array = abel_alloc(engine->part->runtime, count, size, ABEL_BLOCKED);
  engine->short_of_memory |= !array;
  return array;
}

static size_t word_count(const abel_pregel *engine) {
  return block_count(slot_count(engine->part)) * BLOCK_WORDS;
}

/* With bags, the slots are only the edge operator's values, of a byte each. */
static abel_mailboxes create_mailboxes(abel_pregel *engine, bool with_bags) {
  return (abel_mailboxes){
      allocate(engine, slot_count(engine->part), with_bags ? 1 : engine->program->message_size),
      allocate(engine, word_count(engine), sizeof(uint64_t)),
      with_bags ? allocate(engine, word_count(engine), sizeof(abel_mailbag)) : NULL};
}

static void destroy_mailboxes(const abel_pregel *engine, abel_mailboxes boxes) {
  for (size_t word = 0; boxes.bags && word < word_count(engine); word++)
    free(boxes.bags[word].data);
  abel_free(boxes.slots);
  abel_free(boxes.filled);
  abel_free(boxes.bags);
}

static block_list create_list(abel_pregel *engine) {
  const size_t blocks = block_count(slot_count(engine->part));
  return (block_list){allocate(engine, blocks, sizeof(uint32_t)),
                      allocate(engine, blocks, sizeof(uint32_t)), 0};
}

abel_status abel_pregel_start(abel_pregel *engine) {
  const abel_pregel_part *part = engine->part;
  const abel_pregel_program *program = engine->program;
  const uint32_t own = part->out->nodes;
  engine->letter_size = sizeof(abel_node) + program->message_size;
  engine->result->values = allocate(engine, own, program->value_size);
  engine->inbox = create_mailboxes(engine, !program->combines);
  engine->later = create_mailboxes(engine, !program->combines);
  engine->outbox = create_mailboxes(engine, false);
  engine->open = &engine->inbox;
  engine->awake = allocate(engine, block_count(own), BLOCK_SIZE / 8);
  engine->active = create_list(engine);
  engine->next = create_list(engine);
  engine->casting = create_list(engine);
  engine->casters = allocate(engine, most_casters(part), sizeof(abel_node));
  engine->woken = allocate(engine, FEW_VERTICES + ABEL_THIN_STEP, sizeof(abel_node));
  engine->thin_senders = allocate(engine, FEW_VERTICES + ABEL_THIN_STEP, sizeof(abel_node));
  engine->thin_weights = allocate(engine, FEW_VERTICES + ABEL_THIN_STEP, sizeof(double));
  engine->outcomes = allocate(engine, block_count(own), sizeof *engine->outcomes);
  engine->posts = abel_per_thread(part->runtime, sizeof(abel_post));
  for (unsigned thread = 0; engine->posts && thread < engine->posts->count; thread++)
    *post_at(engine, thread) =
        (abel_post){engine, .letter = allocate(engine, 1, engine->letter_size),
                    .messages = allocate(engine, LETTER_BATCH, program->message_size)};
  if (engine->short_of_memory || !engine->posts) return ABEL_ERROR_MEMORY;
  memset(engine->awake, 0xff, own / 64 * sizeof(uint64_t));
  if (own % 64) engine->awake[own / 64] = (UINT64_C(1) << own % 64) - 1;
  for (size_t block = 0; block < block_count(own); block++) list_block(&engine->next, block, true);
  engine->work = own;
  return abel_prepare_broadcasts(engine);
}

void abel_pregel_release(abel_pregel *engine) {
  for (unsigned thread = 0; engine->posts && thread < engine->posts->count; thread++) {
    const abel_post *post = post_at(engine, thread);
    abel_free(post->letter);
    abel_free(post->messages);
    abel_free(post->sorted);
    free(post->to_strangers.data);
  }
  abel_frontier_destroy(engine->frontier);
  destroy_mailboxes(engine, engine->inbox);
  destroy_mailboxes(engine, engine->later);
  destroy_mailboxes(engine, engine->outbox);
  void *arrays[] = {engine->awake,          engine->active.blocks, engine->active.listed,
                    engine->next.blocks,    engine->next.listed,   engine->casting.blocks,
                    engine->casting.listed, engine->casters,       engine->woken,
                    engine->thin_senders,   engine->thin_weights,  engine->outcomes,
                    engine->posts};
  for (size_t i = 0; i < COUNT_OF(arrays); i++) abel_free(arrays[i]);
}
