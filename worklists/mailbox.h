/* A mailbox: any thread posts chunks, and its owner collects them. Zero is empty. */
#ifndef ABEL_WORKLISTS_MAILBOX_H
#define ABEL_WORKLISTS_MAILBOX_H

#include <abel/for_each.h>

#include <stdatomic.h>

typedef struct ABEL_CACHE_ALIGNED mailbox {
  _Atomic(abel_chunk *) newest;
  atomic_uint waiting; /* relaxed throughout: it only paces the senders */
} mailbox;

static inline unsigned mailbox_waiting(const mailbox *box) {
  return atomic_load_explicit(&box->waiting, memory_order_relaxed);
}

/* Returns how many were waiting before. */
static inline unsigned mailbox_post(mailbox *box, abel_chunk *batch) {
  unsigned waiting = atomic_fetch_add_explicit(&box->waiting, 1U, memory_order_relaxed);
  batch->next = atomic_load_explicit(&box->newest, memory_order_relaxed);
  /* Release: publishes the batch, and what its sender wrote before, to mailbox_collect. */
  while (!atomic_compare_exchange_weak_explicit(&box->newest, &batch->next, batch,
                                                memory_order_release, memory_order_relaxed))
    continue;
  return waiting;
}

static inline bool mailbox_has_mail(const mailbox *box) {
  /* Relaxed: only a look; collecting acquires. */
  return atomic_load_explicit(&box->newest, memory_order_relaxed) != NULL;
}

/* Takes all that is there, oldest first. */
static inline abel_chunk *mailbox_collect(mailbox *box) {
  abel_chunk *batch =
      atomic_exchange_explicit(&box->newest, (abel_chunk *)NULL, memory_order_acquire);
  abel_chunk *oldest = NULL;
  unsigned count = 0;
  for (abel_chunk *older; batch; batch = older, count++) {
    older = batch->next;
    batch->next = oldest;
    oldest = batch;
  }
  atomic_fetch_sub_explicit(&box->waiting, count, memory_order_relaxed);
  return oldest;
}

#endif
