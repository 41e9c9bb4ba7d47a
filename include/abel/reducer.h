/* Reducers: each thread folds values into a slot of its own, and the slots are combined after the
 * loop. A reducer keeps a separate total for each of the three types. */
#ifndef ABEL_REDUCER_H
#define ABEL_REDUCER_H

#include <abel/memory.h>

ABEL_BEGIN_DECLS

/* AND and OR are logical: they give 0 or 1. */
typedef enum abel_reduction { ABEL_SUM, ABEL_MIN, ABEL_MAX, ABEL_AND, ABEL_OR } abel_reduction;

typedef struct abel_reducer abel_reducer;

/* Release it with abel_free. */
ABEL_API abel_reducer *abel_reducer_create(abel_runtime *runtime, abel_reduction reduction);
ABEL_API void abel_reducer_reset(abel_reducer *reducer);

typedef struct abel_totals {
  uint64_t u64;
  int64_t i64;
  double f64;
} abel_totals;

/* For use outside the loop. With nothing folded in, the identity: infinity for a float minimum. */
ABEL_API abel_totals abel_reducer_totals(const abel_reducer *reducer);

/* Only for inlining: all from here to abel_reduce_u64. */
typedef struct abel_reducer_slot {
  abel_totals totals;
  abel_reduction reduction;
} abel_reducer_slot;

ABEL_INLINE abel_reducer_slot *abel_reducer_slot_of(const abel_reducer *reducer, unsigned thread) {
  return (abel_reducer_slot *)abel_slot((const abel_slots *)reducer, thread);
}

/* Whether a value replaces the total, under any reduction but a sum. */
ABEL_INLINE bool abel_reduction_takes(abel_reduction reduction, bool less, bool more, bool zero) {
  if (reduction == ABEL_MIN) return less;
  if (reduction == ABEL_MAX) return more;
  return zero == (reduction == ABEL_AND);
}

ABEL_INLINE void abel_fold_u64(abel_reduction reduction, uint64_t *total, uint64_t value) {
  if (reduction == ABEL_SUM)
    *total += value;
  else if (abel_reduction_takes(reduction, (value < *total), (value > *total), value == 0))
    *total = reduction >= ABEL_AND ? reduction == ABEL_OR : value;
}

ABEL_INLINE void abel_fold_i64(abel_reduction reduction, int64_t *total, int64_t value) {
  if (reduction == ABEL_SUM) /* wraps, since one thread's share may overflow where the sum fits */
    *total = (int64_t)((uint64_t)*total + (uint64_t)value);
  else if (abel_reduction_takes(reduction, (value < *total), (value > *total), value == 0))
    *total = reduction >= ABEL_AND ? reduction == ABEL_OR : value;
}

ABEL_INLINE void abel_fold_f64(abel_reduction reduction, double *total, double value) {
  if (reduction == ABEL_SUM)
    *total += value;
  else if (abel_reduction_takes(reduction, (value < *total), (value > *total), value == 0))
    *total = reduction >= ABEL_AND ? reduction == ABEL_OR : value;
}

ABEL_INLINE void abel_reduce_u64(abel_reducer *reducer, const abel_worker *worker, uint64_t value) {
  abel_reducer_slot *slot = abel_reducer_slot_of(reducer, worker->thread);
  abel_fold_u64(slot->reduction, &slot->totals.u64, value);
}

ABEL_INLINE void abel_reduce_i64(abel_reducer *reducer, const abel_worker *worker, int64_t value) {
  abel_reducer_slot *slot = abel_reducer_slot_of(reducer, worker->thread);
  abel_fold_i64(slot->reduction, &slot->totals.i64, value);
}

ABEL_INLINE void abel_reduce_f64(abel_reducer *reducer, const abel_worker *worker, double value) {
  abel_reducer_slot *slot = abel_reducer_slot_of(reducer, worker->thread);
  abel_fold_f64(slot->reduction, &slot->totals.f64, value);
}

ABEL_END_DECLS
#endif
