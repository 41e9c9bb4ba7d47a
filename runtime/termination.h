/* Detects that a round of for_each has no work left, with one shared word that is touched only
 * when a partition runs dry or wakes. A partition is all that belongs to one rank. The holder of
 * its seat's lock advances it: the thread of that rank, or one that stands in while that is absent.
 * So the argument is about partitions, and holds whichever threads come.
 *
 * The word is BUSY times the number of busy partitions, plus the mail (chunks sent minus chunks
 * received) that partitions have reported. A partition reports its mail in the same step in which
 * it goes idle, and only a busy one takes, fills, sends or receives a chunk. Each counts as busy
 * from the start of the round, before any thread has touched it. But in the simplest lists, which
 * have no mail, no rounds and no `attach`, one without first work starts idle.
 *
 * Safety: zero means no work. Mail never comes near BUSY in size, so the word is zero only if no
 * partition is busy. Then all first work is pushed, every partition has reported, the mail term is
 * exact, and so no chunk is in a mailbox. Nor is one anywhere else: the partition that filled it
 * went idle afterwards, which a policy allows only once the chunk was taken or mailed, and one that
 * takes a chunk runs it before going idle. Zero is final, since waking is a compare-and-swap from
 * another value.
 *
 * Liveness: the caller stays to the end, and no step waits for another partition. So each partition
 * is advanced again and again, except one that started idle and whose thread has not come, which
 * holds nothing and gets no mail. A policy that has to wait returns an empty chunk, which leaves
 * the partition busy and the thread free to advance the one that it waits for. A busy partition
 * with nothing to take goes idle, and an idle one with mail sees it and wakes, which succeeds
 * because that mail, or its still busy sender, keeps the word from zero. When no chunk is left,
 * none has a reason to wake, and the word falls to zero.
 *
 * All accesses are relaxed, as the argument is about the order of changes to this one word, and the
 * seat's lock keeps each partition's changes in order. Chunks are published by the work list, and
 * results by the barrier between rounds and by leaving the loop (runtime/membership.h). */
#ifndef ABEL_RUNTIME_TERMINATION_H
#define ABEL_RUNTIME_TERMINATION_H

#include <abel/base.h>

#include <stdatomic.h>

#define ABEL_BUSY (INT64_C(1) << 48)

typedef struct ABEL_CACHE_ALIGNED abel_termination {
  atomic_int_least64_t word;
} abel_termination;

/* Starts a round with so many partitions busy. */
static inline void abel_termination_reset(abel_termination *termination, unsigned busy) {
  atomic_store_explicit(&termination->word, busy * ABEL_BUSY, memory_order_relaxed);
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
