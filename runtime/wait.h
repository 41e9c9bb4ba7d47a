/* Waiting for other threads: spin briefly, then yield, then sleep. */
#ifndef ABEL_RUNTIME_WAIT_H
#define ABEL_RUNTIME_WAIT_H

#include <abel/runtime.h>

#include <stdatomic.h>

/* One wait's progress. Start it at zero. */
typedef struct abel_backoff {
  unsigned attempts;
} abel_backoff;

/* Pauses between two polls, for longer as the wait goes on. */
void abel_back_off(abel_backoff *backoff, const abel_runtime *runtime);

/* The same, but it returns false in place of a sleep. */
bool abel_spin(abel_backoff *backoff, const abel_runtime *runtime);

/* The shortest pause. */
void abel_relax_cpu(void);

/* A counter whose next step threads can wait for. */
typedef struct abel_gate {
  atomic_uint generation;
  atomic_uint sleepers;
} abel_gate;

static inline unsigned abel_gate_generation(const abel_gate *gate) {
  /* Acquire: pairs with abel_gate_open. */
  return atomic_load_explicit(&gate->generation, memory_order_acquire);
}

/* Returns once the generation is no longer `seen`, with the opener's writes visible. */
void abel_gate_wait(abel_gate *gate, unsigned seen, const abel_runtime *runtime);
void abel_gate_open(abel_gate *gate);

/* Sleeps at once, for at most those seconds, which are below 1; 0: without a limit. It may wake for
 * no reason. Returns whether the generation has changed. */
bool abel_gate_sleep(abel_gate *gate, unsigned seen, double seconds);

/* A lock for a few instructions' worth of work. Zero is unlocked. */
typedef struct abel_spinlock {
  atomic_bool held;
} abel_spinlock;

void abel_lock_contended(abel_spinlock *lock);

static inline void abel_lock(abel_spinlock *lock) {
  /* Acquire and release pass the guarded data from holder to holder. */
  if (atomic_exchange_explicit(&lock->held, true, memory_order_acquire)) abel_lock_contended(lock);
}

static inline bool abel_try_lock(abel_spinlock *lock) {
  return !atomic_exchange_explicit(&lock->held, true, memory_order_acquire);
}

static inline void abel_unlock(abel_spinlock *lock) {
  atomic_store_explicit(&lock->held, false, memory_order_release);
}

#endif
