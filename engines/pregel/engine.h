/* The state of one run. A superstep computes, and then delivers the broadcasts. Until then they
 * wait in their senders' outboxes, so that how many edges they will cross is known before their way
 * is chosen.
 *
 * Arrays are by slot: first the part's own vertices, and then its ghosts. Slots go in blocks of one
 * cache line of each bitset. A block is the unit of the active list, and has one owner, who alone
 * deposits letters in it. */
#ifndef ABEL_ENGINES_PREGEL_ENGINE_H
#define ABEL_ENGINES_PREGEL_ENGINE_H

#include "engines/pregel/ghosts.h"
#include "graphs/io/text_output.h"
#include "runtime/elements.h"
#include "runtime/util.h"

#include <abel/atomics.h>
#include <abel/for_each.h>
#include <abel/pregel.h>

enum {
  BLOCK_WORDS = 8,
  BLOCK_SIZE = 64 * BLOCK_WORDS,
  LETTER_BATCH = 256,
  FEW_VERTICES = 1 << 12, /* or edges: one thread is done sooner than it could share them */
  LISTED_SHARE =
      64 /* with fewer messages than this share of the slots, lists cost less than bitsets */
};

static inline size_t block_count(uint32_t slots) { return divide_up(slots, BLOCK_SIZE); }

/* Blocks, each at most once. Threads may add at once. */
typedef struct block_list {
  uint32_t *blocks;
  uint32_t *listed; /* by block */
  uint64_t count;
} block_list;

ABEL_INLINE void list_block(block_list *list, size_t block, bool alone) {
  if (ABEL_LOAD(&list->listed[block])) return;
  if (alone) {
    list->listed[block] = 1;
    list->blocks[list->count++] = (uint32_t)block;
  } else if (!abel_atomic_max_u32(&list->listed[block], 1)) {
    list->blocks[abel_atomic_add_u64(&list->count, 1)] = (uint32_t)block;
  }
}

static inline void clear_list(block_list *list) {
  while (list->count) list->listed[list->blocks[--list->count]] = 0;
}

/* A bit for each of a block's words that is not zero, so that a sparse block costs no branch a
 * word. */
ABEL_INLINE unsigned occupied_words(const uint64_t *words) {
  unsigned occupied = 0;
  for (unsigned word = 0; word < BLOCK_WORDS; word++)
    occupied |= (unsigned)(words[word] != 0) << word;
  return occupied;
}

struct abel_pregel;

/* The vertices that one process computes. Their edges may lead to any
 * vertex. */
typedef struct abel_pregel_part {
  abel_runtime *runtime;
  uint32_t vertices;
  abel_node first;
  const abel_csr *out;       /* by vertex less `first` */
  const abel_csr *in;        /* likewise, or NULL */
  const abel_graph *graph;   /* the out-edges again, from slot to slot */
  const abel_ghosts *ghosts; /* NULL if it has all vertices */
  /* Optional: takes the messages to other parts out of the inbox and brings theirs in; makes
   * `status`, `busy` and the totals the same everywhere. */
  abel_status (*exchange)(struct abel_pregel *engine, abel_status status, bool *busy);
  /* Optional: may save or restore the state before a superstep. */
  abel_status (*prepare)(struct abel_pregel *engine, abel_status status);
  void *context;
} abel_pregel_part;

static inline uint32_t slot_count(const abel_pregel_part *part) {
  return abel_out_edges(part->graph)->nodes;
}
static inline size_t most_casters(const abel_pregel_part *part) {
  return max_u64(slot_count(part) / LISTED_SHARE, FEW_VERTICES);
}

/* One thread's part in a superstep. */
typedef struct abel_post {
  struct abel_pregel *engine;
  abel_loop *loop; /* NULL: it works alone, and deposits at once */
  abel_vertex vertex;
  bool has_sent;
  bool strayed;
  abel_node stray;
  unsigned wrong_aggregator; /* 0: none */
  const char *mistake;       /* any other, or NULL */
  bool short_of_memory;
  uint64_t cast_edges;
  void *letter;   /* a node and a message */
  void *messages; /* LETTER_BATCH of them */
  void *sorted;   /* the messages of one bag */
  size_t sorted_bytes;
  abel_text to_strangers; /* letters for other parts' vertices that are no ghosts */
} abel_post;

enum { STAYS_AWAKE = 1, HAS_CAST = 2 };

typedef struct abel_pregel {
  const abel_pregel_part *part;
  const abel_pregel_program *program;
  abel_pregel_options options;
  abel_pregel_result *result;
  size_t letter_size;
  abel_mailboxes inbox;
  abel_mailboxes later; /* for what is sent while the inbox is still being read */
  abel_mailboxes *open; /* the one of those two that takes deposits now */
  abel_mailboxes outbox;
  uint64_t *awake;
  abel_frontier *frontier;
  abel_node *casters;
  size_t caster_count; /* SIZE_MAX: they are not listed, but marked in the outbox */
  abel_node *woken;    /* by a thin delivery, and so on no list of blocks yet */
  size_t woken_count;
  abel_node *thin_senders; /* room for such a delivery */
  double *thin_weights;
  block_list active;
  block_list next;
  block_list casting;
  uint8_t *outcomes; /* by block, in the order of computing */
  bool listing;
  bool short_of_memory;
  uint64_t cast_edges;
  uint64_t work; /* about how many vertices will compute */
  abel_slots *posts;
  double totals[ABEL_AGGREGATORS];
  uint64_t lists;
  uint64_t thin_pushes;
} abel_pregel;

static inline abel_post *post_at(const abel_pregel *engine, unsigned thread) {
  return abel_slot(engine->posts, thread);
}

abel_status abel_pregel_run_part(abel_pregel_result *result, const abel_pregel_part *part,
                                 const abel_pregel_program *program,
                                 const abel_pregel_options *options);

/* Release it after a failure too. */
abel_status abel_pregel_start(abel_pregel *engine);
void abel_pregel_release(abel_pregel *engine);

abel_status abel_compute_superstep(abel_pregel *engine);

/* Runs `body` for each index: alone, or on all threads with their messages going to the owners. */
typedef void abel_post_fn(abel_post *post, uint64_t index);
abel_status abel_run_posts(abel_pregel *engine, uint64_t count, abel_post_fn *body, bool alone);

void abel_deposit_and_wake(abel_pregel *engine, const abel_letters *letters, bool alone);

/* Moves the letters that were sent during a superstep into the inbox, which that has emptied. */
void abel_open_letters(abel_pregel *engine);

abel_status abel_prepare_broadcasts(abel_pregel *engine);
abel_status abel_deliver_broadcasts(abel_pregel *engine);

/* Empties a bag of the inbox into the post's `sorted`. False if memory ran out, now or before. */
bool abel_take_mailbag(abel_post *post, size_t word, size_t starts[65]);

static inline abel_node node_of_letter(const char *letter) {
  abel_node node;
  memcpy(&node, letter, sizeof node);
  return node;
}

/* Appends a block's messages in the inbox, each after its slot. False likewise. */
bool abel_copy_letters(abel_text *to, const abel_pregel *engine, size_t block);
void abel_empty_block(const abel_pregel *engine, size_t block);

#endif
