#include "runtime/quota.h"

#include "runtime/util.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The number in a file's first or second field; 0 if it is absent, "max" or negative. */
static uint64_t read_field(const char *folder, const char *name, bool second) {
  char path[PATH_MAX];
  char line[64];
  if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path) return 0;
  FILE *file = fopen(path, "re");
  if (!file) return 0;
  const char *field = fgets(line, sizeof line, file);
  fclose(file);
  if (field && second) field = strchr(field, ' ');
  long long value = field ? strtoll(field, NULL, 10) : 0;
  return value > 0 ? (uint64_t)value : 0;
}

typedef struct resource {
  const char *controller;
  uint64_t (*limit)(const char *folder, bool unified); /* UINT64_MAX: none */
} resource;

static uint64_t cpu_limit(const char *folder, bool unified) {
  uint64_t quota = read_field(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", false);
  uint64_t period = read_field(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified);
  return quota && period ? divide_up(quota, period) : UINT64_MAX;
}

/* Beyond memory.high a process is not killed, but throttled and made to give up its pages. */
static uint64_t memory_limit(const char *folder, bool unified) {
  uint64_t bytes = read_field(folder, unified ? "memory.max" : "memory.limit_in_bytes", false);
  uint64_t high = unified ? read_field(folder, "memory.high", false) : 0;
  return min_u64(bytes ? bytes : UINT64_MAX, high ? high : UINT64_MAX);
}

/* A group is bound by each of its ancestors too. */
static uint64_t group_quota(resource kind, const char *mount, char *group, bool unified) {
  uint64_t least = UINT64_MAX;
  for (;;) {
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s/%s%s", mount, unified ? "" : kind.controller, group) <
        (int)sizeof folder)
      least = min_u64(least, kind.limit(folder, unified));
    char *last = strrchr(group, '/');
    if (!last) return least;
    *last = '\0';
  }
}

static bool lists(char *controllers, const char *wanted) {
  for (const char *name; (name = strsep(&controllers, ","));)
    if (strcmp(name, wanted) == 0) return true;
  return false;
}

static uint64_t quota_of(resource kind, const char *membership, const char *mount) {
  FILE *file = fopen(membership, "re");
  if (!file) return UINT64_MAX;
  uint64_t least = UINT64_MAX;
  char line[PATH_MAX];
  while (fgets(line, sizeof line, file)) { /* id:controllers:group */
    char *rest = line;
    strsep(&rest, ":");
    char *controllers = strsep(&rest, ":");
    char *group = strsep(&rest, "\n");
    if (!group) continue;
    bool unified = *controllers == '\0';
    if (unified || lists(controllers, kind.controller))
      least = min_u64(least, group_quota(kind, mount, group, unified));
  }
  fclose(file);
  return least;
}

unsigned abel_cpu_quota(const char *membership, const char *mount) {
  return (unsigned)min_u64(quota_of((resource){"cpu", cpu_limit}, membership, mount), UINT_MAX);
}

uint64_t abel_memory_quota(const char *membership, const char *mount) {
  return quota_of((resource){"memory", memory_limit}, membership, mount);
}

#define OWN_GROUPS "/proc/self/cgroup", "/sys/fs/cgroup"

unsigned abel_own_cpu_quota(void) { return abel_cpu_quota(OWN_GROUPS); }

/* The bytes in a line such as "MemAvailable: 12 kB". */
static uint64_t read_amount(const char *path, const char *label, uint64_t fallback) {
  FILE *file = fopen(path, "re");
  if (!file) return fallback;
  uint64_t bytes = fallback;
  for (char line[128]; fgets(line, sizeof line, file);)
    if (strncmp(line, label, strlen(label)) == 0)
      bytes = 1024 * strtoull(line + strlen(label), NULL, 10);
  fclose(file);
  return bytes;
}

static uint64_t left_of(uint64_t limit, const char *used_label) {
  if (limit == UINT64_MAX) return limit;
  return limit - min_u64(limit, read_amount("/proc/self/status", used_label, 0));
}

static uint64_t address_room(void) {
  struct rlimit all = {RLIM_INFINITY};
  struct rlimit data = {RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &all);
  getrlimit(RLIMIT_DATA, &data);
  return min_u64(left_of(all.rlim_cur, "VmSize:"), left_of(data.rlim_cur, "VmData:"));
}

uint64_t abel_memory_limit(void) {
  uint64_t machine = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE);
  return min_u64(min_u64(machine, abel_memory_quota(OWN_GROUPS)), address_room());
}

uint64_t abel_memory_room(void) {
  uint64_t in_machine = read_amount("/proc/meminfo", "MemAvailable:", UINT64_MAX);
  uint64_t in_groups = left_of(abel_memory_quota(OWN_GROUPS), "VmRSS:");
  return min_u64(min_u64(in_machine, in_groups), address_room());
}
