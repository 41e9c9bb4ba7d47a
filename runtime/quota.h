/* How much of the machine this process may use. `membership` is normally /proc/self/cgroup, and
 * `mount` /sys/fs/cgroup. */
#ifndef ABEL_RUNTIME_QUOTA_H
#define ABEL_RUNTIME_QUOTA_H

#include <stdint.h>

/* The CPUs' worth of time that its cgroups allow, rounded up; UINT_MAX for no limit. */
unsigned abel_cpu_quota(const char *membership, const char *mount);

/* The bytes that they allow without throttling; UINT64_MAX for no limit. */
uint64_t abel_memory_quota(const char *membership, const char *mount);

/* The CPU quota of this process. */
unsigned abel_own_cpu_quota(void);

/* The least of the machine's memory, the cgroups' limit, and what `ulimit -v` and `-d` leave. */
uint64_t abel_memory_limit(void);

/* About how many more bytes it can fill. Mapping them proves nothing, as Linux overcommits. */
uint64_t abel_memory_room(void);

#endif
