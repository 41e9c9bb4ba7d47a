/* Who is in the running loop, as one word.
 *
 * The caller opens the loop, works on it, closes it, and waits for the members to leave. A helper
 * becomes a member only by a compare-and-swap on an open word. So once the word is closed and
 * counts no member, no thread can touch the loop again, and the caller never waits for a helper
 * that has not started. */
#ifndef ABEL_RUNTIME_MEMBERSHIP_H
#define ABEL_RUNTIME_MEMBERSHIP_H

#include <abel/runtime.h>

#include <stdatomic.h>

#define ABEL_MEMBERS UINT64_C(0xffff)
#define ABEL_OPEN (UINT64_C(1) << 16)
#define ABEL_CALLED (UINT64_C(1) << 17)    /* the loop has proved worth sharing */
#define ABEL_REQUIRED (UINT64_C(1) << 18)  /* it needs every thread */
#define ABEL_UNWATCHED (UINT64_C(1) << 19) /* no thread looks at the word until it is woken */
#define ABEL_SERIAL (UINT64_C(1) << 20)    /* counts loops, and the rounds of for_each */

typedef struct abel_membership {
  atomic_uint_least64_t word;
} abel_membership;

static inline uint64_t membership_serial(uint64_t word) { return word / ABEL_SERIAL; }

static inline uint64_t membership_peek(const abel_membership *loop) {
  /* Relaxed: only a look; joining acquires. */
  return atomic_load_explicit(&loop->word, memory_order_relaxed);
}

/* These three return the word as it was. */
static inline uint64_t membership_open(abel_membership *loop, uint64_t flags) {
  const uint64_t next = (membership_serial(membership_peek(loop)) + 1) * ABEL_SERIAL;
  /* Release: publishes the loop to those who join. */
  return atomic_exchange_explicit(&loop->word, next | ABEL_OPEN | flags, memory_order_release);
}

static inline uint64_t membership_close(abel_membership *loop) {
  /* Acquire: the work of the members that have left. */
  return atomic_fetch_and_explicit(&loop->word, ~ABEL_OPEN, memory_order_acquire);
}

static inline uint64_t membership_leave(abel_membership *loop) {
  /* Release: this member's work. Acquire: that of the others, which the last one passes on. */
  return atomic_fetch_sub_explicit(&loop->word, UINT64_C(1), memory_order_acq_rel);
}

/* Fails once the loop or round of the word `seen` is over. */
static inline bool membership_join(abel_membership *loop, uint64_t seen) {
  const uint64_t serial = membership_serial(seen);
  while ((seen & ABEL_OPEN) && membership_serial(seen) == serial)
    if (atomic_compare_exchange_weak_explicit(&loop->word, &seen, seen + 1, memory_order_acquire,
                                              memory_order_relaxed))
      return true;
  return false;
}

/* Whether the caller waits for the member that left such a word. */
static inline bool membership_was_last(uint64_t word) {
  return (word & (ABEL_OPEN | ABEL_MEMBERS)) == 1;
}

#endif
