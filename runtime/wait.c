#include "runtime/wait.h"

#include "runtime/pool.h"

#include <limits.h>
#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

/* Together about a millisecond, which is many times the cost of waking a sleeper. */
enum { SPINS = 2048, YIELDS = 2048, LOCK_SPINS = 64, NAP_NANOSECONDS = 100000 };

void abel_relax_cpu(void) {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  /* On cores without SMT, such as Neoverse, "yield" does nothing. This waits for the pipeline. */
  __asm__ volatile("isb" ::: "memory");
#endif
}

bool abel_spin(abel_backoff *backoff, const abel_runtime *runtime) {
  /* With more threads than CPUs, spinning only keeps the awaited thread off the CPU. */
  unsigned spins = runtime->topology.crowded ? 0 : SPINS;
  if (backoff->attempts >= spins + YIELDS) return false;
  if (backoff->attempts++ < spins)
    abel_relax_cpu();
  else
    sched_yield();
  return true;
}

void abel_back_off(abel_backoff *backoff, const abel_runtime *runtime) {
  if (!abel_spin(backoff, runtime)) nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
}

/* The sleeper counts itself and then reads the generation; the opener steps the generation and then
 * reads the count. All four are sequentially consistent, so at least one sees the other. */
bool abel_gate_sleep(abel_gate *gate, unsigned seen, double seconds) {
  const struct timespec limit = {.tv_nsec = (long)(seconds * 1e9)};
  atomic_fetch_add(&gate->sleepers, 1);
  if (atomic_load(&gate->generation) == seen)
    syscall(SYS_futex, &gate->generation, FUTEX_WAIT_PRIVATE, seen, seconds > 0 ? &limit : NULL,
            NULL, 0);
  atomic_fetch_sub(&gate->sleepers, 1);
  return abel_gate_generation(gate) != seen;
}

void abel_gate_wait(abel_gate *gate, unsigned seen, const abel_runtime *runtime) {
  for (abel_backoff backoff = {0}; abel_gate_generation(gate) == seen;)
    if (!abel_spin(&backoff, runtime)) abel_gate_sleep(gate, seen, 0);
}

void abel_gate_open(abel_gate *gate) {
  atomic_fetch_add(&gate->generation, 1);
  if (atomic_load(&gate->sleepers))
    syscall(SYS_futex, &gate->generation, FUTEX_WAKE_PRIVATE, INT_MAX, NULL, NULL, 0);
}

void abel_lock_contended(abel_spinlock *lock) {
  unsigned attempts = 0;
  do {
    /* Relaxed: this only watches; the exchange is what acquires. */
    while (atomic_load_explicit(&lock->held, memory_order_relaxed)) {
      if (attempts++ < LOCK_SPINS)
        abel_relax_cpu();
      else
        sched_yield();
    }
  } while (atomic_exchange_explicit(&lock->held, true, memory_order_acquire));
}
