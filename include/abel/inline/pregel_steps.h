/* Only for inlining: the loops into which a vertex program's functions are inlined, and what the
 * library passes them. */
#ifndef ABEL_INLINE_PREGEL_STEPS_H
#define ABEL_INLINE_PREGEL_STEPS_H

#include <abel/pregel.h>

#include <string.h>

ABEL_BEGIN_DECLS

/* The uncombined messages of 64 slots, each after a byte that says which. */
typedef struct abel_mailbag {
  char *data;
  size_t size;
  size_t capacity;
  bool failed;
} abel_mailbag;

/* Message slots, with a bit for each that is filled. */
typedef struct abel_mailboxes {
  void *slots;
  uint64_t *filled;
  abel_mailbag *bags; /* by word of those bits, if messages are not combined */
} abel_mailboxes;

/* The vertices of up to 64 words of the bitsets, with all arrays starting at the first of them. */
typedef struct abel_vertex_run {
  abel_node first;
  size_t words;
  const uint64_t *offsets;
  void *values;
  abel_mailboxes inbox;
  abel_mailboxes outbox;
  uint64_t *awake;
  const size_t *starts; /* of each vertex's messages in the inbox, if they are not combined */
} abel_vertex_run;

/* A superstep of a few vertices, each of which has a message. */
typedef struct abel_thin_step {
  abel_vertex_run all;
  size_t count;
  abel_node *slots;   /* it leaves those that stay awake here, and their count */
  abel_node *casters; /* these three are its results too */
  size_t caster_count;
  uint64_t cast_edges;
} abel_thin_step;

enum { ABEL_THIN_STEP = 4 };

/* The broadcasts of a few vertices. */
typedef struct abel_thin_delivery {
  abel_mailboxes inbox;
  const void *outbox;
  abel_csr edges;
  size_t count;
  const abel_node *casters;
  /* These three have room for the edges and a step more. */
  abel_node *woken; /* for the slots that were empty */
  abel_node *senders;
  double *weights;
} abel_thin_delivery;

/* Items at strides, in bytes. */
typedef struct abel_letters {
  size_t count;
  const void *nodes;
  size_t node_stride;
  const void *messages;
  size_t message_stride;
} abel_letters;

/* A program's loops, with its functions inlined. */
struct abel_pregel_program {
  size_t value_size;
  size_t message_size;
  bool combines;
  void (*compute)(abel_vertex *shared, const abel_vertex_run *run);
  void (*deposit)(abel_mailboxes inbox, const abel_letters *letters);
  abel_edge_operator (*delivery)(abel_mailboxes *inbox); /* of broadcasts */
  void (*weigh)(void *messages, const double *weights,
                size_t count); /* NULL: weights play no part */
  /* These two only if it combines. The second returns how many it woke. */
  void (*compute_listed)(abel_vertex *shared, abel_thin_step *step);
  size_t (*deliver_listed)(const abel_thin_delivery *delivery);
};

typedef void abel_compute_fn(abel_vertex *vertex, void *value, void *messages, size_t count);
typedef void abel_combine_fn(void *into, const void *message);
typedef void abel_cross_edge_fn(void *message, double weight);

ABEL_INLINE void abel_turn_to(abel_vertex *vertex, const abel_vertex_run *run, size_t index) {
  vertex->node = run->first + (abel_node)index;
  vertex->engine.offsets = run->offsets + index;
  vertex->engine.outbox = (char *)run->outbox.slots + index * vertex->engine.message_size;
  vertex->engine.halted = vertex->engine.casting = false;
}

ABEL_INLINE void abel_compute_run(abel_vertex *shared, const abel_vertex_run *given,
                                  size_t value_size, size_t message_size, bool combines,
                                  abel_compute_fn *compute) {
  const abel_vertex_run run = *given;
  abel_vertex vertex = *shared;
  vertex.engine.message_size = message_size;
  uint64_t words = 0;
  for (size_t word = run.words; word-- > 0;)
    words = 2 * words + ((run.inbox.filled[word] | run.awake[word]) != 0);
  for (; words; words &= words - 1) {
    size_t word = (size_t)__builtin_ctzll(words);
    uint64_t mail = run.inbox.filled[word];
    uint64_t due = mail | run.awake[word];
    uint64_t awake = 0;
    uint64_t casting = 0;

    for (; due; due &= due - 1) {
      unsigned bit = (unsigned)__builtin_ctzll(due);
      size_t index = 64 * word + bit;
      const size_t first = combines ? index : run.starts[index];
      abel_turn_to(&vertex, &run, index);
      compute(&vertex, (char *)run.values + index * value_size,
              (char *)run.inbox.slots + first * message_size,
              combines ? mail >> bit & 1 : run.starts[index + 1] - first);
      awake |= (uint64_t)!vertex.engine.halted << bit;
      casting |= (uint64_t)vertex.engine.casting << bit;
    }
    run.inbox.filled[word] = 0;
    run.awake[word] = awake;
    run.outbox.filled[word] = casting;
  }
  memcpy(shared->engine.totals, vertex.engine.totals, sizeof vertex.engine.totals);
}

