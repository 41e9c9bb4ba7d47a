#include <abel/reducer.h>

#include <math.h>

/* A reducer is per-thread storage under another name. */
static unsigned thread_count(const abel_reducer *reducer) {
  return ((const abel_slots *)reducer)->count;
}

static abel_totals identity(abel_reduction reduction) {
  switch (reduction) {
  case ABEL_MIN: return (abel_totals){UINT64_MAX, INT64_MAX, INFINITY};
  case ABEL_MAX: return (abel_totals){0, INT64_MIN, -INFINITY};
  case ABEL_AND: return (abel_totals){1, 1, 1};
  default: return (abel_totals){0, 0, 0};
  }
}

static void restart(abel_reducer *reducer, abel_reduction reduction) {
  for (unsigned thread = 0; thread < thread_count(reducer); thread++)
    *abel_reducer_slot_of(reducer, thread) = (abel_reducer_slot){identity(reduction), reduction};
}

abel_reducer *abel_reducer_create(abel_runtime *runtime, abel_reduction reduction) {
  abel_reducer *reducer = (abel_reducer *)abel_per_thread(runtime, sizeof(abel_reducer_slot));
  if (reducer) restart(reducer, reduction);
  return reducer;
}

void abel_reducer_reset(abel_reducer *reducer) {
  restart(reducer, abel_reducer_slot_of(reducer, 0)->reduction);
}

abel_totals abel_reducer_totals(const abel_reducer *reducer) {
  abel_totals all = abel_reducer_slot_of(reducer, 0)->totals;
  for (unsigned thread = 1; thread < thread_count(reducer); thread++) {
    const abel_reducer_slot *slot = abel_reducer_slot_of(reducer, thread);
    abel_fold_u64(slot->reduction, &all.u64, slot->totals.u64);
    abel_fold_i64(slot->reduction, &all.i64, slot->totals.i64);
    abel_fold_f64(slot->reduction, &all.f64, slot->totals.f64);
  }
  return all;
}
