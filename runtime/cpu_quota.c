#include "runtime/cpu_quota.h"

#include "runtime/util.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

static uint64_t folder_quota(const char *folder, bool unified) {
  uint64_t quota = read_field(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", false);
  uint64_t period = read_field(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified);
  return quota && period ? divide_up(quota, period) : UINT_MAX;
}

/* A group is bound by each of its ancestors too. */
static uint64_t group_quota(const char *mount, char *group, bool unified) {
  uint64_t least = UINT_MAX;
  for (;;) {
    char folder[PATH_MAX];
    if (snprintf(folder, sizeof folder, "%s%s%s", mount, unified ? "" : "/cpu", group) <
        (int)sizeof folder)
      least = min_u64(least, folder_quota(folder, unified));
    char *last = strrchr(group, '/');
    if (!last) return least;
    *last = '\0';
  }
}

static bool lists_cpu(char *controllers) {
  for (const char *name; (name = strsep(&controllers, ","));)
    if (strcmp(name, "cpu") == 0) return true;
  return false;
}

unsigned abel_cpu_quota(const char *membership, const char *mount) {
  FILE *file = fopen(membership, "re");
  if (!file) return UINT_MAX;
  uint64_t least = UINT_MAX;
  char line[PATH_MAX];
  while (fgets(line, sizeof line, file)) { /* id:controllers:group */
    char *rest = line;
    strsep(&rest, ":");
    char *controllers = strsep(&rest, ":");
    char *group = strsep(&rest, "\n");
    if (!group) continue;
    bool unified = *controllers == '\0';
    if (unified || lists_cpu(controllers))
      least = min_u64(least, group_quota(mount, group, unified));
  }
  fclose(file);
  return (unsigned)least;
}