ABEL_INLINE void abel_compute_listed(abel_vertex *shared, abel_thin_step *given, size_t value_size,
                                     size_t message_size, abel_compute_fn *compute) {
  enum { AHEAD = 16 };
  const abel_thin_step step = *given;
  abel_vertex vertex = *shared;
  vertex.engine.message_size = message_size;
  size_t awake = 0;
  size_t casters = 0;
  for (size_t i = 0; i < step.count; i++) {
    const abel_node slot = step.slots[i];
    const size_t later = step.slots[i + AHEAD < step.count ? i + AHEAD : i];
    __builtin_prefetch((char *)step.all.values + later * value_size);
    __builtin_prefetch(step.all.offsets + later);
    abel_turn_to(&vertex, &step.all, slot);
    compute(&vertex, (char *)step.all.values + slot * value_size,
            (char *)step.all.inbox.slots + slot * message_size, 1);
    step.all.inbox.filled[slot / 64] = 0;
    step.casters[casters] = slot;
    casters += vertex.engine.casting;
    if (vertex.engine.halted) continue;
    step.all.awake[slot / 64] |= UINT64_C(1) << slot % 64;
    step.slots[awake++] = slot;
  }
  uint64_t edges = 0;
  for (size_t i = 0; i < casters; i++) {
    const uint64_t *offsets = step.all.offsets + step.casters[i];
    __builtin_prefetch(vertex.engine.neighbours + offsets[0]);
    edges += offsets[1] - offsets[0];
  }
  given->count = awake;
  given->caster_count = casters;
  given->cast_edges = edges;
  memcpy(shared->engine.totals, vertex.engine.totals, sizeof vertex.engine.totals);
}

/* Marks a slot as filled, and says whether it was empty. */
ABEL_INLINE bool abel_fill_slot(uint64_t *filled, abel_node slot) {
  uint64_t *word = filled + slot / 64;
  uint64_t bit = UINT64_C(1) << slot % 64;
  if (*word & bit) return false;
  *word |= bit;
  return true;
}

/* Says whether the slot was empty. */
ABEL_INLINE bool abel_deposit(abel_mailboxes inbox, abel_node slot, const void *message,
                              size_t size, abel_combine_fn *combine) {
  const bool first = abel_fill_slot(inbox.filled, slot);
  if (first)
    memcpy((char *)inbox.slots + slot * size, message, size);
  else
    combine((char *)inbox.slots + slot * size, message);
  return first;
}

/* Neither a list's length nor whether a slot is empty can be predicted. So the edges are first laid
 * out in whole steps, and then both outcomes of each are made, and one is picked. `held` is room
 * for two messages. Without `cross`, no weight is read. */
ABEL_INLINE size_t abel_deliver_listed(const abel_thin_delivery job, void *held, size_t size,
                                       abel_cross_edge_fn *cross, abel_combine_fn *combine) {
  size_t count = 0;
  for (size_t i = 0; i < job.count; i++) {
    const abel_node from = job.casters[i];
    const uint64_t begin = job.edges.offsets[from];
    const size_t degree = job.edges.offsets[(size_t)from + 1] - begin;
    size_t done = 0;
    do {
      memcpy(job.woken + count + done, job.edges.neighbours + begin + done,
             ABEL_THIN_STEP * sizeof(abel_node));
      for (size_t lane = 0; lane < ABEL_THIN_STEP; lane++) job.senders[count + done + lane] = from;
    } while ((done += ABEL_THIN_STEP) < degree);
    for (size_t edge = 0; cross && edge < degree; edge++)
      job.weights[count + edge] = abel_value_f64(job.edges.weights, begin + edge);
    count += degree;
  }
  size_t woken = 0;
  for (size_t i = 0; i < count; i++) {
    const abel_node to = job.woken[woken] = job.woken[i];
    char *slot = (char *)job.inbox.slots + to * size;
    const size_t was_full = job.inbox.filled[to / 64] >> to % 64 & 1;
    job.inbox.filled[to / 64] |= UINT64_C(1) << to % 64;
    memcpy(held, (const char *)job.outbox + job.senders[i] * size, size);
    if (cross) cross(held, job.weights[i]);
    const char *const earlier[] = {(const char *)held, slot};
    memcpy((char *)held + size, earlier[was_full], size);
    combine((char *)held + size, held);
    memcpy(slot, (const char *)held + was_full * size, size);
    woken += 1 - was_full;
  }
  return woken;
}

/* `held` is room for one message. */
ABEL_INLINE void abel_deposit_letters(abel_mailboxes inbox, abel_letters letters, void *held,
                                      size_t size, abel_combine_fn *combine) {
  for (size_t i = 0; i < letters.count; i++) {
    abel_node node;
    memcpy(&node, (const char *)letters.nodes + i * letters.node_stride, sizeof node);
    memcpy(held, (const char *)letters.messages + i * letters.message_stride, size);
    abel_deposit(inbox, node, held, size, combine);
  }
}

ABEL_API bool abel_mailbag_grow(abel_mailbag *bag, size_t bytes);

/* Says whether it is the slot's first. */
ABEL_INLINE bool abel_mailbag_add(const abel_mailboxes *inbox, abel_node slot, const void *message,
                                  size_t size) {
  abel_mailbag *bag = &inbox->bags[slot / 64];
  if (bag->capacity - bag->size > size || abel_mailbag_grow(bag, 1 + size)) {
    char *end = bag->data + bag->size;
    bag->size += 1 + size;
    *end = (char)(slot % 64);
    memcpy(end + 1, message, size);
  }
  return abel_fill_slot(inbox->filled, slot);
}

ABEL_INLINE void abel_mailbag_letters(abel_mailboxes inbox, abel_letters letters, size_t size) {
  for (size_t i = 0; i < letters.count; i++) {
    abel_node slot;
    memcpy(&slot, (const char *)letters.nodes + i * letters.node_stride, sizeof slot);
    abel_mailbag_add(&inbox, slot, (const char *)letters.messages + i * letters.message_stride,
                     size);
  }
}

ABEL_END_DECLS
#endif
