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

static void relax_cpu(void) {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  /* On cores without SMT, such as Neoverse, "yield" does nothing. This waits for the pipeline. */
  __asm__ volatile("isb" ::: "memory");
#endif
}

/* Returns false when it is time to sleep. */
static bool spin_or_yield(abel_backoff *backoff, const abel_runtime *runtime) {
  /* With more threads than CPUs, spinning only keeps the awaited thread off the CPU. */
  unsigned spins = runtime->topology.crowded ? 0 : SPINS;
  if (backoff->attempts >= spins + YIELDS) return false;
  if (backoff->attempts++ < spins)
    relax_cpu();
  else
    sched_yield();
  return true;
}

void abel_back_off(abel_backoff *backoff, const abel_runtime *runtime) {
  if (!spin_or_yield(backoff, runtime))
    nanosleep(&(struct timespec){.tv_nsec = NAP_NANOSECONDS}, NULL);
}

/* The sleeper counts itself and then reads the generation; the opener steps the generation and then
 * reads the count. All four are sequentially consistent, so at least one sees the other. */
void abel_gate_wait(abel_gate *gate, unsigned seen, const abel_runtime *runtime) {
  abel_backoff backoff = {0};
  while (abel_gate_generation(gate) == seen) {
    if (spin_or_yield(&backoff, runtime)) continue;
    atomic_fetch_add(&gate->sleepers, 1);
    if (atomic_load(&gate->generation) == seen)
      syscall(SYS_futex, &gate->generation, FUTEX_WAIT_PRIVATE, seen, NULL, NULL, 0);
    atomic_fetch_sub(&gate->sleepers, 1);
  }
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
        relax_cpu();
      else
        sched_yield();
    }
  } while (atomic_exchange_explicit(&lock->held, true, memory_order_acquire));
}
