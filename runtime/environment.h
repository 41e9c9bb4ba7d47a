/* What the host program and its environment variables leave to a runtime: CPUs, and threads. */
#ifndef ABEL_RUNTIME_ENVIRONMENT_H
#define ABEL_RUNTIME_ENVIRONMENT_H

#include <abel/status.h>

#include <sched.h>

/* The caller's affinity mask, or none if that cannot be read. If the mask is one of OpenMP's
 * places, it is taken for OpenMP's doing, and the CPUs are those of all the places. Returns whether
 * they are more than the mask. */
bool abel_usable_cpus(cpu_set_t *cpus);

/* ABEL_THREADS, or else `usable`, limited by OMP_NUM_THREADS. */
abel_status abel_default_threads(unsigned *threads, unsigned usable);

#endif
