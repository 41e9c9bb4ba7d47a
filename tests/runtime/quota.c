#include "runtime/quota.h"
#include "tests/runtime/fixture.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static char mount[] = "/tmp/abel-cgroup-XXXXXX";

static void enter_mount(void) {
  cr_assert(mkdtemp(mount) && chdir(mount) == 0);
  const char *folders[] = {"a", "a/b", "cpu", "cpu/a"};
  for (size_t i = 0; i < COUNT_OF(folders); i++) cr_assert_eq(mkdir(folders[i], 0700), 0);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *place) {
  (void)info, (void)kind, (void)place;
  return remove(path);
}

static void remove_mount(void) { nftw(mount, remove_entry, 8, FTW_DEPTH | FTW_PHYS); }

TestSuite(quota, .init = enter_mount, .fini = remove_mount);

static void put(const char *path, const char *text) {
  FILE *file = fopen(path, "w");
  cr_assert_not_null(file);
  fputs(text, file);
  cr_assert_eq(fclose(file), 0);
}

static unsigned quota_of(const char *membership) {
  put("membership", membership);
  return abel_cpu_quota("membership", mount);
}

Test(quota, version_2_rounds_up) {
  put("cpu.max", "150000 100000\n");
  cr_assert_eq(quota_of("0::/\n"), 2);
  put("cpu.max", "1000 100000\n");
  cr_assert_eq(quota_of("0::/"), 1);
}

Test(quota, the_tightest_ancestor_binds) {
  put("cpu.max", "max 100000\n");
  put("a/cpu.max", "300000 100000\n");
  put("a/b/cpu.max", "800000 100000\n");
  cr_assert_eq(quota_of("0::/a/b\n"), 3);
  cr_assert_eq(quota_of("0::/a/not/mounted\n"), 3);
  cr_assert_eq(quota_of("0::/\n"), UINT_MAX);
}

Test(quota, version_1_reads_only_the_cpu_controller) {
  put("cpu/a/cpu.cfs_quota_us", "200000\n");
  put("cpu/a/cpu.cfs_period_us", "50000\n");
  cr_assert_eq(quota_of("5:memory:/\n4:cpuacct,cpu:/a\n0::/\n"), 4);
  cr_assert_eq(quota_of("3:cpuset:/a\n"), UINT_MAX);
  put("cpu/a/cpu.cfs_quota_us", "-1\n");
  cr_assert_eq(quota_of("4:cpu:/a\n"), UINT_MAX);
}

Test(quota, what_cannot_be_read_sets_no_limit) {
  cr_assert_eq(abel_cpu_quota("absent", mount), UINT_MAX);
  const char *limits[] = {"", "100000", "100000 0", "many few", "99999999999999999999999 1"};
  for (size_t i = 0; i < COUNT_OF(limits); i++) {
    put("cpu.max", limits[i]);
    cr_assert_eq(quota_of("\nnonsense\n1:\n0::/\n"), UINT_MAX, "%s", limits[i]);
  }
}

Test(quota, memory_is_bound_likewise) {
  put("membership", "0::/a/b\n");
  cr_assert_eq(abel_memory_quota("membership", mount), UINT64_MAX);
  put("a/memory.max", "6000000000\n");
  put("a/b/memory.max", "max\n");
  cr_assert_eq(abel_memory_quota("membership", mount), 6000000000);
  cr_assert_eq(mkdir("memory", 0700), 0);
  put("memory/memory.limit_in_bytes", "4096\n");
  put("membership", "3:memory:/\n");
  cr_assert_eq(abel_memory_quota("membership", mount), 4096);
}

Test(quota, memory_high_binds_if_it_is_lower) {
  put("membership", "0::/a/b\n");
  put("a/b/memory.high", "max\n");
  cr_assert_eq(abel_memory_quota("membership", mount), UINT64_MAX);
  put("a/memory.high", "5000000000\n");
  cr_assert_eq(abel_memory_quota("membership", mount), 5000000000);
  put("a/memory.max", "6000000000\n");
  cr_assert_eq(abel_memory_quota("membership", mount), 5000000000);
  put("a/memory.max", "4096\n");
  cr_assert_eq(abel_memory_quota("membership", mount), 4096);
}
