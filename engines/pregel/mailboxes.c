/* The messages that wait for a block's vertices: one in each filled slot, or without a combiner, a
 * bag for every 64 vertices. */
#include "engines/pregel/engine.h"
#include "runtime/do_all.h"
#include "runtime/growable.h"
#include "runtime/util.h"

bool abel_mailbag_grow(abel_mailbag *bag, size_t bytes) {
  bag->failed = bag->failed || !reserve_array(&bag->data, &bag->capacity, bag->size + bytes, 1);
  return !bag->failed;
}

/* A counting sort. */
ABEL_INLINE void sort_bag(size_t size, void *sorted, size_t *starts, const abel_mailbag bag) {
  size_t next[64] = {0};
  for (size_t at = 0; at < bag.size; at += 1 + size) next[(uint8_t)bag.data[at]]++;
  starts[0] = 0;
  for (size_t place = 0; place < 64; place++) {
    starts[place + 1] = starts[place] + next[place];
    next[place] = starts[place];
  }
  for (size_t at = 0; at < bag.size; at += 1 + size)
    copy_element(sorted, next[(uint8_t)bag.data[at]]++, bag.data + at + 1, 0, size);
}

bool abel_take_mailbag(abel_post *post, size_t word, size_t starts[65]) {
  const abel_pregel *engine = post->engine;
  abel_mailbag *bag = &engine->inbox.bags[word];
  if (bag->failed || !reserve_placed(&post->sorted, &post->sorted_bytes, engine->part->runtime, 0,
                                     bag->size + 1, 1))
    return false;
  WITH_CONSTANT_SIZE(sort_bag, engine->program->message_size, post->sorted, starts, *bag);
  bag->size = 0;
  return true;
}

ABEL_INLINE void put_message(size_t size, abel_text *to, size_t slot, const void *message) {
  memcpy(to->data + to->size, &(abel_node){(abel_node)slot}, sizeof(abel_node));
  memcpy(to->data + to->size + sizeof(abel_node), message, size);
  to->size += sizeof(abel_node) + size;
}

ABEL_INLINE bool copy_word(size_t size, abel_text *to, const abel_mailboxes inbox, size_t word) {
  const abel_mailbag bag = inbox.bags ? inbox.bags[word] : (abel_mailbag){0};
  if (bag.failed ||
      !abel_text_reserve(to, (64 + bag.size / (1 + size)) * (sizeof(abel_node) + size)))
    return false;
  for (size_t at = 0; at < bag.size; at += 1 + size)
    put_message(size, to, 64 * word + (uint8_t)bag.data[at], bag.data + at + 1);
  for (uint64_t bits = inbox.bags ? 0 : inbox.filled[word]; bits; bits &= bits - 1) {
    const size_t slot = 64 * word + (size_t)__builtin_ctzll(bits);
    put_message(size, to, slot, element_at(inbox.slots, slot, size));
  }
  return true;
}

bool abel_copy_letters(abel_text *to, const abel_pregel *engine, size_t block) {
  bool whole = true;
  for (size_t word = block * BLOCK_WORDS; word < (block + 1) * BLOCK_WORDS; word++)
    if (engine->inbox.filled[word])
      whole &=
          WITH_CONSTANT_SIZE(copy_word, engine->program->message_size, to, engine->inbox, word);
  return whole;
}

void abel_empty_block(const abel_pregel *engine, size_t block) {
  for (size_t word = block * BLOCK_WORDS; word < (block + 1) * BLOCK_WORDS; word++) {
    engine->inbox.filled[word] = 0;
    if (engine->inbox.bags) engine->inbox.bags[word].size = 0;
  }
}

ABEL_INLINE void copy_slot(size_t size, void *to, const void *from, size_t slot) {
  copy_element(to, slot, from, slot, size);
}

static void open_block(const abel_worker *worker, uint64_t index, void *context) {
  (void)worker;
  const abel_pregel *engine = context;
  const abel_mailboxes inbox = engine->inbox;
  const abel_mailboxes later = engine->later;
  const size_t first = (size_t)engine->next.blocks[index] * BLOCK_WORDS;
  for (size_t word = first; word < first + BLOCK_WORDS; later.filled[word++] = 0) {
    inbox.filled[word] = later.filled[word];
    if (inbox.bags) {
      const abel_mailbag emptied = inbox.bags[word];
      inbox.bags[word] = later.bags[word];
      later.bags[word] = emptied;
      continue;
    }
    for (uint64_t bits = inbox.filled[word]; bits; bits &= bits - 1) {
      const size_t slot = 64 * word + (size_t)__builtin_ctzll(bits);
      WITH_CONSTANT_SIZE(copy_slot, engine->program->message_size, inbox.slots, later.slots, slot);
    }
  }
}

void abel_open_letters(abel_pregel *engine) {
  abel_do_whole(engine->part->runtime, engine->next.count, open_block, engine,
                &(abel_do_all_options){.block_size = 64});
}
