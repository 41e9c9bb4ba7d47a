/* One thread's side of a speculative loop. */
#ifndef ABEL_RUNTIME_ITERATION_H
#define ABEL_RUNTIME_ITERATION_H

#include "runtime/team.h"

#include <abel/atomics.h>
#include <abel/speculate.h>

/* A failure to grow it stops the loop. */
typedef struct abel_buffer {
  char *data;
  size_t size;
  size_t capacity;
} abel_buffer;

typedef enum acquiring {
  ALONE,      /* there is no other thread */
  YIELDING,   /* a guard that is held is a conflict */
  INSISTING,  /* it waits for the guard; only one thread at a time may */
  INSPECTING, /* it bids for the guard, and may not commit */
  REPLAYING   /* it has won all its bids */
} acquiring;

/* Outside deterministic rounds, a mark is the thread, and above that a count of its attempts that
 * is never zero. */
enum { ABEL_MARK_STEP = ABEL_MAX_THREADS };

struct abel_iteration {
  const abel_worker *worker;
  acquiring mode;
  uint32_t mark;      /* what it puts in a guard; a thread that insists may read it */
  bool trusts_guards; /* when alone: an outer loop may hold them */
  const abel_slots *all;
  bool abandoned;
  bool committed;
  uint64_t serial; /* in a deterministic round */
  uint64_t births; /* objects that this attempt has made */
  size_t item_size;
  abel_buffer guards; /* pointers */
  abel_buffer pushes; /* each a priority and an item */
  abel_buffer retries;
  abel_buffer retired;
  struct scratch_block *scratch;
  uint64_t conflicts;
  uint64_t commits; /* not yet added to the loop's */
};

typedef struct abel_speculation {
  abel_runtime *runtime;
  abel_worklist worklist;
  abel_work work;
  abel_operator_fn *body;
  void *context;
  uint64_t most_commits;
  abel_slots *iterations; /* by thread */
} abel_speculation;

/* Returns where that many more bytes go, or NULL after stopping the loop and abandoning the
 * iteration. */
void *abel_buffer_extend(abel_iteration *iteration, abel_buffer *buffer, size_t bytes);

/* Abandons the iteration, and stops the loop if `status` is a failure. Returns false. */
bool abel_give_up(abel_iteration *iteration, abel_status status);

bool abel_acquire_another(abel_iteration *iteration, abel_guard *guard);

/* abel_acquire, before the commit. The commonest case, a free guard, takes no call. Acquire and
 * release are as in `take`. */
ABEL_INLINE bool acquire_guard(abel_iteration *iteration, abel_guard *guard) {
  if (iteration->abandoned) return false;
  uint32_t found = ABEL_LOAD(&guard->holder);
  if (iteration->mode == ALONE)
    return found == 0 || iteration->trusts_guards || abel_acquire_another(iteration, guard);
  if (found == iteration->mark) return true;
  abel_buffer *held = &iteration->guards;
  if (found || iteration->mode != YIELDING || held->size + sizeof(abel_guard *) > held->capacity ||
      !__atomic_compare_exchange_n(&guard->holder, &found, iteration->mark, false, __ATOMIC_ACQ_REL,
                                   __ATOMIC_ACQUIRE))
    return abel_acquire_another(iteration, guard);
  *(abel_guard **)(held->data + held->size) = guard;
  held->size += sizeof(abel_guard *);
  return true;
}

/* The first of that many numbers, which rise with each call in the process. Items of deterministic
 * rounds have one each, in their order, so what they make can be put in the same order every time.
 */
uint64_t abel_take_serials(uint64_t count);

/* An object's birth is its maker's serial, or else its mark, and then a count. Those below 2^32 are
 * for objects that no one made. */
enum { ABEL_BIRTH_BITS = 24 };

static inline uint64_t first_birth_of(const abel_iteration *iteration) {
  return iteration->mode == REPLAYING
             ? iteration->serial << ABEL_BIRTH_BITS
             : UINT64_C(1) << 63 | (uint64_t)iteration->mark << ABEL_BIRTH_BITS;
}

static inline size_t push_size(const abel_iteration *iteration) {
  return sizeof(uint64_t) + iteration->item_size;
}

/* Runs the operator once. It leaves the guards and pushes, after those that were there. */
void abel_run_iteration(abel_iteration *iteration, const abel_speculation *job, const void *item);

/* It releases the objects that were retired, too. */
void abel_iteration_release(abel_iteration *iteration);

/* A for_each over the job's first work. The context of `body` is the job, which may start a larger
 * struct. */
abel_status abel_run_seeded(const abel_speculation *job, const char *name, abel_chunk_fn *body);

/* Whether some item of a deterministic round might have put that in a guard. */
bool abel_is_bid(uint32_t mark);

abel_status abel_speculate_in_rounds(const abel_speculation *job);

#endif
