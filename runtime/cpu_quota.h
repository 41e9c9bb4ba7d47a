#ifndef ABEL_RUNTIME_CPU_QUOTA_H
#define ABEL_RUNTIME_CPU_QUOTA_H

/* The CPUs' worth of time that this process's cgroups allow, rounded up; UINT_MAX for no limit.
 * `membership` is normally /proc/self/cgroup, and `mount` /sys/fs/cgroup. */
unsigned abel_cpu_quota(const char *membership, const char *mount);

#endif
