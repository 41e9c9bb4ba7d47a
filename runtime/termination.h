/* Detects that a round of for_each has no work left, with one shared word that is touched only
 * when a thread runs dry or wakes.
 *
 * The word is BUSY times the number of busy threads, plus the mail (chunks sent minus chunks
 * received) that threads have reported. A thread reports its mail in the same step in which it goes
 * idle, and only a busy thread takes, fills, sends or receives a chunk.
 *
 * Safety: zero means no work. Mail never comes near BUSY in size, so the word is zero only if no
 * thread is busy. Then every thread has reported, the mail term is exact, and so no chunk is in a
 * mailbox. Nor is one anywhere else: the thread that filled it went idle afterwards, which a policy
 * allows only once the chunk was taken or mailed, and a thread that takes a chunk runs it before
 * going idle. Zero is final, since waking is a compare-and-swap from another value.
 *
 * Liveness: a busy thread with nothing to take goes idle, and an idle thread with mail sees it and
 * wakes, which succeeds because that mail, or its still busy sender, keeps the word from zero. When
 * no chunk is left, no thread has a reason to wake, and the word falls to zero.
 *
 * All accesses are relaxed, as the argument is about the order of changes to this one word. Chunks
 * are published by the work list, and results by the barrier that follows the round. */
#ifndef ABEL_RUNTIME_TERMINATION_H
#define ABEL_RUNTIME_TERMINATION_H

#include <abel/base.h>

#include <stdatomic.h>

#define ABEL_BUSY (INT64_C(1) << 48)

typedef struct ABEL_CACHE_ALIGNED abel_termination {
  atomic_int_least64_t word;
} abel_termination;

/* Every thread starts a round busy. */
static inline void abel_termination_reset(abel_termination *termination, unsigned threads) {
  atomic_store_explicit(&termination->word, threads * ABEL_BUSY, memory_order_relaxed);
}

static inline void abel_termination_go_idle(abel_termination *termination, int64_t mail) {
  atomic_fetch_add_explicit(&termination->word, mail - ABEL_BUSY, memory_order_relaxed);
}

static inline bool abel_termination_reached(abel_termination *termination) {
  return atomic_load_explicit(&termination->word, memory_order_relaxed) == 0;
}

/* Fails if the round is over. */
static inline bool abel_termination_wake(abel_termination *termination) {
  int_least64_t seen = atomic_load_explicit(&termination->word, memory_order_relaxed);
  while (seen != 0)
    if (atomic_compare_exchange_weak_explicit(&termination->word, &seen, seen + ABEL_BUSY,
                                              memory_order_relaxed, memory_order_relaxed))
      return true;
  return false;
}

#endif
