/* Reading OpenMP's places, and the variables that set the thread count. */
#include "runtime/environment.h"

#include "runtime/util.h"

#include <abel/runtime.h>

#include <stdlib.h>

/* Weak, and so NULL in a program without OpenMP. */
int omp_get_num_places(void) __attribute__((weak));
int omp_get_place_num_procs(int place) __attribute__((weak));
void omp_get_place_proc_ids(int place, int *ids) __attribute__((weak));

/* A question initialises some OpenMP runtimes, so none is asked without cause. */
static bool openmp_may_bind(void) {
  return omp_get_num_places && omp_get_place_num_procs && omp_get_place_proc_ids &&
         (getenv("OMP_PROC_BIND") || getenv("OMP_PLACES") || getenv("GOMP_CPU_AFFINITY") ||
          getenv("KMP_AFFINITY"));
}

static cpu_set_t cpus_of_place(int place) {
  cpu_set_t cpus;
  CPU_ZERO(&cpus);
  int ids[CPU_SETSIZE] = {0};
  const int count = omp_get_place_num_procs(place);
  if (count > CPU_SETSIZE) return cpus;
  omp_get_place_proc_ids(place, ids);
  for (int i = 0; i < count; i++) CPU_SET((size_t)ids[i], &cpus);
  return cpus;
}

/* OpenMP makes its places from the mask that the process started with, so they keep within what
 * taskset or mpirun gave. */
bool abel_usable_cpus(cpu_set_t *cpus) {
  if (sched_getaffinity(0, sizeof *cpus, cpus)) CPU_ZERO(cpus);
  if (CPU_COUNT(cpus) == 0 || !openmp_may_bind()) return false;
  cpu_set_t all = *cpus;
  bool is_place = false;
  for (int place = omp_get_num_places(); place-- > 0;) {
    const cpu_set_t some = cpus_of_place(place);
    is_place |= CPU_EQUAL(&some, cpus);
    CPU_OR(&all, &all, &some);
  }
  sched_setaffinity(0, sizeof *cpus, cpus); /* LLVM's runtime binds the thread that first asks */
  if (!is_place || CPU_EQUAL(&all, cpus)) return false;
  *cpus = all;
  return true;
}

/* The number that is all of the text up to `separator` or the end; 0 if there is none. */
static uint64_t count_in(const char *text, char separator) {
  text += strspn(text, " \t");
  if (*text < '0' || *text > '9') return 0;
  char *end;
  const uint64_t count = strtoull(text, &end, 10);
  end += strspn(end, " \t");
  return *end == '\0' || *end == separator ? count : 0;
}

abel_status abel_default_threads(unsigned *threads, unsigned usable) {
  const char *own = getenv("ABEL_THREADS");
  if (own && *own) {
    const uint64_t count = count_in(own, '\0');
    if (count == 0 || count > ABEL_MAX_THREADS)
      return abel_fail(ABEL_ERROR_ARGUMENT,
                       "ABEL_THREADS is '%s', but must be a whole number from 1 to %d", own,
                       ABEL_MAX_THREADS);
    *threads = (unsigned)count;
    return ABEL_OK;
  }
  const char *openmp = getenv("OMP_NUM_THREADS");
  const uint64_t limit = openmp ? count_in(openmp, ',') : 0;
  *threads = (unsigned)clamp_u64(limit ? min_u64(limit, usable) : usable, 1, ABEL_MAX_THREADS);
  return ABEL_OK;
}
